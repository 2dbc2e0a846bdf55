import type { ExportFormat, ExportPart, exportRoutes } from '../../_shared/contract/exports.ts'
import { logColumns } from '../../_shared/contract/log-columns.ts'
import type { Page } from '../../_shared/contract/paging.ts'
import type { Handlers } from '../../_shared/http/serve.ts'
import type { Row } from '../../_shared/postgres/database.ts'
import { listLogs } from '../logs/list-logs.ts'
import { listReviews } from '../reviews/reviews.ts'
import { csvLine } from './csv.ts'

// A hosted function is stopped after 2 s of CPU, which would cut one long reply short with no sign of it.
// So an export comes in parts, each in JSON that says whether more follow, and the client joins them.

const REVIEW_COLUMNS = [
  ...['createdAt', 'shopName', 'rating', 'authorName', 'title', 'content', 'ownerReply', 'ownerRepliedAt'],
  ...['replyState', 'replyErrorType', 'reviewType', 'source', 'hasBookingDetail', 'platform'],
  ...['externalShopId', 'externalBusinessId', 'externalReviewId', 'fetchedAt'],
  ...['id', 'shopId', 'accountId', 'organizationId'],
  ...['createdAtApproximate', 'editedAt', 'editedSinceReply'],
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

export const exportHandlers: Handlers<typeof exportRoutes> = {
  'GET api/exports/reviews': async ({ caller, query: { format, ...query } }) =>
    toPart(await listReviews(caller, query), REVIEW_COLUMNS, { ...query, format }),

  'GET api/exports/logs': async ({ caller, query: { format, ...query } }) =>
    toPart(await listLogs(caller, query), LOG_COLUMNS, { ...query, format }),
}
