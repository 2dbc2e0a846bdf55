import type { ReportQuery, ReportRange } from '../../supabase/functions/_shared/log-queries.ts'
import type { Account, ErrorMessageGroup } from './accounts.ts'
import type { Invoke, Query } from './invoke.ts'
import type { FunctionRow } from './rows.ts'

/** Null where no entry had a duration. */
type Latency = 'avgMs' | 'p50Ms' | 'p95Ms' | 'p99Ms'
/** Null where every entry was retried, and where none counted its items. */
type Outcome = 'finalSuccessRate' | 'itemsPerRun'

export type OperationLine = FunctionRow<'report_operations', Latency | Outcome>
export type ProxyLine = FunctionRow<'report_proxies', Latency | Outcome | 'proxyUsed'>
export type ErrorLine = FunctionRow<'report_errors'>
export type FieldLine = FunctionRow<'report_fields'>
export type Totals = FunctionRow<'report_totals', Latency | Outcome | 'successRate'>
export type TimelinePoint = FunctionRow<'report_timeline', Latency | Outcome>

export interface Report<Line> {
  range: ReportRange
  items: Line[]
}

export interface Overview {
  range: ReportRange
  current: Totals
  /** The equally long range just before. */
  previous: Totals
  timeline: TimelinePoint[]
}

export interface SessionsReport {
  all: FunctionRow<'report_sessions', 'authType' | 'avgScore' | 'successRate'>
  /** A line for each auth type. */
  items: FunctionRow<'report_sessions'>[]
  /** The worst 100 of the accounts whose session needs a refresh now. */
  needsRefresh: Account[]
}

/** Each report covers the last 24 hours unless it is given a range. */
export interface ReportsClient {
  overview(query?: Query<ReportQuery>): Promise<Overview>
  /** Which operation fails most, and how long does each take? */
  operations(query?: Query<ReportQuery>): Promise<Report<OperationLine>>
  /** The busiest proxies, best first by the low end of their confidence interval. */
  proxies(query?: Query<ReportQuery & { limit: number }>): Promise<Report<ProxyLine>>
  /** Failures by operation and error type. */
  errors(query?: Query<ReportQuery & { limit: number }>): Promise<Report<ErrorLine>>
  /** The fields that were empty in every item of a run, and in how many runs. */
  fields(query?: Query<ReportQuery & { limit: number }>): Promise<Report<FieldLine>>
  /** The messages of the newest 1,000 failures, grouped by pattern. */
  messages(query?: Query<ReportQuery & { accountId: string }>): Promise<Report<ErrorMessageGroup>>
  /** Grades, 2FA against normal, and the sessions to refresh, as they stand now. */
  sessions(query?: Query<Pick<ReportQuery, 'organizationId' | 'platform'>>): Promise<SessionsReport>
}

export function reportsClient(invoke: Invoke): ReportsClient {
  return {
    overview: (query) => invoke('GET', 'api/reports/overview', query),
    operations: (query) => invoke('GET', 'api/reports/operations', query),
    proxies: (query) => invoke('GET', 'api/reports/proxies', query),
    errors: (query) => invoke('GET', 'api/reports/errors', query),
    fields: (query) => invoke('GET', 'api/reports/fields', query),
    messages: (query) => invoke('GET', 'api/reports/messages', query),
    sessions: (query) => invoke('GET', 'api/reports/sessions', query),
  }
}
