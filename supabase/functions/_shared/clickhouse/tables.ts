import { type ColumnType, type LogColumn, logColumns } from '../contract/log-columns.ts'
import type { ClickHouse } from './connection.ts'

/** A row that is sent twice stays here twice until its parts merge. */
export const ROWS_TABLE = 'operation_log_rows'
/** The same rows, each once. */
const LOGS_VIEW = 'operation_logs'

const SHARD_TABLE = `${ROWS_TABLE}_local`
const FORMAT_VERSION = 1

const TYPES: Record<ColumnType, [type: string, codec: string]> = {
  time: ["DateTime64(6, 'UTC')", 'Delta, ZSTD'],
  uuid: ['UUID', 'ZSTD'],
  text: ['String', 'ZSTD'],
  // As text: the JSON type would drop nulls and rewrite keys that hold a dot.
  json: ['String', 'ZSTD'],
  integer: ['Int32', 'T64, LZ4'],
  boolean: ['Bool', 'LZ4'],
}

/** Where a column's own values allow a smaller or faster form than its type's. */
const TUNED: Record<string, string> = {
  status: "Enum8('SUCCESS' = 1, 'FAILED' = 2)",
  id: 'UUID',
  auth_type_detected: 'LowCardinality(Nullable(String)) codec(ZSTD)',
  platform: 'LowCardinality(String) codec(ZSTD)',
  operation_type: 'LowCardinality(String) codec(ZSTD)',
  proxy_used: 'LowCardinality(Nullable(String)) codec(ZSTD)',
  error_type: 'LowCardinality(Nullable(String)) codec(ZSTD)',
  user_agent: 'LowCardinality(Nullable(String)) codec(ZSTD)',
}

function definitionOf({ name, type, notNull, default: absent }: LogColumn): string {
  const [base, codec] = TYPES[type]
  const fallback = absent ? ` default ${absent}` : ''
  return TUNED[name] ?? `${notNull ? base : `Nullable(${base})`}${fallback} codec(${codec})`
}

/** The columns of public.operation_logs, in the order of private.shipping_lines. */
export const COLUMNS = logColumns([
  ...(['createdAt', 'status', 'id', 'organizationId', 'accountId', 'executionTimeMs', 'retryCount'] as const),
  ...(['authTypeDetected', 'sessionRefreshed', 'platform'] as const),
])

export const LOG_COLUMNS = Object.fromEntries(COLUMNS.map((column) => [column.name, definitionOf(column)]))

export const COLUMN_LIST = Object.keys(LOG_COLUMNS).join(', ')

/** An INSERT whose data is a JSON array a line, with values in the order of `columns`. */
export function insertStatement(columns: string[] = Object.keys(LOG_COLUMNS)): string {
  return `insert into ${ROWS_TABLE} (${columns.join(', ')}) format JSONCompactEachRow`
}

// The day comes first, so that finished days never overlap and FINAL has nothing to merge in them.
const STORAGE = `partition by toYYYYMM(created_at)
primary key (toDate(created_at), status, organization_id)
order by (toDate(created_at), status, organization_id, created_at, id)
settings fsync_after_insert = 1, fsync_part_directory = 1`

/** What a table says of itself, in its comment. */
export interface TableLabel {
  formatVersion: number
  /** New with each table, which tells Postgres to ship everything again. */
  id: string
  cluster?: string
}

function onCluster(cluster: string | undefined): string {
  if (cluster === undefined) return ''
  if (!/^[\w{}-]+$/.test(cluster)) throw new Error(`"${cluster}" is not the name of a ClickHouse cluster.`)
  return ` on cluster '${cluster}'`
}

function viewDefinition(on: string): string {
  return `${LOGS_VIEW}${on} as select * from ${ROWS_TABLE} final`
}

/** The statements that make the tables: on one node, or replicated and sharded across `cluster`. */
export function tableDefinitions(cluster?: string): string[] {
  const label: TableLabel = { formatVersion: FORMAT_VERSION, id: crypto.randomUUID(), cluster }
  const comment = `comment '${JSON.stringify(label)}'`
  const on = onCluster(cluster)
  const columns = Object.entries(LOG_COLUMNS).map(([name, type]) => `  ${name} ${type}`)
  const create = (table: string, ...clauses: string[]): string =>
    [`create table if not exists ${table}${on} (`, columns.join(',\n'), ')', ...clauses].join('\n')
  const view = `create view if not exists ${viewDefinition(on)}`

  if (cluster === undefined)
    return [create(ROWS_TABLE, 'engine = ReplacingMergeTree', STORAGE, comment), view]
  const keeperPath = `/clickhouse/tables/{shard}/{database}/${SHARD_TABLE}`
  return [
    create(SHARD_TABLE, `engine = ReplicatedReplacingMergeTree('${keeperPath}', '{replica}')`, STORAGE),
    // By id: copies of a row meet on one shard, and a large organization spreads over all.
    create(
      ROWS_TABLE,
      `engine = Distributed('${cluster}', currentDatabase(), ${SHARD_TABLE}, cityHash64(id))`,
      comment,
    ),
    view,
  ]
}

function parseLabel(comment: string): TableLabel {
  const label: TableLabel | undefined = comment.startsWith('{"formatVersion"')
    ? JSON.parse(comment)
    : undefined
  if (!label) throw new Error(`ClickHouse has a table ${ROWS_TABLE} that ReviewOps did not make.`)
  if (label.formatVersion !== FORMAT_VERSION) {
    throw new Error(
      `The ClickHouse tables have format ${label.formatVersion}; this code knows ${FORMAT_VERSION}.`,
    )
  }
  return label
}

/** The label of the tables, or undefined while any is missing. */
export async function findTables(clickhouse: ClickHouse): Promise<TableLabel | undefined> {
  const tables = await clickhouse.select<{ name: string; comment: string }>(
    'select name, comment from system.tables where database = currentDatabase() and name in {names:Array(String)}',
    { names: [ROWS_TABLE, LOGS_VIEW] },
  )
  const rows = tables.find((table) => table.name === ROWS_TABLE)
  const label = rows && parseLabel(rows.comment)
  return tables.length === 2 ? label : undefined
}

/** Gives tables from an earlier release the columns that the log has gained since. No row is rewritten. */
export async function addMissingColumns(clickhouse: ClickHouse, { cluster }: TableLabel): Promise<void> {
  // The view is changed last, so it has a column only once every table does.
  const present = await clickhouse.select<{ name: string }>(
    'select name from system.columns where database = currentDatabase() and table = {view:String}',
    { view: LOGS_VIEW },
  )
  const additions = Object.entries(LOG_COLUMNS)
    .filter(([name]) => !present.some((column) => column.name === name))
    .map(([name, definition]) => `add column if not exists ${name} ${definition}`)
  if (additions.length === 0) return
  const on = onCluster(cluster)
  for (const table of cluster ? [SHARD_TABLE, ROWS_TABLE] : [ROWS_TABLE]) {
    await clickhouse.run(`alter table ${table}${on} ${additions.join(', ')}`)
  }
  await clickhouse.run(`create or replace view ${viewDefinition(on)}`)
}

/** Makes the tables and columns that are missing. */
export async function createTables(clickhouse: ClickHouse, cluster?: string): Promise<TableLabel> {
  const existing = await findTables(clickhouse)
  if (existing && existing.cluster !== cluster) {
    const layout = existing.cluster ? `the cluster ${existing.cluster}` : 'one node'
    throw new Error(`This database has the tables for ${layout}. Use another database for another layout.`)
  }
  for (const statement of tableDefinitions(cluster)) await clickhouse.run(statement)
  const tables = (await findTables(clickhouse)) as TableLabel
  await addMissingColumns(clickhouse, tables)
  return tables
}

/** `month` is its first day, as 2026-01-01. */
export function dropMonth(clickhouse: ClickHouse, { cluster }: TableLabel, month: string): Promise<void> {
  const table = cluster ? SHARD_TABLE + onCluster(cluster) : ROWS_TABLE
  return clickhouse.run(`alter table ${table} drop partition ${Number(month.slice(0, 7).replace('-', ''))}`)
}
