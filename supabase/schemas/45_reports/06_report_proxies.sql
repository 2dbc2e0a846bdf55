create function public.report_proxies(
  range_from timestamptz default null,
  range_to timestamptz default null,
  organization_id uuid default null,
  platform text default null,
  page_size integer default 100,
  tags jsonb default null
) returns table (
  proxy_used text,
  total bigint, failed bigint, success_rate numeric, retries bigint,
  avg_ms numeric, p50_ms numeric, p95_ms numeric, p99_ms numeric,
  success_rate_low numeric, success_rate_high numeric, proxy_count bigint,
  retried bigint, final_success_rate numeric,
  counted_runs bigint, item_count bigint, items_per_run numeric, empty_runs bigint
)
language sql stable set search_path = '' as $$
  select
    nullif(g.value, ''), f.total, f.failed, f.success_rate, f.retries, f.avg_ms, f.p50_ms, f.p95_ms, f.p99_ms,
    w.low, w.high, g.proxy_count,
    f.retried, f.final_success_rate, f.counted_runs, f.item_count, f.items_per_run, f.empty_runs
  from (
    -- Rotating proxies have no end, so only the busiest are compared.
    select s.value, array_agg(s) as summaries, count(*) over () as proxy_count
    from private.log_summaries('proxy', range_from, range_to, organization_id, platform, tags => tags) s
    group by s.value
    order by sum(s.total) desc, s.value collate "C"
    limit page_size
  ) g
  cross join private.operation_figures(g.summaries) f
  cross join private.wilson_interval(f.total - f.failed, f.total) w
  order by w.low desc, f.total desc, g.value collate "C"
$$;
comment on function public.report_proxies is 'Proxies, best first by the low end of their success rate, so that 1 of 1 does not beat 980 of 1,000. A null proxy is a direct connection.';

revoke all on function public.report_proxies from public, anon;
grant execute on function public.report_proxies to authenticated, service_role;
