import { type ColumnMap, matchColumns } from '../columns.ts'
import { ValueProblem } from '../problems.ts'
import { parseDate } from '../values/date.ts'
import type { BrokenRecord, FileRecord } from './records.ts'

export type Row = { line: number; cells: string[] } | BrokenRecord

export interface Header {
  line: number
  cells: string[]
  /** How many fields its names match. */
  matches: number
  /** The table's first row, if it has no header. `cells` then number the columns. */
  firstRow?: string[]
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
  // A position such as 4 would match a rating of 4.
  const named = Object.fromEntries(Object.entries(map).filter(([, column]) => !/^\d+$/.test(column)))
  let first: Header | undefined
  for await (const row of rows) {
    if ('problem' in row || filled(row.cells) === 0) continue
    const cells = row.cells.map((cell) => cell.trim())
    const header = { line: row.line, cells, matches: Object.keys(matchColumns(cells, named)).length }
    if (!first || filled(cells) > 2 * filled(first.cells)) first = header
    if (isBetterHeader(header, best)) best = header
    if (++searched === ROWS_SEARCHED) break
  }
  if (!best || !first || !holdsValues(best.cells) || Object.keys(matchColumns(best.cells, {})).length > 1)
    return best
  // A header in an unknown language may be less full than a row under it.
  if (!holdsValues(first.cells)) return first
  const cells = first.cells.map((_, index) => String(index + 1))
  return { line: first.line - 1, cells, matches: 0, firstRow: first.cells }
}

/** Whether a row has a rating or a date in it, as no header does but the 0, 1, 2 that pandas writes. */
function holdsValues(cells: string[]): boolean {
  const named = cells.filter(Boolean)
  if (named.length > 1 && named.every((cell, index) => cell === String(index))) return false
  return named.some((cell) => {
    try {
      return /^(10|\d)([.,]\d)?$/.test(cell) || (parseDate(cell)?.inSentence === undefined && /\d/.test(cell))
    } catch (error) {
      if (error instanceof ValueProblem) return false
      throw error
    }
  })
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
