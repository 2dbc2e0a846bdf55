import { configuredClickHouse } from '../../_shared/clickhouse/connection.ts'
import { ApiError } from '../../_shared/contract/api-error.ts'
import { timestamp } from '../../_shared/contract/fields.ts'
import type { Log, LogsQuery } from '../../_shared/contract/logs.ts'
import { type Page, readCursor, toPage } from '../../_shared/contract/paging.ts'
import { type Caller, call, type Row } from '../../_shared/postgres/database.ts'
import type { Scope } from './clickhouse/scope.ts'
import { searchLogs } from './clickhouse/search-logs.ts'
import { withoutClickHouse } from './without-clickhouse.ts'

/** Both lists as one, newest first. Times in UTC, as Postgres spells them, sort as text. */
function mergeLogs(some: Log[], others: Log[]): Log[] {
  const byKey = new Map([...some, ...others].map((log) => [log.createdAt + log.id, log]))
  return [...byKey].sort(([a], [b]) => (a < b ? 1 : -1)).map(([, log]) => log)
}

async function findLogs(caller: Caller, query: LogsQuery): Promise<Log[]> {
  const { from, to, cursor, limit, ...filters } = query
  const [beforeCreatedAt, beforeId] = readCursor(cursor, timestamp)
  const bounds = { rangeFrom: from, rangeTo: to, beforeCreatedAt }
  const size = limit + 1
  const fromPostgres = async (): Promise<Log[]> => {
    const args = { ...filters, ...bounds, beforeId, pageSize: size }
    const rows = await call<Log & Row>(caller, 'public.list_logs', args)
    return rows.map(({ createdDay: _day, createdHour: _hour, ...log }) => log)
  }

  const clickhouse = configuredClickHouse()
  if (!clickhouse) return fromPostgres()
  const { organizationId, accountId } = filters
  const [scope] = await call<Scope>(caller, 'private.clickhouse_scope', {
    organizationId,
    accountId,
    ...bounds,
  })
  if (!scope) return fromPostgres()
  const fromClickHouse = (): Promise<Log[] | undefined> =>
    searchLogs(clickhouse, scope, filters, { beforeId, size }).catch(withoutClickHouse)
  const shipped = scope.hasLiveRows ? await fromClickHouse() : undefined
  if (shipped) return shipped

  // ClickHouse is behind or down. Postgres's page will do, unless it reaches months that have left it.
  const live = await fromPostgres()
  const last = live[size - 1]
  const { archivedUntil } = scope
  if (archivedUntil === null || (last && last.createdAt >= archivedUntil)) return live
  const older = scope.hasLiveRows ? undefined : await fromClickHouse()
  if (older) return mergeLogs(older, live)
  const message = `ClickHouse is unavailable. Try again shortly, or search from ${archivedUntil.slice(0, 10)} on.`
  throw new ApiError('CLICKHOUSE_UNAVAILABLE', message, 5)
}

export async function listLogs(caller: Caller, query: LogsQuery): Promise<Page<Log>> {
  return toPage(await findLogs(caller, query), query.limit, (log) => [log.createdAt, log.id])
}
