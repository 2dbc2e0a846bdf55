import { setTimeout as sleep } from 'node:timers/promises'
import {
  fetchedReview,
  type ReviewInput,
} from '../../../../supabase/functions/_shared/contract/fetched-review.ts'
import { describeIssues } from '../../../../supabase/functions/_shared/contract/fields.ts'
import type { ReviewCounts } from '../../../../supabase/functions/_shared/contract/ingest.ts'
import { ReviewOpsError } from '../../../client/invoke.ts'
import type { FileRow } from './review-file.ts'

export interface ImportCounts extends ReviewCounts {
  /** `index` counts the file's rows from 0. `line` is where the row starts. */
  rejected: (ReviewCounts['rejected'][number] & { line: number })[]
}

export type Ingest = (reviews: ReviewInput[]) => Promise<ReviewCounts>

interface PlacedReview {
  index: number
  line: number
  review: ReviewInput
}

// Well inside ingest's limits and its statement timeout, since indexing text for search takes time.
const BATCH_ROWS = 500
const BATCH_BYTES = 1_000_000
const MAX_ROW_BYTES = 4_000_000
const RETRY_WAITS_MS = [500, 2000, 5000]

/** Sends a file's rows in batches, reading the next while one is on its way. */
export async function uploadRows(
  rows: AsyncIterable<FileRow>,
  accountId: string,
  ingest: Ingest,
  onProgress: (rows: number) => void,
): Promise<ImportCounts> {
  const counts: ImportCounts = { inserted: 0, updated: 0, unchanged: 0, rejected: [] }
  const batches = inBatches(rows, accountId, counts.rejected)

  let next = await batches.next()
  while (!next.done) {
    const batch = next.value
    const [result, following] = await Promise.all([send(batch, ingest), batches.next()])
    next = following
    counts.inserted += result.inserted
    counts.updated += result.updated
    counts.unchanged += result.unchanged
    for (const rejection of result.rejected) {
      const { index, line } = batch[rejection.index] as PlacedReview
      const advice = rejection.code === 'DIFFERENT_REVIEW' ? ' To have ids made, give --map id=' : ''
      counts.rejected.push({ ...rejection, message: rejection.message + advice, index, line })
    }
    onProgress((batch.at(-1)?.index ?? 0) + 1)
  }
  counts.rejected.sort((a, b) => a.index - b.index)
  return counts
}

async function* inBatches(
  rows: AsyncIterable<FileRow>,
  accountId: string,
  rejected: ImportCounts['rejected'],
): AsyncGenerator<PlacedReview[]> {
  let batch: PlacedReview[] = []
  let batchBytes = 0
  let index = -1
  for await (const row of rows) {
    index++
    const { line } = row
    if ('problem' in row) {
      rejected.push({ index, line, code: 'UNREADABLE_ROW', message: row.problem })
      continue
    }
    const review = { ...row.review, accountId }
    const bytes = Buffer.byteLength(JSON.stringify(review))
    // Ingest checks the same, but a dry run never gets there.
    const { error } = fetchedReview.safeParse(review)
    if (error || bytes > MAX_ROW_BYTES) {
      rejected.push({
        index,
        line,
        code: 'INVALID_ENTRY',
        message: error ? describeIssues(error) : 'is over 4 MB',
      })
      continue
    }
    batch.push({ index, line, review })
    batchBytes += bytes
    if (batch.length < BATCH_ROWS && batchBytes < BATCH_BYTES) continue
    yield batch
    batch = []
    batchBytes = 0
  }
  if (batch.length > 0) yield batch
}

async function send(batch: PlacedReview[], ingest: Ingest, retries = 0): Promise<ReviewCounts> {
  try {
    return await ingest(batch.map(({ review }) => review))
  } catch (error) {
    if (!(error instanceof ReviewOpsError)) throw error
    const wait = RETRY_WAITS_MS[retries]
    if (wait !== undefined && (error.status === 0 || error.status >= 500)) {
      await sleep(wait)
      return send(batch, ingest, retries + 1)
    }
    const advice = `Rows before line ${batch[0]?.line} are done. Importing the file again adds only the rest.`
    throw new ReviewOpsError(error.status, error.code, `${error.message}\n${advice}`, error)
  }
}
