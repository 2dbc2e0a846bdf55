import type { ReviewInput } from '../../../../supabase/functions/_shared/contract/fetched-review.ts'
import type { Field } from './column-names.ts'
import type { ColumnMap } from './columns.ts'
import { ValueProblem } from './problems.ts'
import { isUtcColumn } from './survey.ts'
import { plainValue } from './values/cell.ts'
import { type DateConventions, readDate } from './values/date.ts'
import { deriveId, readId } from './values/id.ts'
import { readRating } from './values/rating.ts'

/** A review as a file has it: all but the account that it is imported into. */
export type FileReview = Omit<ReviewInput, 'accountId'>

/** Everything that was settled about a file before its rows are read. */
export interface Reading {
  columns: ColumnMap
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
export function toReview(values: Map<string, string>, reading: Reading): FileReview {
  const { columns, defaults } = reading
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
      return parse(reading.ownExport === 'csv' ? cell.replace(/^'(?='*\s*[=+\-@＝＋－＠\t\r])/, '') : cell)
    } catch (error) {
      throw error instanceof ValueProblem ? new ValueProblem(`${column}: ${error.message}`) : error
    }
  }
  function required(field: Field, value: string | undefined): string {
    if (value === undefined) throw new ValueProblem(`${columns[field] ?? field}: is empty`)
    return value
  }
  const text = (field: Field): string | null | undefined =>
    read(field, (cell) => (reading.ownExport ? cell : cell.trim()) || null)
  const date = (field: Field): string | undefined =>
    read(field, (cell) =>
      readDate(
        cell,
        isUtcColumn(columns[field] ?? '') ? { ...reading.dates, timeZone: 'UTC' } : reading.dates,
        field === 'date' && columns.time ? values.get(columns.time) : undefined,
      ),
    )

  const id = columns.id && required('id', read('id', readId))
  const createdAt = required('date', date('date') ?? defaults.date)
  const rating = read('rating', (cell) => readRating(cell, reading.ratingScale))
  const [content, authorName, reply] = [text('text'), text('author'), text('reply')]
  // NULL or NA would otherwise mark the review as answered.
  const ownerReply = reply && !reading.ownExport && plainValue(reply) === undefined ? null : reply
  return {
    externalReviewId: id ?? deriveId([new Date(createdAt), authorName, rating, content]),
    externalShopId: required('shop', read('shop', readId) ?? defaults.shop),
    shopName: text('shopName') ?? undefined,
    createdAt,
    rating,
    title: text('title'),
    content,
    authorName,
    ownerReply,
    ownerRepliedAt: ownerReply ? date('replyDate') : undefined,
    externalBusinessId: read('business', readId),
    source: text('source'),
    bookingDetail: read('booking', (cell) => !/^(false|no|n|f|0)$/i.test(plainValue(cell) ?? 'no')),
    fetchedAt: date('fetchedAt') ?? defaults.fetchedAt,
  }
}
