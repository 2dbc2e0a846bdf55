import type { Client } from 'pg'
import { count, duration } from '../terminal/format.ts'
import type { Finding } from './finding.ts'

const STATISTICS_SCHEMA = `
  select extnamespace::regnamespace::text as name from pg_extension where extname = 'pg_stat_statements'`

/** Only queries: other statements are kept with their literals, which may be secrets. */
function slowQueries(schema: string): string {
  return String.raw`
    select left(regexp_replace(btrim(query), '\s+', ' ', 'g'), 200) as query, calls::float, mean_exec_time as mean
    from ${schema}.pg_stat_statements
    where dbid = (select oid from pg_database where datname = current_database())
      and mean_exec_time >= $1 and query ~* '^[\s(]*(select|with|insert|update|delete|merge)\M'
    order by total_exec_time desc limit 10`
}

/** A partitioned index is used if any of its parts is. One that guards a constraint needs no reader. */
const UNUSED_INDEXES = `
  select format('%I.%I', n.nspname, c.relname) as name, pg_size_pretty(part.bytes) as size
  from private.project_relations() r
  join pg_index i on i.indrelid = r.id
  join pg_class c on c.oid = i.indexrelid
  join pg_namespace n on n.oid = c.relnamespace
  cross join lateral (
    select sum(s.idx_scan) as scans, sum(pg_relation_size(s.indexrelid)) as bytes from pg_stat_all_indexes s
    where s.indexrelid in (select c.oid union select relid from pg_partition_tree(c.oid))
  ) part
  where not r.is_partition and not i.indisunique and not i.indisexclusion and part.scans = 0 and part.bytes >= 1024 * 1024
    and not exists (select from pg_constraint k where k.conrelid = r.id and k.contype = 'f' and i.indkey[0] = any (k.conkey))
  order by part.bytes desc`

export async function slowQueryFindings(db: Client, slowMs: number): Promise<Finding[]> {
  const [schema] = (await db.query(STATISTICS_SCHEMA)).rows
  if (!schema) {
    const remedy = 'create extension pg_stat_statements with schema extensions;'
    return [
      {
        rule: 'slow_queries_not_checked',
        level: 'note',
        object: 'pg_stat_statements',
        problem: 'is not installed',
        remedy,
      },
    ]
  }
  const { rows } = await db.query(slowQueries(schema.name), [slowMs])
  return rows.map(({ query, calls, mean }) => ({
    rule: 'slow_query',
    level: 'warning',
    object: query,
    problem: `takes ${duration(mean)} on average (calls: ${count(calls)})`,
    remedy: `Run it under explain (analyze, buffers), then narrow it or add an index. To measure afresh: select ${schema.name}.pg_stat_statements_reset();`,
  }))
}

export async function unusedIndexFindings(db: Client): Promise<Finding[]> {
  const { rows } = await db.query(UNUSED_INDEXES)
  return rows.map(({ name, size }) => ({
    rule: 'unused_index',
    level: 'note',
    object: name,
    problem: `takes ${size} and has not been read since the statistics were reset`,
    remedy: 'If no rare query or read replica needs it, remove it from supabase/schemas and migrate.',
  }))
}
