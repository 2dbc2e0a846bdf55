import { count } from '../../terminal/format.ts'
import { printable } from '../../terminal/output.ts'
import { createProgress } from '../../terminal/progress.ts'
import { type ColumnMap, parseColumnMap } from './columns.ts'
import { quoted } from './problems.ts'
import type { ReadOptions } from './read-options.ts'
import { findRenumbered, type StoredReviews, withStoredNumbers } from './renumbered.ts'
import { withRereadable } from './rereadable.ts'
import { openReviewFile, type ReviewFile } from './review-file.ts'
import type { FileReview } from './to-review.ts'
import { type ImportCounts, type Ingest, uploadRows } from './upload.ts'

export interface ImportResult extends ImportCounts {
  rows: number
  format: string
  recognizedAs?: string
  columns: ColumnMap
  notes: string[]
  /** Only for a dry run: how many rows would be sent, and the first few as they were read. */
  dryRun?: { valid: number; preview: FileReview[] }
}

const PREVIEW_ROWS = 5

/** Imports a file, telling on stderr how it is read and how far it is. With no `server`, it is a dry run. */
export function importReviews(
  path: string,
  options: ReadOptions & { account: string },
  server: { ingest: Ingest; storedIn: StoredReviews } | undefined,
): Promise<ImportResult> {
  const ingest = server?.ingest
  return withRereadable(path, async (rereadable) => {
    const progress = createProgress()
    try {
      const onRow = (rows: number): void => {
        if (rows % 1000 === 0) progress.show(`Checking: ${count(rows)} rows`)
      }
      let file = await openReviewFile(rereadable, options, onRow)
      const { id } = file.columns
      const isChosen = parseColumnMap(options.map ?? []).map.id
      const renumbered = server && id && !isChosen && (await findRenumbered(file.rows(), server.storedIn))
      if (renumbered) file = await openReviewFile(rereadable, { ...options, idsNumberRows: true }, onRow)
      progress.clear()
      console.error(describeFile(file))

      const dryRun = { valid: 0, preview: [] as FileReview[] }
      const keepLocal: Ingest = async (reviews) => {
        dryRun.valid += reviews.length
        dryRun.preview.push(...reviews.slice(0, PREVIEW_ROWS - dryRun.preview.length))
        return { inserted: 0, updated: 0, unchanged: 0, rejected: [] }
      }
      const toSend = renumbered ? withStoredNumbers(file.rows(), renumbered) : file.rows()
      const counts = await uploadRows(toSend, options.account, ingest ?? keepLocal, (rows) =>
        progress.show(`${ingest ? 'Importing' : 'Reading'}: ${count(rows)} of ${count(file.rowCount)} rows`),
      )
      const { rowCount, format, recognizedAs, columns, notes } = file
      return {
        ...counts,
        rows: rowCount,
        format,
        recognizedAs,
        columns,
        notes,
        dryRun: ingest ? undefined : dryRun,
      }
    } finally {
      progress.clear()
    }
  })
}

function describeFile({ rowCount, format, recognizedAs, columns, notes }: ReviewFile): string {
  const mapping = Object.entries(columns).map(([field, column]) => `${field}=${quoted(column)}`)
  return [
    `${count(rowCount)} rows of ${format}`,
    ...(recognizedAs ? [`Recognized as ${recognizedAs}`] : []),
    `Columns: ${mapping.join(' ')}`,
    ...notes.map((note) => `Note: ${note}`),
  ]
    .map(printable)
    .join('\n')
}
