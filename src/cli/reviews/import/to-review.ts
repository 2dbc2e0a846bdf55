import type { ReviewInput } from '../../../../supabase/functions/_shared/contract/fetched-review.ts'
import type { Field } from './column-names.ts'
import type { ColumnMap } from './columns.ts'
import type { IdMaker } from './identity.ts'
import { ValueProblem } from './problems.ts'
import { isUtcColumn } from './survey.ts'
import { isFormulaError, plainValue, unlisted } from './values/cell.ts'
import { type DateConventions, readApproximateDate, readDate } from './values/date.ts'
import { readId } from './values/id.ts'
import { readRating } from './values/rating.ts'
import { readText } from './values/text.ts'

const NO_REPLY =
  /^(false|no|no (\w+ )?(reply|response|answer)( (yet|available|found|from (the )?owner))?\.?|\{\})$/i

/** A review as a file has it: all but the account that it is imported into. */
export type FileReview = Omit<ReviewInput, 'accountId'>

/** Everything that was settled about a file before its rows are read. */
export interface Reading {
  columns: ColumnMap
  /** A column such as "2 weeks ago", for rows whose exact date is empty. */
  spareDate?: string
  lacksSomeIds?: boolean
  dates: DateConventions
  ratingScale: number
  /** For rows that do not say. */
  defaults: { shop?: string; date?: string; fetchedAt: string }
  /** Our own export, whose text needs no tidying. In CSV, an apostrophe keeps a spreadsheet from running it. */
  ownExport?: 'csv' | 'json'
  /** The encoding, if some bytes may not be valid in it. */
  lossyEncoding?: string
}

/**
 * A field whose column the file lacks is left out, so that what is stored stays; an empty cell clears it.
 * Throws a ValueProblem that names the column.
 */
export function toReview(values: Map<string, string>, reading: Reading, makeId: IdMaker): FileReview {
  const { columns, defaults, ownExport } = reading
  function read<T>(field: Field, parse: (cell: string) => T): T | undefined {
    const column = columns[field]
    if (!column) return undefined
    const cell = values.get(column) ?? ''
    try {
      if (reading.lossyEncoding && cell.includes('\uFFFD')) {
        throw new ValueProblem(
          `has bytes that are not ${reading.lossyEncoding}; fix them, or give --encoding`,
        )
      }
      if (ownExport)
        return parse(ownExport === 'csv' ? cell.replace(/^'(?='*\s*[=+\-@＝＋－＠\t\r])/, '') : cell)
      // The value is lost, which is no reason to clear the stored one.
      return isFormulaError(cell) ? undefined : parse(unlisted(cell))
    } catch (error) {
      throw error instanceof ValueProblem ? new ValueProblem(`${column}: ${error.message}`) : error
    }
  }
  function required(field: Field, value: string | undefined): string {
    if (value === undefined) throw new ValueProblem(`${columns[field] ?? field}: is empty`)
    return value
  }
  const text = (field: Field): string | null | undefined =>
    read(field, (cell) => (ownExport ? cell : readText(cell)) || null)
  const exactDate = (field: Field, cell: string): string | undefined =>
    readDate(
      cell,
      isUtcColumn(columns[field] ?? '') ? { ...reading.dates, timeZone: 'UTC' } : reading.dates,
      field === 'date' && columns.time ? values.get(columns.time) : undefined,
    )
  const fetchedAt = read('fetchedAt', (cell) => exactDate('fetchedAt', cell)) ?? defaults.fetchedAt
  const roughDate = (cell: string): { at: string; rough?: string } | undefined => {
    const at = readApproximateDate(cell, fetchedAt)
    return at ? { at, rough: cell } : undefined
  }
  const date = (field: Field): ReturnType<typeof roughDate> =>
    read(field, (cell) => {
      const rough = roughDate(cell)
      const at = rough ? undefined : exactDate(field, cell)
      return at ? { at } : rough
    })

  const id = read('id', readId)
  if (columns.id && !reading.lacksSomeIds) required('id', id)
  const written = date('date') ?? roughDate((reading.spareDate && values.get(reading.spareDate)) || '')
  const isGuess = !written || Boolean(written.rough) || values.get('createdAtApproximate') === 'true'
  const reply = text('reply')
  // NULL or "No response" would otherwise mark the review as answered.
  const ownerReply = reply && !ownExport && NO_REPLY.test(plainValue(reply) ?? 'no') ? null : reply
  const replied = ownerReply ? date('replyDate') : undefined
  const edited = date('editedAt')
  const review = {
    externalShopId: required('shop', read('shop', readId) ?? defaults.shop),
    shopName: text('shopName') ?? undefined,
    createdAt: required('date', written?.at ?? defaults.date),
    createdAtApproximate: isGuess || undefined,
    // A platform may count the owner's reply as an update of the review.
    editedAt: edited?.rough || isSameMinute(edited?.at, replied?.at) ? undefined : edited?.at,
    rating: read('rating', (cell) => readRating(cell, reading.ratingScale)),
    title: text('title'),
    content: text('text'),
    authorName: text('author'),
    ownerReply,
    ownerRepliedAt: replied?.at,
    ownerRepliedAtApproximate: replied?.rough ? true : undefined,
    externalBusinessId: read('business', readId),
    source: text('source'),
    bookingDetail: read('booking', (cell) => !/^(false|no|n|f|0)$/i.test(plainValue(cell) ?? 'no')),
    platformReviewCount: read('reviewCount', readCount),
    fetchedAt,
  }
  const { rating, title, content, authorName } = review
  if (typeof rating !== 'number' && !title && !content && !authorName && !ownerReply && !ownExport) {
    throw new ValueProblem('has no rating, text, author or reply')
  }
  return { externalReviewId: id ?? makeId(review, written?.rough), ...review }
}

function isSameMinute(a: string | undefined, b: string | undefined): boolean {
  return Math.abs(Date.parse(a ?? '') - Date.parse(b ?? '')) < 60_000
}

/** The count is an extra, so one that cannot be read costs no review. */
function readCount(cell: string): number | undefined {
  const digits = cell.trim().replace(/\.0$|[,.\s](?=\d{3})/g, '')
  return /^\d{1,9}$/.test(digits) ? Number(digits) : undefined
}
