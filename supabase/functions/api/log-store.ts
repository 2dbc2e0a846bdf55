import { ClickHouseFailure, configuredClickHouse } from '../_shared/clickhouse/connection.ts'
import { ApiError } from '../_shared/contract/api-error.ts'
import { timestamp } from '../_shared/contract/fields.ts'
import { type Page, readCursor, toPage } from '../_shared/contract/paging.ts'
import type { LogsQuery, ReportQuery, ReportRange } from '../_shared/log-queries.ts'
import { type Caller, call, type Row, type Sql, transact } from '../_shared/postgres/database.ts'
import { countLogs, type LogReport } from './logs/clickhouse/count-logs.ts'
import type { Scope } from './logs/clickhouse/scope.ts'
import { type StoredLog, searchLogs } from './logs/clickhouse/search-logs.ts'

export type { StoredLog }

/** The arguments that every report function takes. */
export interface ReportScope extends Row {
  rangeFrom: string
  rangeTo: string
  organizationId: string | undefined
  platform: string | undefined
  tags: ReportQuery['tags']
}

/** Runs the queries of one report over one settled range, on the read replica when there is one. */
export function report<Body extends object>(
  caller: Caller,
  { from, to, organizationId, platform, tags }: ReportQuery,
  read: (sql: Sql, scope: ReportScope) => Promise<Body>,
): Promise<Body & { range: ReportRange }> {
  const work = async (sql: Sql): Promise<Body & { range: ReportRange }> => {
    const ranges = await sql.select<ReportRange>(
      'select range_from as "from", range_to as "to", grain from public.report_range($1, $2, $3, $4)',
      [from, to, organizationId, tags],
    )
    const range = ranges[0] as ReportRange
    const body = await read(sql, { rangeFrom: range.from, rangeTo: range.to, organizationId, platform, tags })
    return { range, ...body }
  }
  return transact(caller, work, { replica: true })
}

/** Postgres answers instead, so a failure of ClickHouse is only logged. */
function withoutClickHouse(error: unknown): undefined {
  if (!(error instanceof ClickHouseFailure)) throw error
  console.error(error.message)
  return undefined
}

type RankedQuery = ReportQuery & { limit?: number }
type ReportLines = { range: ReportRange; items: Row[] }

/** Undefined unless ClickHouse serves reads and has every row of the range. */
async function reportFromClickHouse(
  caller: Caller,
  name: LogReport,
  query: RankedQuery,
): Promise<ReportLines | undefined> {
  const clickhouse = configuredClickHouse()
  if (!clickhouse) return undefined
  // Two transactions, so that no Postgres connection waits on ClickHouse.
  // The range is settled without the tags: ClickHouse has them for archived months too.
  const { from, to, organizationId } = query
  const { range, scope } = await report(caller, { from, to, organizationId }, async (sql, bounds) => ({
    scope: (await sql.call<Scope>('private.clickhouse_scope', bounds))[0],
  }))
  if (!scope?.hasAllRows) return undefined
  const counts = JSON.stringify(await countLogs(clickhouse, name, scope, query))
  const finish = (sql: Sql): Promise<Row[]> => sql.call(`private.finish_${name}_report`, { counts })
  return { range, items: await transact(caller, finish, { replica: true }) }
}

export async function logReport(caller: Caller, name: LogReport, query: RankedQuery): Promise<ReportLines> {
  const fromClickHouse = await reportFromClickHouse(caller, name, query).catch(withoutClickHouse)
  if (fromClickHouse) return fromClickHouse
  return report(caller, query, async (sql, scope) => ({
    items: await sql.call(`public.report_${name}`, { ...scope, pageSize: query.limit }),
  }))
}

/** Both lists as one, newest first. Times in UTC, as Postgres spells them, sort as text. */
function mergeLogs(some: StoredLog[], others: StoredLog[]): StoredLog[] {
  const byKey = new Map([...some, ...others].map((log) => [log.createdAt + log.id, log]))
  return [...byKey].sort(([a], [b]) => (a < b ? 1 : -1)).map(([, log]) => log)
}

async function findLogs(caller: Caller, query: LogsQuery): Promise<StoredLog[]> {
  const { from, to, cursor, limit, ...filters } = query
  const [beforeCreatedAt, beforeId] = readCursor(cursor, timestamp)
  const bounds = { rangeFrom: from, rangeTo: to, beforeCreatedAt }
  const size = limit + 1
  const fromPostgres = async (): Promise<StoredLog[]> => {
    const args = { ...filters, ...bounds, beforeId, pageSize: size }
    const rows = await call<StoredLog>(caller, 'public.list_logs', args)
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
  const fromClickHouse = (): Promise<StoredLog[] | undefined> =>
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
  throw new ApiError(503, 'CLICKHOUSE_UNAVAILABLE', message, 5)
}

export async function listLogs(caller: Caller, query: LogsQuery): Promise<Page<StoredLog>> {
  return toPage(await findLogs(caller, query), query.limit, (log) => [log.createdAt, log.id])
}
