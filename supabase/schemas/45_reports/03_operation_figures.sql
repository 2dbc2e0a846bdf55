create function private.operation_figures(summaries private.log_summary[])
returns table (
  total bigint, failed bigint, success_rate numeric, retries bigint,
  avg_ms numeric, p50_ms numeric, p95_ms numeric, p99_ms numeric
)
language plpgsql immutable rows 1 set search_path = '' set plan_cache_mode = force_generic_plan as $$
declare
  merged numeric;
begin
  select
    coalesce(sum(s.total), 0), coalesce(sum(s.failed), 0), coalesce(sum(s.retries), 0),
    round(sum(s.duration_sum_ms) / nullif(sum(s.timed), 0), 2), sum(s.sketch)
  into total, failed, retries, avg_ms, merged
  from unnest(summaries) s;

  success_rate := private.success_rate(total - failed, total);
  p50_ms := private.sketch_percentile(merged, 0.50);
  p95_ms := private.sketch_percentile(merged, 0.95);
  p99_ms := private.sketch_percentile(merged, 0.99);
  return next;
end
$$;
comment on function private.operation_figures is 'Merges partial totals into the figures that every report line shows.';

revoke all on function private.operation_figures from public;
grant execute on function private.operation_figures to authenticated, service_role;
