import type { Item, Reply, RouteCall } from './route.ts'
import type { FromSql, SqlRow } from './rows.ts'

export type {
  Change,
  Diagnosis,
  Finding,
  Incident,
} from '../../supabase/functions/_shared/contract/diagnosis.ts'

export type Overview = Reply<'GET api/reports/overview'>
export type Totals = FromSql<Overview['current'], SqlRow<'report_totals'>>
export type TimelinePoint = FromSql<Overview['timeline'][number], SqlRow<'report_timeline'>>
export type OperationLine = FromSql<Item<'GET api/reports/operations'>, SqlRow<'report_operations'>>
export type ProxyLine = FromSql<Item<'GET api/reports/proxies'>, SqlRow<'report_proxies'>>
export type ErrorLine = FromSql<Item<'GET api/reports/errors'>, SqlRow<'report_errors'>>
export type FieldLine = FromSql<Item<'GET api/reports/fields'>, SqlRow<'report_fields'>>
export type SessionLine = FromSql<Item<'GET api/reports/sessions'>, SqlRow<'report_sessions'>>
export type SessionsReport = Reply<'GET api/reports/sessions'>

export type ReportsClient = ReturnType<typeof reportsClient>

/** Each report covers the last 24 hours unless it is given a range. */
export function reportsClient(route: RouteCall) {
  return {
    overview: route('GET api/reports/overview'),
    /** Which operation fails most, and how long does each take? */
    operations: route('GET api/reports/operations'),
    /** The busiest proxies, best first by the low end of their confidence interval. */
    proxies: route('GET api/reports/proxies'),
    /** Failures by operation and error type. */
    errors: route('GET api/reports/errors'),
    /** The fields that were empty in every item of a run, and in how many runs. */
    fields: route('GET api/reports/fields'),
    /** The messages of the newest 1,000 failures, grouped by pattern. */
    messages: route('GET api/reports/messages'),
    /** Grades, 2FA against normal, and the sessions to refresh, as they stand now. */
    sessions: route('GET api/reports/sessions'),
    /** What is new and still going on, and what explains the failures. */
    why: route('GET api/reports/why'),
  }
}
