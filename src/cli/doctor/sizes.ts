import type { Client } from 'pg'
import type { Finding, Level } from './finding.ts'

export interface TableSize {
  name: string
  /** Postgres's estimate. */
  rows: number
  /** With its indexes and partitions. */
  bytes: number
  indexBytes: number
}

export interface Budget {
  resource: 'Database' | 'Storage'
  setting: string
  usedBytes: number
  /** These are null when the budget is off. */
  budgetBytes: number | null
  percent: number | null
  level: Level | null
}

const TABLE_SIZES = `
  select format('%I.%I', s.schemaname, s.relname) as name, total.*
  from private.project_relations() r
  join pg_stat_all_tables s on s.relid = r.id
  cross join lateral (
    select coalesce(sum(greatest(p.n_live_tup, c.reltuples)), 0)::float as rows,
      coalesce(sum(pg_total_relation_size(c.oid)), 0)::float as bytes,
      coalesce(sum(pg_indexes_size(c.oid)), 0)::float as "indexBytes"
    from pg_class c join pg_stat_all_tables p on p.relid = c.oid
    where c.relkind <> 'p' and c.oid in (select r.id union select relid from pg_partition_tree(r.id))
  ) total
  where not r.is_partition
  order by total.bytes desc, name`

const BUDGETS = `
  select resource, setting, used_bytes::float as "usedBytes", budget_bytes::float as "budgetBytes", percent::float, level
  from private.budget_use()`

const WAYS_TO_SHRINK = {
  Database: 'Lower success_retention_days or failure_retention_days and run: reviewops archive run.',
  Storage: 'Lower screenshot_retention_days or archive_retention_days.',
}

export async function readTableSizes(db: Client): Promise<TableSize[]> {
  return (await db.query(TABLE_SIZES)).rows
}

export async function readBudgets(db: Client): Promise<Budget[]> {
  return (await db.query(BUDGETS)).rows
}

export function budgetFindings(budgets: Budget[]): Finding[] {
  return budgets.flatMap(({ resource, setting, percent, level }) => {
    if (!level) return []
    const remedy = `${WAYS_TO_SHRINK[resource]} If your plan has more room: reviewops settings set ${setting} <MB>`
    return [{ rule: 'budget', level, object: resource, problem: `is at ${percent}% of its budget`, remedy }]
  })
}
