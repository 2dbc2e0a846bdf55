create function public.report_fields(
  range_from timestamptz default null,
  range_to timestamptz default null,
  organization_id uuid default null,
  platform text default null,
  page_size integer default 100,
  tags jsonb default null
) returns table (operation_type text, field text, runs bigint)
language plpgsql stable set search_path = '' as $$
begin
  return query
  select s.operation_type, s.value, sum(s.total)::bigint
  from private.log_summaries('field', range_from, range_to, organization_id, platform, tags => tags) s
  group by s.operation_type, s.value
  order by 3 desc, s.operation_type collate "C", s.value collate "C"
  limit page_size;
end
$$;
comment on function public.report_fields is 'Fields that were empty in every item of a successful run, and in how many runs, commonest first.';

revoke all on function public.report_fields from public, anon;
grant execute on function public.report_fields to authenticated, service_role;
