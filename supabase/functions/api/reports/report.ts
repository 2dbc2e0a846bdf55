import { configuredClickHouse } from '../../_shared/clickhouse/connection.ts'
import type { ReportQuery, ReportRange } from '../../_shared/contract/reports.ts'
import { type Caller, type Row, type Sql, transact } from '../../_shared/postgres/database.ts'
import { countLogs, type LogReport } from '../logs/clickhouse/count-logs.ts'
import type { Scope } from '../logs/clickhouse/scope.ts'
import { withoutClickHouse } from '../logs/without-clickhouse.ts'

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

type RankedQuery = ReportQuery & { limit?: number }
type ReportLines<Line> = { range: ReportRange; items: Line[] }

/** Undefined unless ClickHouse serves reads and has every row of the range. */
async function reportFromClickHouse<Line>(
  caller: Caller,
  name: LogReport,
  query: RankedQuery,
): Promise<ReportLines<Line> | undefined> {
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
  const finish = (sql: Sql): Promise<Line[]> => sql.call(`private.finish_${name}_report`, { counts })
  return { range, items: await transact(caller, finish, { replica: true }) }
}

export async function logReport<Line>(
  caller: Caller,
  name: LogReport,
  query: RankedQuery,
): Promise<ReportLines<Line>> {
  const fromClickHouse = await reportFromClickHouse<Line>(caller, name, query).catch(withoutClickHouse)
  if (fromClickHouse) return fromClickHouse
  return report(caller, query, async (sql, scope) => ({
    items: await sql.call<Line>(`public.report_${name}`, { ...scope, pageSize: query.limit }),
  }))
}
