import { type ColumnMap, matchColumns } from '../columns.ts'
import type { BrokenRecord, FileRecord } from './records.ts'

export type Row = { line: number; cells: string[] } | BrokenRecord

export interface Header {
  line: number
  cells: string[]
  /** How many fields its names match. */
  matches: number
}

const ROWS_SEARCHED = 50

const filled = (cells: string[]): number => cells.filter((cell) => cell.trim()).length

export function isBetterHeader(header: Header, best: Header | undefined): boolean {
  if (!best) return true
  if (header.matches !== best.matches) return header.matches > best.matches
  return filled(header.cells) > filled(best.cells)
}

/** Titles and export details may stand above the header, so it is the early row that names the most fields. */
export async function findHeader(rows: AsyncIterable<Row>, map: ColumnMap): Promise<Header | undefined> {
  let best: Header | undefined
  let searched = 0
  for await (const row of rows) {
    if ('problem' in row || filled(row.cells) === 0) continue
    const cells = row.cells.map((cell) => cell.trim())
    const header = { line: row.line, cells, matches: Object.keys(matchColumns(cells, map)).length }
    if (isBetterHeader(header, best)) best = header
    if (++searched === ROWS_SEARCHED) break
  }
  return best
}

/** The header's names, with repeats told apart as "date" and "date (2)". */
export function columnNames(header: Header): string[] {
  const seen = new Map<string, number>()
  return header.cells.map((name) => {
    const count = (seen.get(name) ?? 0) + 1
    seen.set(name, count)
    return name && count > 1 ? `${name} (${count})` : name
  })
}

/** The rows under the header, without empty ones or the header's repeats in files that were joined. */
export async function* tableRecords(rows: AsyncIterable<Row>, header: Header): AsyncGenerator<FileRecord> {
  const names = columnNames(header)
  for await (const row of rows) {
    if (row.line <= header.line) continue
    if ('problem' in row) {
      yield row
      continue
    }
    const { line, cells } = row
    if (filled(cells) === 0 || header.cells.every((name, index) => name === cells[index]?.trim())) continue
    yield { line, values: new Map(names.map((name, index) => [name, cells[index] ?? ''])) }
  }
}
