import type { Field } from './column-names.ts'
import type { ColumnMap } from './columns.ts'
import type { RecordSource } from './formats/records.ts'
import { FileProblem, quoted, ValueProblem } from './problems.ts'
import { DATE_ORDERS, type DateOrder } from './values/calendar-day.ts'
import { parseDate } from './values/date.ts'
import { parseRating } from './values/rating.ts'

/**
 * What only the whole file can tell, gathered before anything is sent: a date on the last line may be the one
 * that shows how to read the first. Examples are kept as `"value" on line N`.
 */
export interface Survey {
  rows: number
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
  ratingsAboveFive: { count: number; example?: string }
  /** Digits past the fifteenth in numeric ids. A spreadsheet turns them all into zeros. */
  idTails: { zeros: number; others: number }
  /** Whether the ids are 1, 2, 3 and so on, as row numbers are. */
  idsCountRows: boolean
  /** An id that two neighbouring rows share, though their authors differ. */
  sharedId?: string
  /** The first two different values of the shop column. An empty id counts as one. */
  shops: Set<string>
}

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
    against: {},
    disputed: new Map(),
    onlyDotted: true,
    readable: {},
    bareRatings: 0,
    ratingsAboveFive: { count: 0 },
    idTails: { zeros: 0, others: 0 },
    idsCountRows: true,
    shops: new Set(),
  }
  let previous = { key: '', author: '' }
  for await (const record of source.records()) {
    survey.rows++
    onRow?.(survey.rows)
    if ('problem' in record) continue
    const cell = (column: string | undefined): string => (column && record.values.get(column)) || ''
    for (const field of ['date', 'replyDate', 'fetchedAt'] as const) {
      const column = columns[field]
      if (column) noteDate(survey, field, cell(column), record.line, column)
    }
    noteRating(survey, cell(columns.rating), record.line)
    const tail = /^\d{15}(\d+)$/.exec(cell(columns.id))?.[1] ?? ''
    survey.idTails[/[1-9]/.test(tail) ? 'others' : 'zeros'] += tail.length
    survey.idsCountRows &&= cell(columns.id) === String(survey.rows)
    const shop = cell(columns.shop ?? columns.shopName).trim()
    // A name that some rows leave out must not split one shop in two.
    if (survey.shops.size < 2 && (shop || columns.shop)) survey.shops.add(shop)

    const current = { key: `${shop}\n${cell(columns.id)}`, author: cell(columns.author) }
    if (cell(columns.id) && current.key === previous.key && current.author !== previous.author) {
      survey.sharedId ??= example(cell(columns.id), record.line)
    }
    previous = current
  }
  return survey
}

const example = (cell: string, line: number): string => `${quoted(cell)} on line ${line}`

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

function noteDate(survey: Survey, field: Field, cell: string, line: number, column: string): void {
  const date = ifReadable(survey, field, () => parseDate(cell))
  if (!date) return
  if (date.days.dmy !== date.days.mdy) survey.onlyDotted &&= /^\s*\d\d?\. ?\d\d?\. ?\d{4}/.test(cell)
  if (!date.offset && !isUtcColumn(column)) survey.withoutZone ??= example(cell, line)
  for (const order of DATE_ORDERS) {
    if (!date.days[order]) survey.against[order] ??= example(cell, line)
    for (const other of DATE_ORDERS) {
      if (date.days[order] === date.days[other] || survey.disputed.has(`${order} ${other}`)) continue
      survey.disputed.set(`${order} ${other}`, example(cell, line))
    }
  }
}

function noteRating(survey: Survey, cell: string, line: number): void {
  const rating = ifReadable(survey, 'rating', () => parseRating(cell))
  if (!rating || rating.outOf !== undefined) return
  survey.bareRatings++
  if (rating.value <= 5 || rating.value > 100) return
  survey.ratingsAboveFive.count++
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
  throw new FileProblem(
    `${ratingsAboveFive.count} of ${bareRatings} ratings are above 5, such as ${ratingsAboveFive.example}. ` +
      'Give the best rating with --rating-scale 10 (or 100), or reject those rows with --rating-scale 5.',
  )
}
