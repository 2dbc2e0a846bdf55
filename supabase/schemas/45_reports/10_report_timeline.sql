create function public.report_timeline(
  range_from timestamptz default null,
  range_to timestamptz default null,
  organization_id uuid default null,
  platform text default null,
  tags jsonb default null
) returns table (
  starts_at timestamptz, step_seconds integer,
  total bigint, failed bigint, success_rate numeric, retries bigint,
  avg_ms numeric, p50_ms numeric, p95_ms numeric, p99_ms numeric,
  retried bigint, final_success_rate numeric,
  counted_runs bigint, item_count bigint, items_per_run numeric, empty_runs bigint
)
language sql stable set search_path = '' as $$
  with chosen as (
    -- The finest step that the rollups have and a chart can show.
    select coalesce(min(g), '1 day') as step
    from public.report_range(range_from, range_to, organization_id, tags) r,
      unnest(private.rollup_grains('operation', r.range_from)) g
    where r.range_to - r.range_from <= 200 * g and g <= '1 hour'
      and r.grain <> 'day' and (r.grain = 'exact' or g >= '1 hour')
  )
  select g.starts_at, extract(epoch from g.step)::integer, f.*
  from (
    select s.starts_at, c.step, array_agg(s) as summaries
    from chosen c, private.log_summaries('operation', range_from, range_to, organization_id, platform, c.step, tags) s
    group by s.starts_at, c.step
  ) g
  cross join private.operation_figures(g.summaries) f
  order by g.starts_at
$$;
comment on function public.report_timeline is 'The figures over time, oldest first. Steps with no operations are left out.';

revoke all on function public.report_timeline from public, anon;
grant execute on function public.report_timeline to authenticated, service_role;
