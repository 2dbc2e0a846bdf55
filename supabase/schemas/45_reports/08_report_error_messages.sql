create function public.report_error_messages(
  range_from timestamptz default null,
  range_to timestamptz default null,
  organization_id uuid default null,
  platform text default null,
  account_id uuid default null,
  sample_size integer default 1000,
  tags jsonb default null
) returns table (
  operation_type text, error_type text, pattern text, example text, failed bigint, sampled bigint, last_seen_at timestamptz
)
language sql stable set search_path = '' as $$
  select
    l.operation_type, coalesce(l.error_type, 'UNKNOWN'), private.error_pattern(l.error_message),
    (array_agg(l.error_message order by l.created_at desc))[1],
    count(*), (sum(count(*)) over ())::bigint, max(l.created_at)
  from public.list_logs(
    organization_id, account_id, platform, status => 'FAILED',
    range_from => range_from, range_to => range_to, page_size => sample_size, tags => tags
  ) l
  group by 1, 2, 3
  order by 5 desc, 7 desc
  limit 50
$$;
comment on function public.report_error_messages is 'The commonest messages among the newest failures, grouped by pattern. Rollups hold no text, so this is a sample.';

revoke all on function public.report_error_messages from public, anon;
grant execute on function public.report_error_messages to authenticated, service_role;
