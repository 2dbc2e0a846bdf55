create function private.add_to_rollups(additions private.folded_rollups[]) returns void
language plpgsql set search_path = '' set plan_cache_mode = force_custom_plan set enable_nestloop = off as $$
declare
  value_limit constant integer := private.setting('rollup_values_per_period');
begin
  with named as materialized (
    -- Callers name the proxies, error types and fields, so these could grow a period without end.
    select a.owner, a.dimension, a.grain, a.starts_at, a.value, sum(a.total) as total
    from unnest(additions) a
    where a.grain <> '0' and a.value not in ('', '(other)')
    group by 1, 2, 3, 4, 5
  ),
  periods as materialized (
    select p.*, array(
      select distinct r.value from private.folded_rollups r
      where (r.owner, r.dimension, r.grain, r.starts_at) = (p.owner, p.dimension, p.grain, p.starts_at) and r.value <> ''
    ) as known
    from (select distinct n.owner, n.dimension, n.grain, n.starts_at from named n) p
  ),
  newcomers as (
    -- The busiest take the places that are left.
    select owner, dimension, grain, starts_at, n.value, cardinality(p.known) + row_number() over (
      partition by owner, dimension, grain, starts_at order by n.total desc, n.value collate "C"
    ) as place
    from named n
    join periods p using (owner, dimension, grain, starts_at)
    where n.value <> all (p.known)
  )
  insert into private.folded_rollups as r
  select
    dimension, grain, starts_at, a.platform, a.operation_type, case when n.place > value_limit then '(other)' else value end,
    sum(a.total), sum(a.failed), sum(a.retries), sum(a.timed), sum(a.duration_sum_ms), sum(a.sketch),
    sum(a.counted_runs), sum(a.empty_runs), sum(a.item_count), sum(a.retried), owner
  from unnest(additions) a
  left join newcomers n using (owner, dimension, grain, starts_at, value)
  group by 1, 2, 3, 4, 5, 6, owner
  on conflict on constraint folded_rollups_pkey do update set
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
comment on function private.add_to_rollups is 'Adds to the folded rollups. Values past a period''s limit count as (other). The caller holds the folding lock.';

revoke all on function private.add_to_rollups from public;
