create function public.report_operations(
  range_from timestamptz default null,
  range_to timestamptz default null,
  organization_id uuid default null,
  platform text default null,
  tags jsonb default null
) returns table (
  operation_type text,
  total bigint, failed bigint, success_rate numeric, retries bigint,
  avg_ms numeric, p50_ms numeric, p95_ms numeric, p99_ms numeric,
  retried bigint, final_success_rate numeric,
  counted_runs bigint, item_count bigint, items_per_run numeric, empty_runs bigint
)
language sql stable set search_path = '' as $$
  select g.operation_type, f.*
  from (
    select s.operation_type, array_agg(s) as summaries
    from private.log_summaries('operation', range_from, range_to, organization_id, platform, tags => tags) s
    group by s.operation_type
  ) g
  cross join private.operation_figures(g.summaries) f
  order by f.failed desc, f.total desc, g.operation_type
$$;
comment on function public.report_operations is 'Which operation fails most, how long each takes, and what it brings back.';

revoke all on function public.report_operations from public, anon;
grant execute on function public.report_operations to authenticated, service_role;
