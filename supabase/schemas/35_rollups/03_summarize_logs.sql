create type private.log_summary as (
  organization_id uuid,
  starts_at timestamptz,
  platform text,
  operation_type text,
  value text,
  total bigint,
  failed bigint,
  retries bigint,
  timed bigint,
  duration_sum_ms bigint,
  sketch numeric,
  -- Null in the organizations' rollups that were written before entries had these.
  counted_runs bigint,
  empty_runs bigint,
  item_count bigint,
  retried bigint
);

create function private.summarize_logs(
  dimension private.rollup_dimension,
  range_from timestamptz,
  range_to timestamptz,
  organizations uuid[] default null,
  platform text default null,
  step interval default null,
  status public.operation_status default null,
  itemized boolean default false,
  tags jsonb default null
) returns setof private.log_summary
language plpgsql stable set search_path = '' set plan_cache_mode = force_custom_plan set jit = off set work_mem = '64MB' as $$
#variable_conflict use_variable
begin
  return query
  with chosen as not materialized (
    select
      case when itemized then l.organization_id end as organization_key,
      case when step is not null then date_bin(step, l.created_at, '2000-01-01Z') end as step_key,
      case when itemized then l.platform end as platform_key,
      l.*
    from public.operation_logs l
    where l.created_at >= range_from and l.created_at < range_to
      and (organizations is null or l.organization_id = any (organizations)
        and l.created_hour >= date_bin('1 hour', range_from, '2000-01-01Z') and l.created_hour < range_to)
      and (platform is null or l.platform = platform)
      and (status is null or l.status = status)
      and (tags is null or l.tags @> tags)
  )
  select
    l.organization_key, l.step_key, l.platform_key,
    case when dimension = 'proxy' then '' else l.operation_type end,
    case dimension
      when 'proxy' then coalesce(l.proxy_used, '')
      when 'error' then coalesce(l.error_type, 'UNKNOWN')
      else ''
    end,
    count(*),
    count(*) filter (where l.status = 'FAILED'),
    sum(l.retry_count),
    count(l.execution_time_ms),
    coalesce(sum(l.execution_time_ms), 0),
    case when dimension = 'error' then 0 else private.sketch_of(array_agg(l.execution_time_ms)) end,
    count(l.item_count) filter (where l.status = 'SUCCESS'),
    count(*) filter (where l.status = 'SUCCESS' and l.item_count = 0),
    coalesce(sum(l.item_count) filter (where l.status = 'SUCCESS'), 0),
    count(*) filter (where l.status = 'FAILED' and l.will_retry)
  from chosen l
  where dimension <> 'field' and (dimension <> 'error' or l.status = 'FAILED')
  group by 1, 2, 3, 4, 5
  union all
  select l.organization_key, l.step_key, l.platform_key, l.operation_type, field, count(*), 0, 0, 0, 0, 0, 0, 0, 0, 0
  from chosen l, unnest(l.empty_fields) field
  where dimension = 'field' and l.status = 'SUCCESS' and l.empty_fields is not null
  group by 1, 2, 3, 4, 5;
end
$$;
comment on function private.summarize_logs is 'Counts raw rows into the shape of a rollup: by step when one is given, and by organization and platform when itemized.';

revoke all on function private.summarize_logs from public;
grant execute on function private.summarize_logs to authenticated, service_role;
