create type private.rollup_level as (dimension private.rollup_dimension, grain interval);

create function private.rollup_levels(finest interval default '0', coarsest interval default '5 days')
returns private.rollup_level[]
language plpgsql stable set search_path = '' as $$
begin
  return array(
    select (dimension, grain)::private.rollup_level
    from unnest(enum_range(null::private.rollup_dimension)) dimension,
      unnest(private.rollup_grains(dimension) || interval '0') grain
    -- Proxies and fields get no all-time counter, since callers name them and could grow it without end.
    where grain between finest and coarsest and (grain <> '0' or dimension in ('operation', 'error'))
  );
end
$$;
comment on function private.rollup_levels is 'Each dimension with each of its grains between these two. By default, all that the fleet has.';

create function private.rollups_of(owner uuid, stored private.stored_log[], levels private.rollup_level[])
returns setof private.folded_rollups
-- The planner takes these groups for nearly unique, and would sort by text instead of hashing.
language plpgsql stable set search_path = '' set plan_cache_mode = force_generic_plan set enable_sort = off set work_mem = '64MB' as $$
declare
  dimensions constant private.rollup_dimension[] := array(select l.dimension from unnest(levels) l);
  by_proxy constant boolean := 'proxy' = any (dimensions);
begin
  return query
  with entries as not materialized (
    -- In "from", unnest would first copy them all, each time.
    select (e).* from (select unnest(stored)) entry (e)
  ),
  finest as (
    -- Each dimension at its finest grain. Coarser grains then merge these few rows.
    select
      case grouping(s.proxy) when 0 then 'proxy' else 'operation' end::private.rollup_dimension as dimension,
      coalesce(s.ten_minutes, s.hour) as starts_at, s.platform,
      coalesce(s.operation_type, '') as operation_type, coalesce(s.proxy, '') as value,
      count(*) as total, count(*) filter (where s.has_failed) as failed, sum(s.retry_count) as retries,
      count(s.execution_time_ms) as timed, sum(s.execution_time_ms) as duration_sum_ms, sum(s.sketch) as sketch,
      count(s.item_count) as counted_runs, count(*) filter (where s.item_count = 0) as empty_runs,
      sum(s.item_count) as item_count, count(*) filter (where s.has_failed and s.will_retry) as retried
    from (
      select
        date_bin('10 minutes', s.created_at, '2000-01-01Z') as ten_minutes, date_bin('1 hour', s.created_at, '2000-01-01Z') as hour,
        s.platform, s.operation_type, case when by_proxy then coalesce(s.proxy_used, '') end as proxy,
        s.status = 'FAILED' as has_failed, s.retry_count, s.will_retry, s.execution_time_ms,
        case when s.status = 'SUCCESS' then s.item_count end as item_count,
        -- As sketch_of, whose call would cost more than a small group's entries.
        ('1e' || 12 * case
          when s.execution_time_ms = 0 then 0 else 1 + ceil(ln(s.execution_time_ms::float8) / ln(1.019::float8))::integer
        end)::numeric as sketch
      from entries s
      where dimensions && '{operation, proxy}'
      offset 0 -- worked out once for both sets
    ) s
    group by grouping sets ((s.ten_minutes, s.platform, s.operation_type), (s.hour, s.platform, s.proxy))
    union all
    select
      'error', date_bin('1 hour', s.created_at, '2000-01-01Z'), s.platform, s.operation_type, coalesce(s.error_type, 'UNKNOWN'),
      count(*), count(*), sum(s.retry_count), count(s.execution_time_ms), sum(s.execution_time_ms), 0,
      0, 0, 0, count(*) filter (where s.will_retry)
    from entries s
    where 'error' = any (dimensions) and s.status = 'FAILED'
    group by 2, 3, 4, 5
    union all
    select 'field', date_bin('1 hour', s.created_at, '2000-01-01Z'), s.platform, s.operation_type, field, count(*), 0, 0, 0, 0, 0, 0, 0, 0, 0
    from entries s, unnest(s.empty_fields) field
    where 'field' = any (dimensions) and s.status = 'SUCCESS' and s.empty_fields is not null
    group by 2, 3, 4, 5
  )
  select
    f.dimension, l.grain,
    case when l.grain = '0' then '-infinity' else date_bin(l.grain, f.starts_at, '2000-01-01Z') end,
    f.platform, f.operation_type, f.value,
    sum(f.total)::bigint, sum(f.failed)::bigint, sum(f.retries)::bigint,
    sum(f.timed)::bigint, coalesce(sum(f.duration_sum_ms), 0)::bigint, coalesce(sum(f.sketch), 0),
    sum(f.counted_runs)::bigint, sum(f.empty_runs)::bigint,
    coalesce(sum(f.item_count), 0)::bigint, sum(f.retried)::bigint, owner
  from finest f
  join unnest(levels) l on l.dimension = f.dimension
  group by 1, 2, 3, 4, 5, 6;
end
$$;
comment on function private.rollups_of is 'What these entries add to an owner''s rollups at these levels.';

revoke all on function private.rollup_levels, private.rollups_of from public;
grant execute on function private.rollup_levels, private.rollups_of to authenticated, service_role;
