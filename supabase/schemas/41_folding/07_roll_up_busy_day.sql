create function private.roll_up_busy_day() returns bigint
language plpgsql set search_path = '' set plan_cache_mode = force_custom_plan set timezone = 'UTC' set work_mem = '64MB'
set enable_nestloop = off as $$
declare
  day private.organization_days;
  levels private.rollup_level[];
  additions private.folded_rollups[];
  rows_found bigint;
begin
  select * into day from private.organization_days d
  where d.earned_grain is distinct from d.finest_grain and not d.has_lost_rows
  order by d.starts_at desc
  limit 1;
  if not found then
    return 0;
  end if;

  perform private.fold_organization(day.organization_id);
  levels := array(
    select l from unnest(private.rollup_levels(day.earned_grain, '1 day')) l where day.finest_grain is null or l.grain < day.finest_grain
  );

  -- One statement sees the log and the queue at one moment. What waits there is left to its own fold.
  with hours as materialized (
    select array_agg(row(
      l.created_at, l.id, l.status, l.organization_id, l.account_id, l.execution_time_ms, l.retry_count, l.auth_type_detected,
      l.platform, l.operation_type, l.proxy_used, l.error_type, l.empty_fields, l.item_count, l.will_retry
    )::private.stored_log) as entries
    from public.operation_logs l
    where l.organization_id = day.organization_id
      and l.created_hour >= day.starts_at and l.created_hour < day.starts_at + interval '1 day'
      and l.created_at >= day.starts_at and l.created_at < day.starts_at + interval '1 day'
      and not exists (
        select from private.unfolded_logs u, unnest(u.entries) s
        where u.owner = private.whole_fleet() and (s.created_at, s.id, s.status) = (l.created_at, l.id, l.status)
      )
    group by l.created_hour
  )
  select
    (select sum(cardinality(h.entries)) from hours h),
    array(select r from hours h, private.rollups_of(day.organization_id, h.entries, levels) r)
  into rows_found, additions;

  if rows_found = day.entries then
    perform private.add_to_rollups(additions);
    day.finest_grain := day.earned_grain;
  else
    day.has_lost_rows := true;
  end if;
  update private.organization_days d set finest_grain = day.finest_grain, has_lost_rows = day.has_lost_rows
  where (d.organization_id, d.starts_at) = (day.organization_id, day.starts_at);
  return day.entries;
end
$$;
comment on function private.roll_up_busy_day is 'Counts one day of an organization into the grains that it has newly earned. Gives its entries, or 0 when none is due. The caller holds the folding lock.';

revoke all on function private.roll_up_busy_day from public;
