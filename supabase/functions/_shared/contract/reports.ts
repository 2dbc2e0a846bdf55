import { z } from 'zod'
import { account, errorMessageGroup } from './accounts.ts'
import { plainText, rangeEnd, timestamp, uuid } from './fields.ts'
import { authType } from './log-entry.ts'
import { pageQuery } from './paging.ts'
import { type Infer, type Model, model, type Routes, USER_OR_SECRET_KEY } from './route.ts'

/** What every report takes. A range includes `from` and excludes `to`. */
export const reportQuery = z.object({
  from: rangeEnd.optional(),
  to: rangeEnd.optional(),
  organizationId: uuid.optional(),
  platform: plainText(63).optional(),
  tags: z
    .record(plainText(255), plainText(255))
    .optional()
    .meta({
      description: 'Only entries with all of these tags.',
      // The keys are the parameters themselves, as in tag.country=de.
      propertyNames: { pattern: '^tag\\.' },
    }),
})

const rankedReportQuery = reportQuery.extend({ limit: pageQuery.limit })

export const accountReportQuery = reportQuery.extend({ accountId: uuid.optional() })

export type ReportQuery = z.output<typeof reportQuery>

export const reportRange = model('ReportRange', () =>
  z
    .object({
      from: timestamp,
      to: timestamp,
      grain: z.enum(['exact', 'hour', 'day']).describe('Coarser than exact where the rows are archived.'),
    })
    .describe('The range that a report really covers.'),
)

export type ReportRange = Infer<typeof reportRange>

/** What every line of a report over operations has. Rates are 0 to 100. */
function figures() {
  const latency = z.number().nullable().describe('Null where no entry had a duration.')
  return {
    total: z.int(),
    failed: z.int(),
    successRate: z.number(),
    retries: z.int(),
    avgMs: latency,
    p50Ms: latency,
    p95Ms: latency,
    p99Ms: latency,
    retried: z.int(),
    finalSuccessRate: z.number().nullable().describe('Null where every entry was retried.'),
    countedRuns: z.int(),
    itemCount: z.int(),
    itemsPerRun: z.number().nullable().describe('Null where no entry counted its items.'),
    emptyRuns: z.int(),
  }
}

const totals = model('Totals', () => z.object({ ...figures(), successRate: z.number().nullable() }))

const timelinePoint = model('TimelinePoint', () =>
  z.object({ startsAt: timestamp, stepSeconds: z.int(), ...figures() }),
)

const operationLine = model('OperationLine', () => z.object({ operationType: z.string(), ...figures() }))

const proxyLine = model('ProxyLine', () =>
  z.object({
    proxyUsed: z.string().nullable(),
    ...figures(),
    successRateLow: z.number(),
    successRateHigh: z.number(),
    proxyCount: z.int(),
  }),
)

const errorLine = model('ErrorLine', () =>
  z.object({
    operationType: z.string(),
    errorType: z.string(),
    failed: z.int(),
    share: z.number(),
    retried: z.int(),
  }),
)

const fieldLine = model('FieldLine', () =>
  z.object({ operationType: z.string(), field: z.string(), runs: z.int() }),
)

export const sessionLine = model('SessionLine', () =>
  z.object({
    authType,
    accounts: z.int(),
    avgScore: z.number(),
    logins: z.int(),
    successRate: z.number(),
    stable: z.int(),
    unstable: z.int(),
    critical: z.int(),
    needingRefresh: z.int(),
  }),
)

const overview = model('Overview', () =>
  z.object({
    range: reportRange(),
    current: totals(),
    previous: totals(),
    timeline: z.array(timelinePoint()),
  }),
)

const sessionsReport = model('SessionsReport', () =>
  z.object({
    all: z.object({
      ...sessionLine().shape,
      authType: authType.nullable(),
      avgScore: z.number().nullable(),
      successRate: z.number().nullable(),
    }),
    items: z.array(sessionLine()).describe('A line for each auth type.'),
    needsRefresh: z
      .array(account())
      .describe('The worst 100 of the accounts whose session needs a refresh now.'),
  }),
)

function reportOf<Line>(line: Model<Line>): Model<{ range: ReportRange; items: Line[] }> {
  return () => z.object({ range: reportRange(), items: z.array(line()) })
}

export const reportRoutes = {
  'GET api/reports/overview': {
    summary: 'Totals and their course, with those of the equally long range just before.',
    callers: USER_OR_SECRET_KEY,
    query: reportQuery,
    reply: overview,
  },
  'GET api/reports/operations': {
    summary: 'Which operation fails most.',
    callers: USER_OR_SECRET_KEY,
    query: reportQuery,
    reply: reportOf(operationLine),
  },
  'GET api/reports/proxies': {
    summary: 'Proxies compared.',
    callers: USER_OR_SECRET_KEY,
    query: rankedReportQuery,
    reply: reportOf(proxyLine),
  },
  'GET api/reports/errors': {
    summary: 'Failures by error type.',
    callers: USER_OR_SECRET_KEY,
    query: rankedReportQuery,
    reply: reportOf(errorLine),
  },
  'GET api/reports/fields': {
    summary: 'The fields that came back empty.',
    callers: USER_OR_SECRET_KEY,
    query: rankedReportQuery,
    reply: reportOf(fieldLine),
  },
  'GET api/reports/messages': {
    summary: 'The newest 1,000 failures by message pattern.',
    callers: USER_OR_SECRET_KEY,
    query: accountReportQuery,
    reply: reportOf(errorMessageGroup),
  },
  'GET api/reports/sessions': {
    summary:
      'Grades, auth types and sessions to refresh, as they stand now: a range or a tag changes nothing.',
    callers: USER_OR_SECRET_KEY,
    query: reportQuery,
    reply: sessionsReport,
  },
} satisfies Routes
