create function public.report_recent_yield(account_id uuid)
returns table (
  operation_type text, counted_runs bigint, item_count bigint, items_per_run numeric, empty_runs bigint, empty_fields json
)
language sql stable set search_path = '' as $$
  with recent as materialized (
    select l.operation_type, l.item_count, l.empty_fields
    from public.list_logs(account_id => account_id, status => 'SUCCESS', page_size => 100) l
  ),
  fields as (
    select r.operation_type, field, count(*) as runs from recent r, unnest(r.empty_fields) field group by 1, 2
  )
  select
    r.operation_type, count(*), sum(r.item_count), round(avg(r.item_count), 2), count(*) filter (where r.item_count = 0),
    (
      select coalesce(json_agg(json_build_object('field', f.field, 'runs', f.runs) order by f.runs desc, f.field), '[]')
      from fields f where f.operation_type = r.operation_type
    )
  from recent r
  where r.item_count is not null
  group by r.operation_type
  order by 2 desc, 1
$$;
comment on function public.report_recent_yield is 'What an account''s last 100 successes brought back, by operation.';

revoke all on function public.report_recent_yield from public, anon;
grant execute on function public.report_recent_yield to authenticated, service_role;
