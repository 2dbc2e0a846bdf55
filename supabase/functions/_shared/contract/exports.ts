import type { z } from 'zod'
import { logFilter } from './logs.ts'
import { pageQuery } from './paging.ts'
import { oneOf, reviewFilter } from './reviews.ts'

const exportPart = {
  format: oneOf('csv', 'ndjson').default('csv'),
  limit: pageQuery.limit.unwrap().default(1000),
  cursor: pageQuery.cursor,
}

export const reviewsExportQuery = reviewFilter.extend(exportPart)
export const logsExportQuery = logFilter.extend(exportPart)

export type ExportFormat = z.output<typeof exportPart.format>

/** A part of an export. The file is the `text` of every part, joined. */
export interface ExportPart {
  text: string
  rowCount: number
  nextCursor: string | null
}
