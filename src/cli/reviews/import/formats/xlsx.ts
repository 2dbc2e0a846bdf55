import { posix } from 'node:path'
import { type ColumnMap, describesReview } from '../columns.ts'
import { FileProblem, quoted } from '../problems.ts'
import type { RecordSource } from './records.ts'
import { columnNames, findHeader, type Header, isBetterHeader, type Row, tableRecords } from './table.ts'
import { readPart, type XmlElement } from './xlsx-parts.ts'

// The cells are read here, over a zip and an XML library, because the workbook libraries either load a sheet
// whole or turn each number into a double, which would hide that a long id has lost digits.

interface Sheet {
  name: string
  part: string
  hidden: boolean
}

const LAST_COLUMN = 16_384

export async function openXlsx(
  path: string,
  map: ColumnMap,
  sheetName: string | undefined,
): Promise<RecordSource> {
  const { sheets, stringsPart, countsFrom1904 } = await readWorkbook(path)
  const strings = await readSharedStrings(path, stringsPart)
  const wanted = sheets.filter((sheet) => (sheetName ? sheet.name === sheetName : !sheet.hidden))
  if (wanted.length === 0) throw new FileProblem(`--sheet must be one of ${listNames(sheets)}.`)

  const tables: (Sheet & { header: Header })[] = []
  for (const sheet of wanted) {
    const header = await findHeader(readRows(path, sheet, strings), map)
    if (header) tables.push({ ...sheet, header })
  }
  const withReviews = tables.filter(({ header }) => describesReview(header.cells, map))
  if (withReviews.length > 1) {
    throw new FileProblem(`Several sheets hold reviews: ${listNames(withReviews)}. Choose one with --sheet.`)
  }
  const table = withReviews[0] ?? tables.find((a) => !tables.some((b) => isBetterHeader(b.header, a.header)))
  if (!table) throw new FileProblem('The workbook is empty.')
  return {
    format: `xlsx, sheet ${quoted(table.name)}`,
    names: columnNames(table.header),
    headerless: table.header.firstRow,
    records: () => tableRecords(readRows(path, table, strings), table.header),
    countsFrom1904,
  }
}

function listNames(sheets: Sheet[]): string {
  return sheets.map((sheet) => quoted(sheet.name)).join(', ')
}

async function readElements(path: string, part: string): Promise<XmlElement[]> {
  const elements: XmlElement[] = []
  for await (const batch of readPart(path, part)) elements.push(...batch)
  return elements
}

async function readWorkbook(
  path: string,
): Promise<{ sheets: Sheet[]; stringsPart: string; countsFrom1904: boolean }> {
  const workbook = await readElements(path, 'xl/workbook.xml')
  if (workbook.length === 0) {
    throw new FileProblem(
      'The file is a zip archive but not an xlsx workbook. Unpack it, or save it as xlsx or CSV.',
    )
  }
  const links = (await readElements(path, 'xl/_rels/workbook.xml.rels')).map((link) => link.attributes)
  const partOf = (link: Record<string, string> | undefined): string =>
    posix.resolve('/xl', link?.Target ?? 'sharedStrings.xml').slice(1)

  const sheets = workbook
    .filter((element) => element.name === 'sheet')
    .map(({ attributes }) => ({
      name: attributes.name ?? '',
      part: partOf(links.find((link) => link.Id === attributes.id)),
      hidden: (attributes.state ?? 'visible') !== 'visible',
    }))
  return {
    sheets,
    stringsPart: partOf(links.find((link) => link.Type?.endsWith('/sharedStrings'))),
    countsFrom1904: workbook.some(({ attributes }) => ['1', 'true'].includes(attributes.date1904 ?? '')),
  }
}

/** The text that an element adds to its cell. Japanese Excel also stores each word's reading, under `rPh`. */
function cellText(element: XmlElement): string {
  if (element.parent?.name === 'rPh') return ''
  return element.text.replace(/_x([0-9a-f]{4})_/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)))
}

async function readSharedStrings(path: string, part: string): Promise<string[]> {
  const strings: string[] = []
  let text = ''
  for await (const batch of readPart(path, part)) {
    for (const element of batch) {
      text += cellText(element)
      if (element.name !== 'si') continue
      strings.push(text)
      text = ''
    }
  }
  return strings
}

async function* readRows(path: string, sheet: Sheet, strings: string[]): AsyncGenerator<Row> {
  let line = 0
  let cells: string[] = []
  let text = ''
  for await (const batch of readPart(path, sheet.part)) {
    for (const element of batch) {
      text += cellText(element)
      const { r: reference, t: type } = element.attributes
      if (element.name === 'c') {
        const column = Math.min(reference ? columnIndex(reference) : cells.length, LAST_COLUMN)
        while (cells.length < column) cells.push('')
        cells[column] = cellValue(text, type, strings)
        text = ''
      } else if (element.name === 'row') {
        line = Number(reference ?? line + 1)
        yield { line, cells }
        cells = []
      }
    }
  }
}

function columnIndex(reference: string): number {
  const letters = [...reference.replace(/\d+$/, '')]
  return letters.reduce((index, letter) => index * 26 + letter.charCodeAt(0) - 64, 0) - 1
}

function cellValue(text: string, type: string | undefined, strings: string[]): string {
  if (text === '') return ''
  if (type === 's') return strings[Number(text)] ?? ''
  if (type === 'b') return String(text === '1')
  if (type !== undefined && type !== 'n') return text
  // A whole number too long for a double, yet spelled as one, has been rounded. The exponent makes that show.
  const number = Number(text)
  return number > Number.MAX_SAFE_INTEGER && String(number) === text ? number.toExponential() : text
}
