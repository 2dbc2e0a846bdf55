create view private.log_rollups with (security_invoker = true) as
select
  r.dimension, r.grain, r.starts_at, r.platform, r.operation_type, r.value,
  sum(r.total)::bigint as total, sum(r.failed)::bigint as failed, sum(r.retries)::bigint as retries,
  sum(r.timed)::bigint as timed, sum(r.duration_sum_ms)::bigint as duration_sum_ms, sum(r.sketch) as sketch,
  sum(r.counted_runs)::bigint as counted_runs, sum(r.empty_runs)::bigint as empty_runs,
  sum(r.item_count)::bigint as item_count, sum(r.retried)::bigint as retried
from (
  select * from private.folded_rollups f where f.owner = private.whole_fleet()
  union all
  select * from private.rollups_of(
    private.whole_fleet(),
    array(select unnest(u.entries) from private.unfolded_logs u where u.owner = private.whole_fleet()),
    private.rollup_levels()
  )
) r
group by r.dimension, r.grain, r.starts_at, r.platform, r.operation_type, r.value;
comment on view private.log_rollups is 'The fleet''s totals, folded or not. They equal a recount of all that was ever stored.';

grant select on private.log_rollups to authenticated, service_role;
