import type { Field } from './column-names.ts'
import type { ColumnMap } from './columns.ts'
import type { RecordSource } from './formats/records.ts'
import { FileProblem, quoted, ValueProblem } from './problems.ts'
import { type IdNumbers, noteIdNumber } from './row-numbers.ts'
import { DATE_ORDERS, type DateOrder } from './values/calendar-day.ts'
import { plainValue, unlisted } from './values/cell.ts'
import { isApproximateDate, parseDate } from './values/date.ts'
import { parseRating } from './values/rating.ts'

/**
 * What only the whole file can tell, gathered before anything is sent: a date on the last line may be the one
 * that shows how to read the first. Examples are kept as `"value" on line N`.
 */
export interface Survey {
  rows: number
  /** The rows that could be split into values. */
  wholeRows: number
  /** For each field, how many rows have a value, and the first few different ones. */
  filled: Partial<Record<Field, number>>
  samples: Partial<Record<Field, Set<string>>>
  /** The first two shops, and how many reviews name none. A row of totals is no review. */
  shops: { named: Set<string>; unnamed: number }
  hasExactDate: boolean
  approximateDate?: string
  /** For each order, the first date that rules it out. */
  against: Partial<Record<DateOrder, string>>
  /** For each pair of orders, such as "dmy mdy", the first date that they read differently. */
  disputed: Map<string, string>
  /** Whether each date with an open order is written as 01.02.2026, which no country reads month first. */
  onlyDotted: boolean
  withoutZone?: string
  /** For a field whose column is not empty, whether any of its values could be read. */
  readable: Partial<Record<Field, boolean>>
  bareRatings: number
  ratingsAboveFive: { count: number; greatest: number; example?: string }
  /** Digits past the fifteenth in numeric ids. A spreadsheet turns them all into zeros. */
  idTails: { zeros: number; others: number }
  idNumbers: IdNumbers
  /** Ids that two neighbouring rows share, though their authors differ. */
  sharedIds: { count: number; example?: string }
}

const SAMPLES = 5

export function isUtcColumn(name: string): boolean {
  return /(?<![a-z])utc|Utc|UTC/.test(name)
}

export async function surveyFile(
  source: RecordSource,
  columns: ColumnMap,
  onRow?: (rows: number) => void,
): Promise<Survey> {
  const survey: Survey = {
    rows: 0,
    wholeRows: 0,
    filled: {},
    samples: {},
    shops: { named: new Set(), unnamed: 0 },
    hasExactDate: false,
    against: {},
    disputed: new Map(),
    onlyDotted: true,
    readable: {},
    bareRatings: 0,
    ratingsAboveFive: { count: 0, greatest: 0 },
    idTails: { zeros: 0, others: 0 },
    idNumbers: { areSmall: true, count: 0, least: Number.POSITIVE_INFINITY, greatest: 0 },
    sharedIds: { count: 0 },
  }
  const chosen = Object.entries(columns) as [Field, string][]
  let previous = { key: '', author: '' }
  for await (const record of source.records()) {
    survey.rows++
    onRow?.(survey.rows)
    if ('problem' in record) continue
    survey.wholeRows++
    const cell = (column: string | undefined): string => unlisted((column && record.values.get(column)) || '')
    for (const [field, column] of chosen) noteValue(survey, field, cell(column).trim())
    let hasDate = false
    for (const field of ['date', 'replyDate', 'editedAt', 'fetchedAt'] as const) {
      const column = columns[field]
      if (column && noteDate(survey, field, cell(column), record.line, column)) hasDate = true
    }
    if (hasDate || !columns.date || cell(columns.text) || cell(columns.author)) {
      const shop = cell(columns.shop ?? columns.shopName).trim()
      if (plainValue(shop) === undefined) survey.shops.unnamed++
      else if (survey.shops.named.size < 2) survey.shops.named.add(shop)
    }
    noteRating(survey, cell(columns.rating), record.line)
    const tail = /^\d{15}(\d+)$/.exec(cell(columns.id))?.[1] ?? ''
    survey.idTails[/[1-9]/.test(tail) ? 'others' : 'zeros'] += tail.length
    noteIdNumber(survey.idNumbers, cell(columns.id))

    const current = {
      key: `${cell(columns.shop ?? columns.shopName)}\n${cell(columns.id)}`,
      author: cell(columns.author),
    }
    if (cell(columns.id) && current.key === previous.key && current.author !== previous.author) {
      survey.sharedIds.count++
      survey.sharedIds.example ??= example(cell(columns.id), record.line)
    }
    previous = current
  }
  return survey
}

const example = (cell: string, line: number): string => `${quoted(cell)} on line ${line}`

function noteValue(survey: Survey, field: Field, value: string): void {
  // No word for "no value" is long, and most texts are.
  if (value.length < 12 && plainValue(value) === undefined) return
  survey.filled[field] = (survey.filled[field] ?? 0) + 1
  survey.samples[field] ??= new Set()
  if (survey.samples[field].size < SAMPLES) survey.samples[field].add(value)
}

/** A value that cannot be read says nothing about the file. Its row is rejected later. */
function ifReadable<T>(survey: Survey, field: Field, parse: () => T): T | undefined {
  try {
    const value = parse()
    if (value !== undefined) survey.readable[field] = true
    return value
  } catch (error) {
    if (!(error instanceof ValueProblem)) throw error
    survey.readable[field] ??= false
    return undefined
  }
}

/** Returns whether the cell has a date. */
function noteDate(survey: Survey, field: Field, cell: string, line: number, column: string): boolean {
  if (field !== 'fetchedAt' && isApproximateDate(cell)) {
    survey.readable[field] = true
    if (field === 'date') survey.approximateDate ??= example(cell, line)
    return true
  }
  const date = ifReadable(survey, field, () => parseDate(cell))
  if (!date) return false
  survey.hasExactDate ||= field === 'date'
  if (date.days.dmy !== date.days.mdy) survey.onlyDotted &&= /^\s*\d\d?\. ?\d\d?\. ?\d{4}/.test(cell)
  if (!date.offset && !isUtcColumn(column)) survey.withoutZone ??= example(cell, line)
  for (const order of DATE_ORDERS) {
    if (!date.days[order]) survey.against[order] ??= example(cell, line)
    for (const other of DATE_ORDERS) {
      if (date.days[order] === date.days[other] || survey.disputed.has(`${order} ${other}`)) continue
      survey.disputed.set(`${order} ${other}`, example(cell, line))
    }
  }
  return true
}

function noteRating(survey: Survey, cell: string, line: number): void {
  const rating = ifReadable(survey, 'rating', () => parseRating(cell))
  if (!rating || rating.outOf !== undefined) return
  survey.bareRatings++
  if (rating.value <= 5 || rating.value > 100) return
  survey.ratingsAboveFive.count++
  survey.ratingsAboveFive.greatest = Math.max(survey.ratingsAboveFive.greatest, rating.value)
  survey.ratingsAboveFive.example ??= example(cell, line)
}

/** The one order that fits every date. */
export function settleDateOrder({ against, disputed, onlyDotted }: Survey): DateOrder {
  const [order, ...rivals] = DATE_ORDERS.filter((candidate) => !against[candidate])
  if (!order) {
    throw new FileProblem(
      `The dates are not all in one order: ${against.dmy} cannot be day first, and ${against.mdy} cannot be month first. ` +
        'Choose with --date-order dmy or --date-order mdy; rows that do not fit are then rejected.',
    )
  }
  const rival = rivals.find((other) => disputed.has(`${order} ${other}`))
  if (rival && !(rival === 'mdy' && onlyDotted)) {
    const flags = [order, ...rivals].map((candidate) => `--date-order ${candidate}`).join(' or ')
    throw new FileProblem(
      `The dates are ambiguous: nothing in the file shows which number is the day and which the month in ${disputed.get(`${order} ${rival}`)}. Settle it with ${flags}.`,
    )
  }
  return order
}

/** A few ratings above five are slips, and only their rows are rejected. Many mean that a 4 is not 4 of 5. */
export function settleRatingScale({ bareRatings, ratingsAboveFive }: Survey): number {
  const slips = bareRatings < 30 ? Math.max(1, bareRatings / 3) : bareRatings / 10
  if (ratingsAboveFive.count <= slips) return 5
  const likeliest = [10, 20, 50].find((scale) => ratingsAboveFive.greatest <= scale) ?? 100
  throw new FileProblem(
    `${ratingsAboveFive.count} of ${bareRatings} ratings are above 5, such as ${ratingsAboveFive.example}. ` +
      `Give the best rating, as in --rating-scale ${likeliest}, or reject those rows with --rating-scale 5.`,
  )
}
