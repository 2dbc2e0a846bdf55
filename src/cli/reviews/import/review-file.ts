import { stat } from 'node:fs/promises'
import { describeAssumptions } from './assumptions.ts'
import { type ColumnMap, parseColumnMap } from './columns.ts'
import { openSource } from './formats/open-source.ts'
import type { BrokenRecord, RecordSource } from './formats/records.ts'
import { FileProblem, quoted, ValueProblem } from './problems.ts'
import type { ReadOptions } from './read-options.ts'
import { settleColumns } from './settle-columns.ts'
import { settleDateOrder, settleRatingScale } from './survey.ts'
import { type FileReview, type Reading, toReview } from './to-review.ts'
import { checkTimeZone, type DateConventions, readDate } from './values/date.ts'
import { scaleInName } from './values/rating.ts'

export type FileRow = { line: number; review: FileReview } | BrokenRecord

export interface ReviewFile {
  format: string
  columns: ColumnMap
  rowCount: number
  /** What was assumed, and the flag that changes it. */
  notes: string[]
  rows(): AsyncIterable<FileRow>
}

/**
 * Goes through a file once to settle how to read it, and throws a FileProblem where that would be a guess.
 * `rows` then streams it again, so an ambiguous file is refused before any of it is sent.
 */
export async function openReviewFile(
  path: string,
  options: ReadOptions = {},
  onRow?: (rows: number) => void,
): Promise<ReviewFile> {
  if (options.timezone) checkTimeZone(options.timezone)
  const map = parseColumnMap(options.map ?? [])
  const source = await openSource(path, { ...options, map })
  const { columns, survey, notes } = await settleColumns(source, map, options, onRow)

  const dates: DateConventions = {
    order: options.dateOrder ?? settleDateOrder(survey),
    timeZone: options.timezone ?? 'UTC',
    countsFrom1904: source.countsFrom1904,
  }
  const savedAt = new Date(Math.min((await stat(path)).mtimeMs, Date.now())).toISOString()
  const reading: Reading = {
    columns,
    dates,
    ratingScale: options.ratingScale ?? scaleInName(columns.rating ?? '') ?? settleRatingScale(survey),
    defaults: {
      shop: options.shop,
      date: readDateFlag('--date', options.date, dates),
      fetchedAt: readDateFlag('--fetched-at', options.fetchedAt, dates) ?? savedAt,
    },
    ownExport: ownExportKind(source),
    lossyEncoding: source.encoding?.lossy ? source.encoding.name : undefined,
  }
  return {
    format: [source.format, source.encoding?.name].filter(Boolean).join(', '),
    columns,
    rowCount: survey.rows,
    notes: survey.rows > 0 ? [...notes, ...describeAssumptions(source, survey, reading, options)] : [],
    rows: () => readRows(source, reading),
  }
}

function ownExportKind({ names, format }: RecordSource): Reading['ownExport'] {
  if (!['externalReviewId', 'reviewType', 'replyState'].every((name) => names.includes(name)))
    return undefined
  return format.endsWith('JSON') ? 'json' : 'csv'
}

function readDateFlag(flag: string, value: string | undefined, dates: DateConventions): string | undefined {
  if (value === undefined) return undefined
  try {
    if (/^\d{4}-/.test(value)) return readDate(value, dates)
  } catch (error) {
    if (!(error instanceof ValueProblem)) throw error
  }
  throw new FileProblem(`${flag} ${quoted(value)} must be a date such as 2026-01-31 or 2026-01-31T09:30:00Z.`)
}

/** Two bare ratings of one day are two reviews, though all that an id could be made from is the same. */
function createTwinNumbering(): (review: FileReview) => FileReview {
  const seen = new Map<string, number>()
  return (review) => {
    if (review.authorName || review.content || !review.createdAt.includes('T00:00:00')) return review
    const key = `${review.externalReviewId} ${review.externalShopId}`
    const number = (seen.get(key) ?? 0) + 1
    seen.set(key, number)
    return number === 1 ? review : { ...review, externalReviewId: `${review.externalReviewId}-${number}` }
  }
}

async function* readRows(source: RecordSource, reading: Reading): AsyncGenerator<FileRow> {
  const tellApart = reading.columns.id ? (review: FileReview): FileReview => review : createTwinNumbering()
  for await (const record of source.records()) {
    try {
      yield 'problem' in record
        ? record
        : { line: record.line, review: tellApart(toReview(record.values, reading)) }
    } catch (error) {
      if (!(error instanceof ValueProblem)) throw error
      yield { line: record.line, problem: error.message }
    }
  }
}
