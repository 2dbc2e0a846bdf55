import type pg from 'pg'
import { figure } from './benchmark.ts'

export interface Sizes {
  indexToTable: number
  bytesPerRow: { table: number; indexes: number; rollups: number }
}

/** All that rollups take on disk, as SQL. */
export const ROLLUP_BYTES = `(pg_total_relation_size('private.folded_rollups') + pg_total_relation_size('private.unfolded_logs')
  + pg_total_relation_size('private.organization_days'))::float8`

/** The log's size on disk, as ingest left it: nothing is rebuilt first. */
export async function measureSizes(db: pg.Client): Promise<Sizes> {
  const { rows } = await db.query(`select
    sum(pg_table_size(relid))::float8 as table, sum(pg_indexes_size(relid))::float8 as indexes,
    ${ROLLUP_BYTES} as rollups,
    (select sum(total)::float8 from private.log_rollups where dimension = 'operation' and grain = '0') as logs
    from pg_partition_tree('public.operation_logs')`)
  const { table, indexes, rollups, logs } = rows[0]
  return {
    indexToTable: figure(indexes / table),
    bytesPerRow: {
      table: figure(table / logs),
      indexes: figure(indexes / logs),
      rollups: figure(rollups / logs),
    },
  }
}
