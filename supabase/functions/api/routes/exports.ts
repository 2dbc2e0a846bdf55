import { Hono } from 'hono'
import {
  type ExportFormat,
  type ExportPart,
  logsExportQuery,
  reviewsExportQuery,
} from '../../_shared/contract/exports.ts'
import { logColumns } from '../../_shared/contract/log-columns.ts'
import type { Page } from '../../_shared/contract/paging.ts'
import type { CallerEnv } from '../../_shared/http/authenticate.ts'
import { queryOf } from '../../_shared/http/validate.ts'
import type { Row } from '../../_shared/postgres/database.ts'
import { csvLine } from '../csv.ts'
import { listLogs } from '../logs/list-logs.ts'
import { listReviews } from '../reviews/reviews.ts'

// A hosted function is stopped after 2 s of CPU, which would cut one long reply short with no sign of it.
// So an export comes in parts, each in JSON that says whether more follow, and the client joins them.

const REVIEW_COLUMNS = [
  ...['createdAt', 'shopName', 'rating', 'authorName', 'title', 'content', 'ownerReply', 'ownerRepliedAt'],
  ...['replyState', 'replyErrorType', 'reviewType', 'source', 'hasBookingDetail', 'platform'],
  ...['externalShopId', 'externalBusinessId', 'externalReviewId', 'fetchedAt'],
  ...['id', 'shopId', 'accountId', 'organizationId'],
]
/** A field that the log gains comes after these, so that no sheet's columns move. */
const LOG_COLUMNS = logColumns([
  ...(['createdAt', 'platform', 'operationType', 'status', 'executionTimeMs', 'retryCount'] as const),
  ...(['proxyUsed', 'errorType', 'errorCode', 'errorMessage', 'resourceId', 'authTypeDetected'] as const),
  ...(['sessionRefreshed', 'userAgent', 'screenshotPath', 'requestPayload', 'responseSummary'] as const),
  ...(['id', 'accountId', 'organizationId'] as const),
]).map(({ field }) => field)

/** Without it, Excel reads UTF-8 as the local code page. */
const BYTE_ORDER_MARK = '\uFEFF'

function toPart(
  page: Page<Row>,
  columns: string[],
  query: { format: ExportFormat; cursor?: string },
): ExportPart {
  const lines = page.items.map((row) =>
    query.format === 'csv' ? csvLine(columns.map((column) => row[column])) : `${JSON.stringify(row)}\n`,
  )
  const header = query.format === 'csv' && !query.cursor ? BYTE_ORDER_MARK + csvLine(columns) : ''
  return { text: header + lines.join(''), rowCount: lines.length, nextCursor: page.nextCursor }
}

export const exportRoutes = new Hono<CallerEnv>()

exportRoutes.get('/exports/reviews', async (c) => {
  const { format, ...query } = queryOf(c, reviewsExportQuery)
  return c.json(toPart(await listReviews(c.var.caller, query), REVIEW_COLUMNS, { ...query, format }))
})

exportRoutes.get('/exports/logs', async (c) => {
  const { format, ...query } = queryOf(c, logsExportQuery)
  return c.json(toPart(await listLogs(c.var.caller, query), LOG_COLUMNS, { ...query, format }))
})
