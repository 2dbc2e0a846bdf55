create function public.report_errors(
  range_from timestamptz default null,
  range_to timestamptz default null,
  organization_id uuid default null,
  platform text default null,
  page_size integer default 100,
  tags jsonb default null
) returns table (operation_type text, error_type text, failed bigint, share numeric, retried bigint)
language sql stable set search_path = '' as $$
  select
    s.operation_type, s.value, sum(s.failed)::bigint, private.success_rate(sum(s.failed), sum(sum(s.failed)) over ()),
    coalesce(sum(s.retried), 0)::bigint
  from private.log_summaries('error', range_from, range_to, organization_id, platform, tags => tags) s
  group by s.operation_type, s.value
  order by 3 desc, s.operation_type collate "C", s.value collate "C"
  limit page_size
$$;
comment on function public.report_errors is 'Failures by operation and error type, commonest first, each with its share of all failures.';

revoke all on function public.report_errors from public, anon;
grant execute on function public.report_errors to authenticated, service_role;
