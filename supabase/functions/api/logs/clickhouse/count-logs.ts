import type { ClickHouse } from '../../../_shared/clickhouse/connection.ts'
import { ROWS_TABLE } from '../../../_shared/clickhouse/tables.ts'
import type { Tags } from '../../../_shared/contract/tag-params.ts'
import { type Scope, scopeConditions, scopeParams, tagFilter } from './scope.ts'

/** The bucket that private.sketch_of gives a duration. With log2, since ClickHouse's log is approximate. */
export const SKETCH_BUCKET = `multiIf(
  isNull(execution_time_ms), -1,
  execution_time_ms = 0, 0,
  1 + toInt32(ceil(log2(greatest(assumeNotNull(execution_time_ms), 1)) / log2(1.019)))
)`

/** Each report's groups, as private.summarize_logs makes them. */
const GROUPS = {
  operations: { operation: 'operation_type', value: "''", bucket: SKETCH_BUCKET, only: [] },
  proxies: { operation: "''", value: "ifNull(proxy_used, '')", bucket: SKETCH_BUCKET, only: [] },
  errors: {
    operation: 'operation_type',
    value: "ifNull(error_type, 'UNKNOWN')",
    bucket: 'materialize(-1)',
    only: ["status = 'FAILED'"],
  },
  fields: {
    operation: 'operation_type',
    value: "arrayJoin(JSONExtract(ifNull(empty_fields, '[]'), 'Array(String)'))",
    bucket: 'materialize(-1)',
    only: ["status = 'SUCCESS'"],
  },
}

export type LogReport = keyof typeof GROUPS

/** The `limit` largest groups of a report, in the shape that private.finish_*_report takes. */
export function countLogs(
  clickhouse: ClickHouse,
  report: LogReport,
  scope: Scope,
  { platform, tags, limit }: { platform?: string; tags?: Tags; limit?: number },
): Promise<object[]> {
  const { operation, value, bucket, only } = GROUPS[report]
  const tagged = tagFilter(tags)
  const conditions = [...scopeConditions(scope), ...tagged.conditions, ...only]
  if (platform !== undefined) conditions.push('platform = {platform:String}')
  const query = `
    select
      operation as operation_type, value,
      sum(size) as total, sum(failures) as failed, sum(retry_sum) as retries,
      sumIf(size, bucket >= 0) as timed, sum(duration_sum) as duration_sum_ms,
      sum(retried_size) as retried, sum(counted_size) as counted_runs,
      sum(item_sum) as item_count, sum(empty_size) as empty_runs,
      groupArrayIf([bucket, toInt64(size)], bucket >= 0) as buckets,
      count() over () as group_count, sum(failed) over () as all_failed
    from (
      select
        ${operation} as operation, ${value} as value, ${bucket} as bucket,
        count() as size, countIf(status = 'FAILED') as failures, sum(retry_count) as retry_sum,
        ifNull(sum(execution_time_ms), 0) as duration_sum,
        countIf(status = 'FAILED' and will_retry) as retried_size,
        countIf(status = 'SUCCESS' and isNotNull(item_count)) as counted_size,
        ifNull(sumIf(item_count, status = 'SUCCESS'), 0) as item_sum,
        countIf(status = 'SUCCESS' and ifNull(item_count = 0, 0)) as empty_size
      from ${ROWS_TABLE} final
      where ${conditions.join(' and ')}
      group by operation, value, bucket
    )
    group by operation, value
    order by total desc, operation, value
    ${limit === undefined ? '' : 'limit {limit:UInt32}'}`
  return clickhouse.select(query, { ...scopeParams(scope), ...tagged.params, platform, limit })
}
