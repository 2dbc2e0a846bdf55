-- Definer: the queue holds every organization's entries in one array, which no policy can divide.
create function private.read_rollups(
  owner uuid,
  dimension private.rollup_dimension,
  range_from timestamptz,
  range_to timestamptz,
  platform text,
  step interval,
  out summaries private.log_summary[],
  out covered tstzmultirange
)
language plpgsql stable security definer set search_path = '' set timezone = 'UTC' set work_mem = '64MB'
set plan_cache_mode = force_generic_plan set enable_seqscan = off as $$
#variable_conflict use_variable
declare
  fleet constant uuid := private.whole_fleet();
  -- Up to this many rows are read again to name what the rollups hold as (other).
  recount_limit constant integer := 200000;
  grains interval[];
  starts timestamptz[];
  ends timestamptz[];
  crowded tstzmultirange;
  unfolded private.stored_log[];
begin
  covered := '{}';
  if not (private.is_operator() or private.is_staff() or owner = any (private.my_organizations())) then
    return;
  end if;

  with runs (finest, coarsest, period) as (
    select interval '0', interval '5 days', tstzrange(range_from, range_to) where owner = fleet
    union all
    select d.finest_grain, '1 day', unnest(range_agg(tstzrange(d.starts_at, d.starts_at + interval '1 day'))) * tstzrange(range_from, range_to)
    from private.organization_days d
    where d.organization_id = owner and d.finest_grain is not null and d.starts_at > range_from - interval '1 day' and d.starts_at < range_to
    group by d.finest_grain
  )
  select array_agg(s.grain), array_agg(s.span_from), array_agg(s.span_to), coalesce(range_agg(tstzrange(s.span_from, s.span_to)), '{}')
  into grains, starts, ends, covered
  from runs r
  cross join private.rollup_spans(lower(r.period), upper(r.period), array(
    select g from unnest(private.rollup_grains(dimension, range_from)) g where g between r.finest and least(step, r.coarsest)
  )) s
  where s.grain is not null and not isempty(r.period);
  if grains is null then
    return;
  end if;

  if dimension <> 'operation' then
    select range_agg(p.period) into crowded
    from (
      select tstzrange(starts_at, starts_at + s.grain) as period, (
        select sum(r.total) from private.folded_rollups r
        where (r.owner, r.dimension, r.grain, r.starts_at) = (owner, 'operation', s.grain, period_start.starts_at)
      ) as entries
      from unnest(grains, starts, ends) s (grain, span_from, span_to)
      cross join lateral (
        select distinct r.starts_at from private.folded_rollups r
        where (r.owner, r.dimension, r.grain) = (owner, dimension, s.grain)
          and r.starts_at >= s.span_from and r.starts_at < s.span_to and r.value = '(other)'
      ) period_start
    ) p
    where private.archived_until(lower(p.period), upper(p.period)) is null
    having sum(p.entries) <= recount_limit;
    covered := covered - coalesce(crowded, '{}');
  end if;

  unfolded := array(
    select s
    from (select unnest(u.entries) from private.unfolded_logs u where u.owner in (fleet, owner) and u.period && covered) entry (s)
    where (owner = fleet or (s).organization_id = owner) and covered @> (s).created_at and (platform is null or (s).platform = platform)
  );

  summaries := array(
    select row(
      null, case when step is not null then date_bin(step, r.starts_at, '2000-01-01Z') end, null,
      r.operation_type, r.value, sum(r.total), sum(r.failed), sum(r.retries), sum(r.timed), sum(r.duration_sum_ms), sum(r.sketch),
      sum(r.counted_runs), sum(r.empty_runs), sum(r.item_count), sum(r.retried)
    )::private.log_summary
    from (
      select r.*
      from unnest(grains, starts, ends) s (grain, span_from, span_to)
      cross join lateral (
        select * from private.folded_rollups r
        where (r.owner, r.dimension, r.grain) = (owner, dimension, s.grain) and r.starts_at >= s.span_from and r.starts_at < s.span_to
        offset 0 -- a range of the key for each span
      ) r
      where (platform is null or r.platform = platform) and (crowded is null or not crowded @> r.starts_at)
      union all
      select * from private.rollups_of(owner, unfolded, array[(dimension, coalesce(step, '0'))::private.rollup_level])
      where unfolded <> '{}'
    ) r
    group by case when step is not null then date_bin(step, r.starts_at, '2000-01-01Z') end, r.operation_type, r.value
  );
end
$$;
comment on function private.read_rollups is 'The parts of a range that an owner''s rollups cover, and their totals, folded or not. Nothing for an owner that the caller may not read.';

revoke all on function private.read_rollups from public;
grant execute on function private.read_rollups to authenticated, service_role;
