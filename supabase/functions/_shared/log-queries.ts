import { z } from 'zod'
import { plainText, rangeEnd, uuid } from './contract/fields.ts'
import { authType, operationStatus } from './contract/log-entry.ts'
import { pageQuery } from './contract/paging.ts'
import { cleanProxy } from './redaction/index.ts'

/** What every report takes. A range includes `from` and excludes `to`. */
export const reportQuery = z.object({
  from: rangeEnd.optional(),
  to: rangeEnd.optional(),
  organizationId: uuid.optional(),
  platform: plainText(63).optional(),
  tags: z.record(plainText(255), plainText(255)).optional().describe('Only entries with all of these tags.'),
})

export const rankedReportQuery = reportQuery.extend({ limit: pageQuery.limit })

export const accountReportQuery = reportQuery.extend({ accountId: uuid.optional() })

export const logFilter = accountReportQuery.extend({
  operationType: plainText(63).optional(),
  status: operationStatus.optional(),
  errorType: plainText(255).optional(),
  proxyUsed: plainText(255).overwrite(cleanProxy).optional().describe('With or without its credentials.'),
  userAgent: plainText(512).optional(),
  authTypeDetected: authType.optional(),
  q: plainText(200)
    .optional()
    .describe('Plain text to find in the error message or resource id, in any case.'),
})

export const logsQuery = logFilter.extend(pageQuery)

export type ReportQuery = z.output<typeof reportQuery>
export type LogsQuery = z.output<typeof logsQuery>

/** The range that a report really covers. `grain` is coarser than exact where the rows are archived. */
export interface ReportRange {
  from: string
  to: string
  grain: 'exact' | 'hour' | 'day'
}
