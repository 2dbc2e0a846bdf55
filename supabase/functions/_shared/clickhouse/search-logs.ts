import { camelCase } from '../camel-case.ts'
import type { LogsQuery } from '../log-queries.ts'
import type { ClickHouse } from './connection.ts'
import { type Scope, scopeConditions, scopeParams, TIME } from './scope.ts'
import { COLUMN_LIST, ROWS_TABLE } from './tables.ts'

export type LogFilters = Omit<LogsQuery, 'from' | 'to' | 'cursor' | 'limit'>

export interface StoredLog extends Record<string, unknown> {
  id: string
  createdAt: string
}

interface ShippedLog {
  id: string
  created_at: string
  request_payload: string | null
  response_summary: string | null
}

/** The filters of public.list_logs. The organization is in the scope. */
const FILTERS: Record<Exclude<keyof LogFilters, 'organizationId'>, string> = {
  accountId: 'account_id = {accountId:UUID}',
  platform: 'platform = {platform:String}',
  operationType: 'operation_type = {operationType:String}',
  status: 'status = {status:String}',
  errorType: `(error_type = {errorType:String}
    or {errorType:String} = 'UNKNOWN' and error_type is null and status = 'FAILED')`,
  proxyUsed: 'proxy_used = {proxyUsed:String}',
  userAgent: 'user_agent = {userAgent:String}',
  authTypeDetected: 'auth_type_detected = {authTypeDetected:String}',
}

// ClickHouse sorts a UUID by its second half first. As a number it sorts as in Postgres.
const BEFORE_CURSOR = `created_at <= {before:${TIME}}
  and (created_at < {before:${TIME}} or toUInt128(id) < toUInt128({beforeId:UUID}))`
const NEWEST_FIRST = 'toDate(created_at) desc, created_at desc, toUInt128(id) desc'

/** A row as Postgres would give it, down to the spelling of its time, which cursors hold. */
function toStoredLog(row: ShippedLog): StoredLog {
  return camelCase({
    ...row,
    created_at: `${row.created_at.replace(' ', 'T').replace(/\.?0*$/, '')}+00:00`,
    request_payload: JSON.parse(row.request_payload ?? 'null'),
    response_summary: JSON.parse(row.response_summary ?? 'null'),
  }) as StoredLog
}

/** Up to `size` logs from before the cursor, newest first, each once. */
export async function searchLogs(
  clickhouse: ClickHouse,
  scope: Scope,
  filters: LogFilters,
  { beforeId, size }: { beforeId?: string; size: number },
): Promise<StoredLog[]> {
  const given = Object.entries(FILTERS).filter(([name]) => filters[name as keyof LogFilters] !== undefined)
  const conditions = [...scopeConditions(scope), ...given.map(([, condition]) => condition)]
  const logs: StoredLog[] = []
  let cursor = { before: scope.before, beforeId }

  // FINAL would read every day of the range where this stops at the newest. So copies of a row, which sort
  // side by side, are skipped here, and a page that had some is topped up.
  while (logs.length < size) {
    const rows = await clickhouse.select<ShippedLog>(
      `select ${COLUMN_LIST} from ${ROWS_TABLE}
       where ${[...conditions, ...(cursor.beforeId ? [BEFORE_CURSOR] : [])].join(' and ')}
       order by ${NEWEST_FIRST}
       limit {size:UInt32}`,
      { ...filters, ...scopeParams(scope), ...cursor, size },
    )
    for (const row of rows) {
      if (row.id !== cursor.beforeId || row.created_at !== cursor.before) logs.push(toStoredLog(row))
      cursor = { before: row.created_at, beforeId: row.id }
    }
    if (rows.length < size) break
  }
  return logs.slice(0, size)
}
