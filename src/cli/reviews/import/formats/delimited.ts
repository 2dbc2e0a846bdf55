import { CsvError, type Options, parse } from 'csv-parse'
import { parse as parseWhole } from 'csv-parse/sync'
import type { ColumnMap } from '../columns.ts'
import { FileProblem } from '../problems.ts'
import type { RecordSource } from './records.ts'
import { columnNames, findHeader, type Header, isBetterHeader, type Row, tableRecords } from './table.ts'
import { LINE_BREAK, type TextFile } from './text-file.ts'

const FORMATS: Record<string, string> = {
  ',': 'CSV',
  '\t': 'TSV',
  ';': 'CSV with semicolons',
  '|': 'CSV with bars',
}
const MAX_ROW_SIZE = 4_000_000

/** Reads CSV or TSV, with whichever delimiter yields the best header. */
export async function openDelimited(file: TextFile, map: ColumnMap): Promise<RecordSource> {
  let best: { delimiter: string; header: Header } | undefined
  for (const delimiter of Object.keys(FORMATS)) {
    const header = await findHeader(readRows([file.head], delimiter), map)
    if (header && isBetterHeader(header, best?.header)) best = { delimiter, header }
  }
  if (!best) throw new FileProblem('The file is empty.')
  const { delimiter, header } = best
  return {
    format: FORMATS[delimiter] ?? 'CSV',
    names: columnNames(header),
    headerless: header.firstRow,
    records: () => tableRecords(refuseShifted(readRows(file.chunks(), delimiter), header), header),
  }
}

/** A delimiter in unquoted text moves every later value into the wrong column. */
async function* refuseShifted(rows: AsyncIterable<Row>, header: Header): AsyncGenerator<Row> {
  const width = header.cells.length
  for await (const row of rows) {
    if ('cells' in row && row.cells.slice(width).some((cell) => cell.trim())) {
      const problem = `has ${row.cells.length} values for ${width} columns; text that holds the delimiter needs quotes`
      yield { line: row.line, problem }
    } else {
      yield row
    }
  }
}

/** Splits text into rows. Lines are counted here, because csv-parse counts a quoted CRLF as two. */
export async function* readRows(
  chunks: AsyncIterable<string> | Iterable<string>,
  delimiter: string,
): AsyncGenerator<Row> {
  const dialect = { delimiter, record_delimiter: ['\r\n', '\n', '\r'], relax_column_count: true, ltrim: true }
  const ready: Row[] = []
  let line = 1
  const parser = parse({
    ...dialect,
    relax_quotes: true,
    raw: true,
    max_record_size: MAX_ROW_SIZE,
    on_record: (parsed: unknown): undefined => {
      const { record, raw } = parsed as { record: string[]; raw: string }
      const breaks = record.join(',').match(LINE_BREAK)?.length ?? 0
      if (breaks > 0 && hasStrayQuote(record, raw, dialect)) ready.push(...lineByLine(raw, line, dialect))
      else ready.push({ line, cells: record })
      line += breaks + 1
    },
  })
  // Errors arrive through the callbacks below.
  parser.on('error', () => {})

  for await (const chunk of chunks) {
    const error = await new Promise((resolve) => parser.write(chunk, resolve))
    if (error) throw new FileProblem(`Line ${line} starts a row that never ends. Look for an unclosed quote.`)
    yield* ready.splice(0)
  }
  const error = await new Promise((resolve) => parser.end(resolve))
  yield* ready
  if (error instanceof CsvError) yield* lineByLine(String(error.raw), line, dialect)
}

/** An unclosed quote swallows the rows after it, up to the next quote, and is then left in the value. */
function hasStrayQuote(cells: string[], raw: string, dialect: Options): boolean {
  if (!cells.some((cell) => cell.startsWith('"'))) return false
  return !parseRow(raw, dialect)
}

/** Saves the rows that an unclosed quote swallowed. */
function lineByLine(raw: string, firstLine: number, dialect: Options): Row[] {
  return raw.split(LINE_BREAK).map((text, offset) => {
    const line = firstLine + offset
    const cells = parseRow(text, { ...dialect, relax_quotes: true })
    return cells ? { line, cells } : { line, problem: 'has a quote that is not closed' }
  })
}

function parseRow(text: string, dialect: Options): string[] | undefined {
  try {
    return parseWhole(text, dialect)[0] ?? []
  } catch {
    return undefined
  }
}
