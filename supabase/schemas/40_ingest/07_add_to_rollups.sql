create function private.rollups_of(stored private.stored_log[]) returns setof private.log_rollups
-- The planner takes these groups for nearly unique, and would sort by text four times instead of hashing.
language plpgsql stable set search_path = '' set enable_sort = off as $$
begin
  return query
  with finest as (
    -- Each dimension at its finest grain. Coarser grains then merge these few rows.
    select
      'operation'::private.rollup_dimension as dimension, date_bin('10 minutes', s.created_at, '2000-01-01Z') as starts_at,
      s.platform, s.operation_type, '' as value,
      count(*) as total, count(*) filter (where s.status = 'FAILED') as failed, sum(s.retry_count) as retries,
      count(s.execution_time_ms) as timed, sum(s.execution_time_ms) as duration_sum_ms,
      private.sketch_of(array_agg(s.execution_time_ms)) as sketch,
      count(*) filter (where s.status = 'FAILED' and s.will_retry) as retried,
      count(s.item_count) filter (where s.status = 'SUCCESS') as counted_runs,
      sum(s.item_count) filter (where s.status = 'SUCCESS') as item_count,
      count(*) filter (where s.status = 'SUCCESS' and s.item_count = 0) as empty_runs
    from unnest(stored) s
    group by 2, 3, 4
    union all
    select
      'proxy', date_bin('1 hour', s.created_at, '2000-01-01Z'), s.platform, '', coalesce(s.proxy_used, ''),
      count(*), count(*) filter (where s.status = 'FAILED'), sum(s.retry_count),
      count(s.execution_time_ms), sum(s.execution_time_ms), private.sketch_of(array_agg(s.execution_time_ms)),
      count(*) filter (where s.status = 'FAILED' and s.will_retry),
      count(s.item_count) filter (where s.status = 'SUCCESS'),
      sum(s.item_count) filter (where s.status = 'SUCCESS'),
      count(*) filter (where s.status = 'SUCCESS' and s.item_count = 0)
    from unnest(stored) s
    group by 2, 3, 5
    union all
    select
      'error', date_bin('1 hour', s.created_at, '2000-01-01Z'), s.platform, s.operation_type, coalesce(s.error_type, 'UNKNOWN'),
      count(*), count(*), sum(s.retry_count), count(s.execution_time_ms), sum(s.execution_time_ms), 0,
      count(*) filter (where s.will_retry), 0, 0, 0
    from unnest(stored) s
    where s.status = 'FAILED'
    group by 2, 3, 4, 5
    union all
    select
      'field', date_bin('1 hour', s.created_at, '2000-01-01Z'), s.platform, s.operation_type, field,
      count(*), 0, 0, 0, 0, 0, 0, 0, 0, 0
    from unnest(stored) s, unnest(s.empty_fields) field
    where s.status = 'SUCCESS' and s.empty_fields is not null
    group by 2, 3, 4, 5
  ),
  grains as (
    -- Proxies and fields get no all-time counter, since callers name them and could grow it without end.
    select dimension, grain
    from unnest(enum_range(null::private.rollup_dimension)) dimension,
      unnest(private.rollup_grains(dimension) || interval '0') grain
    where grain <> '0' or dimension in ('operation', 'error')
  )
  select
    f.dimension, g.grain,
    case when g.grain = '0' then '-infinity' else date_bin(g.grain, f.starts_at, '2000-01-01Z') end,
    f.platform, f.operation_type, f.value,
    sum(f.total)::bigint, sum(f.failed)::bigint, sum(f.retries)::bigint,
    sum(f.timed)::bigint, coalesce(sum(f.duration_sum_ms), 0)::bigint, sum(f.sketch),
    sum(f.counted_runs)::bigint, sum(f.empty_runs)::bigint, coalesce(sum(f.item_count), 0)::bigint, sum(f.retried)::bigint
  from finest f
  join grains g on g.dimension = f.dimension
  group by 1, 2, 3, 4, 5, 6;
end
$$;
comment on function private.rollups_of is 'What these rows add to each of the fleet''s rollups.';

create function private.add_to_rollups(additions private.log_rollups[]) returns void
language plpgsql set search_path = '' as $$
begin
  insert into private.log_rollups as r
  select * from unnest(additions)
  on conflict on constraint log_rollups_pkey do update set
    total = r.total + excluded.total,
    failed = r.failed + excluded.failed,
    retries = r.retries + excluded.retries,
    timed = r.timed + excluded.timed,
    duration_sum_ms = r.duration_sum_ms + excluded.duration_sum_ms,
    sketch = r.sketch + excluded.sketch,
    retried = r.retried + excluded.retried,
    counted_runs = r.counted_runs + excluded.counted_runs,
    item_count = r.item_count + excluded.item_count,
    empty_runs = r.empty_runs + excluded.empty_runs;
end
$$;
comment on function private.add_to_rollups is 'The caller holds the ingest lock.';

revoke all on function private.rollups_of, private.add_to_rollups from public;
