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
  with cells as materialized (
    -- The one pass over the entries. Every dimension and grain then merges these few rows.
    select
      date_bin('10 minutes', s.created_at, '2000-01-01Z') as starts_at, s.platform, s.operation_type,
      case when by_proxy then coalesce(s.proxy_used, '') else '' end as proxy,
      case when s.status = 'FAILED' then coalesce(s.error_type, 'UNKNOWN') end as error_type,
      case when s.status = 'SUCCESS' then s.empty_fields end as empty_fields,
      count(*) as total, sum(s.retry_count) as retries,
      count(s.execution_time_ms) as timed, sum(s.execution_time_ms) as duration_sum_ms,
      -- As sketch_of, whose call would cost more than a small cell's entries.
      sum(('1e' || 12 * case
        when s.execution_time_ms = 0 then 0 else 1 + ceil(ln(s.execution_time_ms::float8) / ln(1.019::float8))::integer
      end)::numeric) as sketch,
      count(s.item_count) as counted_runs, count(*) filter (where s.item_count = 0) as empty_runs,
      sum(s.item_count) as item_count, count(*) filter (where s.will_retry) as retried
    from unnest(stored) s
    group by 1, 2, 3, 4, 5, 6
  ),
  finest as (
    select
      d.dimension, date_bin(d.grain, c.starts_at, '2000-01-01Z') as starts_at, c.platform, d.operation_type, d.value,
      sum(c.total) as total, sum(c.total) filter (where c.error_type is not null) as failed, sum(c.retries) as retries,
      sum(c.timed) as timed, sum(c.duration_sum_ms) as duration_sum_ms, sum(c.sketch) filter (where d.dimension <> 'error') as sketch,
      sum(c.counted_runs) filter (where c.error_type is null) as counted_runs,
      sum(c.empty_runs) filter (where c.error_type is null) as empty_runs,
      sum(c.item_count) filter (where c.error_type is null) as item_count,
      sum(c.retried) filter (where c.error_type is not null) as retried
    from cells c
    cross join lateral (values
      ('operation'::private.rollup_dimension, interval '10 minutes', c.operation_type, ''),
      ('proxy', '1 hour', '', c.proxy),
      ('error', '1 hour', c.operation_type, c.error_type)
    ) d (dimension, grain, operation_type, value)
    where d.value is not null and d.dimension = any (dimensions)
    group by 1, 2, 3, 4, 5
    union all
    select 'field', date_bin('1 hour', c.starts_at, '2000-01-01Z'), c.platform, c.operation_type, field, sum(c.total), 0, 0, 0, 0, 0, 0, 0, 0, 0
    from cells c, unnest(c.empty_fields) field
    where c.empty_fields is not null and 'field' = any (dimensions)
    group by 2, 3, 4, 5
  )
  select
    f.dimension, l.grain,
    case when l.grain = '0' then '-infinity' else date_bin(l.grain, f.starts_at, '2000-01-01Z') end,
    f.platform, f.operation_type, f.value,
    sum(f.total)::bigint, coalesce(sum(f.failed), 0)::bigint, sum(f.retries)::bigint,
    sum(f.timed)::bigint, coalesce(sum(f.duration_sum_ms), 0)::bigint, coalesce(sum(f.sketch), 0),
    coalesce(sum(f.counted_runs), 0)::bigint, coalesce(sum(f.empty_runs), 0)::bigint,
    coalesce(sum(f.item_count), 0)::bigint, coalesce(sum(f.retried), 0)::bigint, owner
  from finest f
  join unnest(levels) l on l.dimension = f.dimension
  group by 1, 2, 3, 4, 5, 6;
end
$$;
comment on function private.rollups_of is 'What these entries add to an owner''s rollups at these levels.';

revoke all on function private.rollup_levels, private.rollups_of from public;
grant execute on function private.rollup_levels, private.rollups_of to authenticated, service_role;
