create function public.report_totals(
  range_from timestamptz default null,
  range_to timestamptz default null,
  organization_id uuid default null,
  platform text default null,
  previous boolean default false,
  tags jsonb default null
) returns table (
  total bigint, failed bigint, success_rate numeric, retries bigint,
  avg_ms numeric, p50_ms numeric, p95_ms numeric, p99_ms numeric,
  retried bigint, final_success_rate numeric,
  counted_runs bigint, item_count bigint, items_per_run numeric, empty_runs bigint
)
language sql stable set search_path = '' set timezone = 'UTC' as $$
  select f.*
  from public.report_range(range_from, range_to, organization_id, tags) r
  cross join lateral (
    select r.range_from, r.range_to where not previous
    union all
    -- A range such as 1970 to 9999 is longer than all the time that Postgres has before it.
    select r.range_from - least(r.range_to - r.range_from, interval '100 years'), r.range_from where previous
  ) wanted
  cross join private.operation_figures(array(
    select s
    from private.log_summaries('operation', wanted.range_from, wanted.range_to, organization_id, platform, tags => tags) s
    -- By tag, a period that is partly archived has nothing to compare with.
    where tags is null or private.archived_until(wanted.range_from, wanted.range_to) is null
  )) f
$$;
comment on function public.report_totals is 'One line for all operations of a range, or of the equally long one before it.';

revoke all on function public.report_totals from public, anon;
grant execute on function public.report_totals to authenticated, service_role;
