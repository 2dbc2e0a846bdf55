-- A report up to now would count the rows of the last ten minutes or hour, and slow down as those fill.
create function private.round_up_quiet_end(range_to timestamptz) returns timestamptz
-- A generic plan would lock every month, and so wait for the archive's drop.
language plpgsql stable set search_path = '' set plan_cache_mode = force_custom_plan set enable_seqscan = off as $$
declare
  hour_end timestamptz;
begin
  -- Only rows this new are sure to be in the log, and few come after them.
  if range_to not between now() - interval '1 minute' and now() + interval '1 day' then
    return range_to;
  end if;
  hour_end := date_bin('1 hour', range_to - interval '1 microsecond', '2000-01-01Z') + interval '1 hour';
  return greatest(range_to, coalesce((
    select date_bin('10 minutes', l.created_at, '2000-01-01Z') from public.operation_logs l
    where l.created_at >= range_to and l.created_at < hour_end
    order by l.created_at
    limit 1
  ), hour_end));
end
$$;
comment on function private.round_up_quiet_end is 'Moves a recent end to the end of a rollup''s period, if the caller can see no entry in between.';

revoke all on function private.round_up_quiet_end from public;
grant execute on function private.round_up_quiet_end to authenticated, service_role;
