import { configuredClickHouse } from '../../_shared/clickhouse/connection.ts'
import { ApiError } from '../../_shared/contract/api-error.ts'
import { timestamp } from '../../_shared/contract/fields.ts'
import type { Log, LogsQuery } from '../../_shared/contract/logs.ts'
import { type Page, type PageRows, readCursor, toPage } from '../../_shared/contract/paging.ts'
import { callPage } from '../../_shared/postgres/call-page.ts'
import { type Caller, call, type Row } from '../../_shared/postgres/database.ts'
import type { Scope } from './clickhouse/scope.ts'
import { searchLogs } from './clickhouse/search-logs.ts'
import { withoutClickHouse } from './without-clickhouse.ts'

type Logs = PageRows<Log>

/** Times in UTC, as Postgres spells them, sort as text. */
const keyOf = (log: Log | undefined): string => (log ? log.createdAt + log.id : '')

/** Both lists as one, newest first. It ends where a full one does, since that may have more. */
function mergeLogs(...lists: Logs[]): Logs {
  const ends = lists.filter(({ isFull }) => isFull).map(({ rows }) => keyOf(rows.at(-1)))
  const byKey = new Map(lists.flatMap(({ rows }) => rows).map((log) => [keyOf(log), log]))
  const known = [...byKey].filter(([key]) => ends.every((end) => key >= end))
  return { rows: known.sort(([a], [b]) => (a < b ? 1 : -1)).map(([, log]) => log), isFull: ends.length > 0 }
}

async function findLogs(caller: Caller, query: LogsQuery): Promise<Logs> {
  const { from, to, cursor, limit, ...filters } = query
  const [beforeCreatedAt, beforeId] = readCursor(cursor, timestamp)
  const bounds = { rangeFrom: from, rangeTo: to, beforeCreatedAt }
  const size = limit + 1
  const fromPostgres = async (): Promise<Logs> => {
    const args = { ...filters, ...bounds, beforeId, pageSize: size }
    const { rows, isFull } = await callPage<Log & Row>(caller, 'public.list_logs', args)
    return { rows: rows.map(({ createdDay: _day, createdHour: _hour, ...log }) => log), isFull }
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
  const fromClickHouse = (): Promise<Logs | undefined> =>
    searchLogs(clickhouse, scope, filters, { beforeId, size }).catch(withoutClickHouse)
  const shipped = scope.hasLiveRows ? await fromClickHouse() : undefined
  if (shipped) return shipped

  // ClickHouse is behind or down. Postgres's page will do, unless it reaches months that have left it.
  const live = await fromPostgres()
  const last = live.isFull ? live.rows.at(-1) : live.rows[size - 1]
  const { archivedUntil } = scope
  if (archivedUntil === null || (last && last.createdAt >= archivedUntil)) return live
  const older = scope.hasLiveRows ? undefined : await fromClickHouse()
  if (older) return mergeLogs(older, live)
  const message = `ClickHouse is unavailable. Try again shortly, or search from ${archivedUntil.slice(0, 10)} on.`
  throw new ApiError('CLICKHOUSE_UNAVAILABLE', message, 5)
}

export async function listLogs(caller: Caller, query: LogsQuery): Promise<Page<Log>> {
  const { rows, isFull } = await findLogs(caller, query)
  return toPage(rows, query.limit, (log) => [log.createdAt, log.id], isFull)
}
