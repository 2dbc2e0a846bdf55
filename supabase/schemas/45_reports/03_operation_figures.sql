create function private.operation_figures(summaries private.log_summary[])
returns table (
  total bigint, failed bigint, success_rate numeric, retries bigint,
  avg_ms numeric, p50_ms numeric, p95_ms numeric, p99_ms numeric,
  retried bigint, final_success_rate numeric,
  counted_runs bigint, item_count bigint, items_per_run numeric, empty_runs bigint
)
language plpgsql immutable rows 1 set search_path = '' set plan_cache_mode = force_generic_plan as $$
declare
  merged numeric;
begin
  select
    coalesce(sum(s.total), 0), coalesce(sum(s.failed), 0), coalesce(sum(s.retries), 0),
    round(sum(s.duration_sum_ms) / nullif(sum(s.timed), 0), 2), sum(s.sketch),
    coalesce(sum(s.retried), 0), coalesce(sum(s.counted_runs), 0), coalesce(sum(s.item_count), 0), coalesce(sum(s.empty_runs), 0)
  into total, failed, retries, avg_ms, merged, retried, counted_runs, item_count, empty_runs
  from unnest(summaries) s;

  success_rate := private.success_rate(total - failed, total);
  final_success_rate := private.success_rate(total - failed, total - retried);
  items_per_run := round(item_count::numeric / nullif(counted_runs, 0), 2);
  p50_ms := private.sketch_percentile(merged, 0.50);
  p95_ms := private.sketch_percentile(merged, 0.95);
  p99_ms := private.sketch_percentile(merged, 0.99);
  return next;
end
$$;
comment on function private.operation_figures is 'Merges partial totals into the figures that every report line shows.';

revoke all on function private.operation_figures from public;
grant execute on function private.operation_figures to authenticated, service_role;
