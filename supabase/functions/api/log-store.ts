import { type Caller, type Row, type Sql, transact } from '../_shared/database.ts'
import { timestamp } from '../_shared/fields.ts'
import type { LogsQuery, ReportQuery, ReportRange } from '../_shared/log-queries.ts'
import { type Page, readCursor, toPage } from '../_shared/paging.ts'

export interface StoredLog extends Row {
  id: string
  createdAt: string
}

/** The arguments that every report function takes. */
export interface ReportScope extends Row {
  rangeFrom: string
  rangeTo: string
  organizationId: string | undefined
  platform: string | undefined
}

/** Runs the queries of one report over one settled range, on the read replica when there is one. */
export function report<Body extends object>(
  caller: Caller,
  { from, to, organizationId, platform }: ReportQuery,
  read: (sql: Sql, scope: ReportScope) => Promise<Body>,
): Promise<Body & { range: ReportRange }> {
  const work = async (sql: Sql): Promise<Body & { range: ReportRange }> => {
    const ranges = await sql.select<ReportRange>(
      'select range_from as "from", range_to as "to", grain from public.report_range($1, $2, $3)',
      [from, to, organizationId],
    )
    const range = ranges[0] as ReportRange
    const body = await read(sql, { rangeFrom: range.from, rangeTo: range.to, organizationId, platform })
    return { range, ...body }
  }
  return transact(caller, work, { replica: true })
}

export type LogReport = 'operations' | 'proxies' | 'errors'

export function logReport(
  caller: Caller,
  name: LogReport,
  query: ReportQuery & { limit?: number },
): Promise<{ range: ReportRange; items: Row[] }> {
  return report(caller, query, async (sql, scope) => ({
    items: await sql.call(`public.report_${name}`, { ...scope, pageSize: query.limit }),
  }))
}

export async function listLogs(caller: Caller, query: LogsQuery): Promise<Page<StoredLog>> {
  const { from, to, cursor, limit, ...filters } = query
  const [beforeCreatedAt, beforeId] = readCursor(cursor, timestamp)
  const args = { ...filters, rangeFrom: from, rangeTo: to, beforeCreatedAt, beforeId, pageSize: limit + 1 }
  const rows = await transact(caller, (sql) => sql.call<StoredLog>('public.list_logs', args))
  const logs = rows.map(({ createdDay: _day, createdHour: _hour, ...log }) => log)
  return toPage(logs, limit, (log) => [log.createdAt, log.id])
}
