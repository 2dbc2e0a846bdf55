import type { ClickHouse } from '../../../_shared/clickhouse/connection.ts'
import { COLUMN_LIST, COLUMNS, ROWS_TABLE } from '../../../_shared/clickhouse/tables.ts'
import { camelCase } from '../../../_shared/contract/camel-case.ts'
import type { Log, LogsQuery } from '../../../_shared/contract/logs.ts'
import { MAX_PAGE_BYTES, type PageRows } from '../../../_shared/contract/paging.ts'
import { type Scope, scopeConditions, scopeParams, TIME, tagFilter } from './scope.ts'

export type LogFilters = Omit<LogsQuery, 'from' | 'to' | 'cursor' | 'limit'>

interface ShippedLog extends Record<string, unknown> {
  id: string
  created_at: string
  /** The size of the rows so far, this one included. */
  page_bytes: number | string
}

const JSON_COLUMNS = COLUMNS.filter(({ type }) => type === 'json').map(({ name }) => name)

// The groups of private.proxy_groups.
const HOST = `replaceRegexpOne(replaceRegexpOne(ifNull(proxy_used, ''), '^(.*://)?(.*@)?', ''), '^([^:]*|[[].*[]]):[0-9]+/?$', '\\\\1')`
const subnet = (octets: number, suffix: string): string =>
  `if(isIPv4String(${HOST}), substringIndex(${HOST}, '.', ${octets}) || '${suffix}', '')`

/** The filters of public.list_logs. The organization is in the scope, and each tag has a condition of its own. */
const FILTERS: Record<Exclude<keyof LogFilters, 'organizationId' | 'tags'>, string> = {
  accountId: 'account_id = {accountId:UUID}',
  platform: 'platform = {platform:String}',
  operationType: 'operation_type = {operationType:String}',
  status: 'status = {status:String}',
  errorType: `(error_type = {errorType:String}
    or {errorType:String} = 'UNKNOWN' and error_type is null and status = 'FAILED')`,
  proxyUsed: 'proxy_used = {proxyUsed:String}',
  proxyGroup: `has([${HOST}, ${subnet(3, '.0/24')}, ${subnet(2, '.0.0/16')}], {proxyGroup:String})`,
  hasProxy: '(proxy_used is not null) = {hasProxy:Bool}',
  resourceId: 'resource_id = {resourceId:String}',
  userAgent: 'user_agent = {userAgent:String}',
  authTypeDetected: 'auth_type_detected = {authTypeDetected:String}',
  q: `(position(lowerUTF8(error_message), lowerUTF8({q:String})) > 0
    or position(lowerUTF8(resource_id), lowerUTF8({q:String})) > 0)`,
}

// ClickHouse sorts a UUID by its second half first. As a number it sorts as in Postgres.
const BEFORE_CURSOR = `created_at <= {before:${TIME}}
  and (created_at < {before:${TIME}} or toUInt128(id) < toUInt128({beforeId:UUID}))`
const NEWEST_FIRST = 'toDate(created_at) desc, created_at desc, toUInt128(id) desc'

const ROW_BYTES = `byteSize(${COLUMN_LIST})`

const DAYS_BACK = [0, 7, 63]
const DAY_MS = 86_400_000

/** A row as Postgres would give it, down to the spelling of its time, which cursors hold. */
function toLog({ page_bytes: _, ...row }: ShippedLog): Log {
  return camelCase({
    ...row,
    created_at: `${row.created_at.replace(' ', 'T').replace(/\.?0*$/, '')}+00:00`,
    ...Object.fromEntries(JSON_COLUMNS.map((name) => [name, JSON.parse(String(row[name]))])),
  }) as Log
}

/** The range in ever longer stretches, newest first. Most pages are filled by the first, whatever the table's size. */
function stretchesOf({ since, until }: Scope): Pick<Scope, 'since' | 'until'>[] {
  const newest = Math.min(Date.parse(until.slice(0, 10)), Date.now())
  const midnights = DAYS_BACK.map((days) => new Date(newest - days * DAY_MS).toISOString().slice(0, 10))
  const cuts = midnights.map((day) => `${day} 00:00:00.000000`).filter((cut) => since < cut && cut < until)
  return [until, ...cuts].map((end, index) => ({ since: cuts[index] ?? since, until: end }))
}

/** Up to `size` logs, and about `MAX_PAGE_BYTES`, from before the cursor, newest first, each once. */
export async function searchLogs(
  clickhouse: ClickHouse,
  scope: Scope,
  { tags, ...filters }: LogFilters,
  { beforeId, size }: { beforeId?: string; size: number },
): Promise<PageRows<Log>> {
  const given = Object.entries(FILTERS).filter(
    ([name]) => filters[name as keyof typeof filters] !== undefined,
  )
  const tagged = tagFilter(tags)
  const conditions = [
    ...scopeConditions(scope),
    ...tagged.conditions,
    ...given.map(([, condition]) => condition),
  ]
  const stretches = stretchesOf(scope)
  const logs: Log[] = []
  let cursor = { before: scope.before, beforeId }
  let bytesLeft = MAX_PAGE_BYTES

  while (bytesLeft > 0 && logs.length < size && stretches.length > 0) {
    const rows = await clickhouse.select<ShippedLog>(
      `select * from (
         select *, sum(${ROW_BYTES}) over (order by ${NEWEST_FIRST} rows unbounded preceding) as page_bytes
         from (
           select ${COLUMN_LIST} from ${ROWS_TABLE}
           where ${[...conditions, ...(cursor.beforeId ? [BEFORE_CURSOR] : [])].join(' and ')}
           order by ${NEWEST_FIRST}
           limit {size:UInt32}
         )
       )
       where page_bytes - ${ROW_BYTES} < {bytesLeft:UInt32}
       order by page_bytes`,
      { ...filters, ...tagged.params, ...scopeParams(scope), ...stretches[0], ...cursor, size, bytesLeft },
    )
    // Copies of a row sort side by side. Skipping them here costs less than FINAL, which merges whole days.
    for (const row of rows) {
      if (row.id !== cursor.beforeId || row.created_at !== cursor.before) logs.push(toLog(row))
      cursor = { before: row.created_at, beforeId: row.id }
    }
    bytesLeft -= Number(rows.at(-1)?.page_bytes ?? 0)
    if (rows.length < size) stretches.shift()
  }
  return { rows: logs.slice(0, size), isFull: bytesLeft <= 0 }
}
