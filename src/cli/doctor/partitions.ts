import type { Client } from 'pg'
import type { Finding } from './finding.ts'

/** Maintenance keeps two months ahead, so a missing next month means that it has not run for a month. */
const NOT_MADE = `
  select to_char(month, 'YYYY-MM') as month
  from generate_series(0, 1) ahead,
    lateral (select (date_trunc('month', now() at time zone 'UTC') + ahead * interval '1 month')::date as month) coming
  where not exists (select from private.log_partitions p where p.month = coming.month)`

const LOST = `
  select format('partitions.%I', p.table_name) as name from private.log_partitions p
  where p.state in ('open', 'sealed') and not exists (
    select from pg_partition_tree('public.operation_logs') tree
    where tree.relid = to_regclass(format('partitions.%I', p.table_name))
  )
  order by 1`

export async function partitionFindings(db: Client): Promise<Finding[]> {
  const notMade = await db.query(NOT_MADE)
  const lost = await db.query(LOST)
  return [
    ...notMade.rows.map(
      ({ month }): Finding => ({
        rule: 'partition_missing',
        level: 'warning',
        object: `The log of ${month}`,
        problem: 'has no partitions, so ingest will have to make them',
        remedy: 'select private.create_coming_partitions();',
      }),
    ),
    ...lost.rows.map(
      ({ name }): Finding => ({
        rule: 'partition_lost',
        level: 'error',
        object: name,
        problem:
          'was dropped or detached without being archived, so its month can be neither read nor written',
        remedy: 'Attach it again if it was detached; or else restore it from a backup, or create it empty.',
      }),
    ),
  ]
}
