import { stat } from 'node:fs/promises'
import { describeAssumptions } from './assumptions.ts'
import { type ColumnMap, parseColumnMap } from './columns.ts'
import { openSource } from './formats/open-source.ts'
import type { BrokenRecord, RecordSource } from './formats/records.ts'
import { createFormerIdentity, formerColumns } from './former-identity.ts'
import { createIdMaker } from './identity.ts'
import { OWN_EXPORT } from './known-exports.ts'
import { FileProblem, quoted, ValueProblem } from './problems.ts'
import type { ReadOptions } from './read-options.ts'
import { settleColumns } from './settle-columns.ts'
import { type Survey, settleDateOrder, settleRatingScale } from './survey.ts'
import { type FileReview, type Reading, toReview } from './to-review.ts'
import { checkTimeZone, type DateConventions, readDate } from './values/date.ts'
import { scaleInName } from './values/rating.ts'

export type FileRow = { line: number; review: FileReview } | BrokenRecord

export interface ReviewFile {
  format: string
  /** The export that the file was recognized as, if any. */
  recognizedAs?: string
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
  const flags = parseColumnMap(options.map ?? [])
  const file = await openSource(path, { ...options, map: flags.map })
  requireColumns(file, flags.map)
  const { source, known, columns, spareDate, unread, survey, notes } = await settleColumns(
    file,
    flags,
    options,
    onRow,
  )
  if (!flags.map.id) refuseSharedIds(columns, survey)

  const dates: DateConventions = {
    order: options.dateOrder ?? settleDateOrder(survey),
    timeZone: options.timezone ?? 'UTC',
    countsFrom1904: source.countsFrom1904,
  }
  const savedAt = new Date(Math.min((await stat(path)).mtimeMs, Date.now())).toISOString()
  const statedScale = options.ratingScale ?? scaleInName(columns.rating ?? '')
  const reading: Reading = {
    columns,
    spareDate,
    lacksSomeIds: known?.lacksSomeIds,
    dates,
    ratingScale: statedScale ?? known?.ratingScale ?? settleRatingScale(survey),
    defaults: {
      shop: options.shop,
      date: readDateFlag('--date', options.date, dates),
      fetchedAt: readDateFlag('--fetched-at', options.fetchedAt, dates) ?? savedAt,
    },
    ownExport: known !== OWN_EXPORT ? undefined : source.format.endsWith('JSON') ? 'json' : 'csv',
    lossyEncoding: source.encoding?.lossy ? source.encoding.name : undefined,
  }
  const former = await formerColumns(file, flags.map, columns, options.shop)
  const isScrapyFeed =
    file.isScrapyFeed || Object.values(columns).some((name) => file.listedNames?.includes(name))
  return {
    recognizedAs: known?.name ?? (isScrapyFeed ? 'a Scrapy feed' : undefined),
    format: [source.format, source.encoding?.name].filter(Boolean).join(', '),
    columns,
    rowCount: survey.rows,
    notes: [...notes, ...describeAssumptions(file, known ? [] : unread, survey, reading, options)],
    rows: () => readRows(source, reading, createFormerIdentity(former, reading, statedScale ?? 5)),
  }
}

function requireColumns({ names, headerless }: RecordSource, map: ColumnMap): void {
  if (names.length === 0) throw new FileProblem('The file has no reviews.')
  if (!headerless || [map.text, map.rating].some((column) => column && names.includes(column))) return
  const cells = headerless.slice(0, 40).map((cell, index) => `${index + 1}=${quoted(cell)}`)
  throw new FileProblem(
    `The file has no header: its first row looks like a review. Name the columns by position, as in --map text=4 --map date=5. That row has ${cells.join(' ')}.`,
  )
}

/** An `id` that is the product's or the place's would fold all its reviews into one. */
function refuseSharedIds({ id }: ColumnMap, { sharedIds, rows }: Survey): void {
  if (!id || sharedIds.count <= rows / 10) return
  throw new FileProblem(
    `Reviews by different authors share an id in ${quoted(id)}, such as ${sharedIds.example}. Name the review's own with --map id=COLUMN, or have ids made with --map id=`,
  )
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

async function* readRows(
  source: RecordSource,
  reading: Reading,
  formerIdentity: ReturnType<typeof createFormerIdentity>,
): AsyncGenerator<FileRow> {
  const makeId = createIdMaker()
  for await (const record of source.records()) {
    if ('problem' in record) {
      yield record
      continue
    }
    try {
      const review = toReview(record.values, reading, makeId)
      if (!reading.ownExport) review.formerly = formerIdentity(record, review)
      yield { line: record.line, review }
    } catch (error) {
      if (!(error instanceof ValueProblem)) throw error
      yield { line: record.line, problem: error.message }
    }
  }
}
