create function private.maintained_at() returns timestamptz
language sql stable set search_path = '' as $$
  select coalesce(
    (select m.last_succeeded_at from private.last_full_maintenance m),
    (select min(r.started_at) from private.maintenance_runs r)
  )
$$;
comment on function private.maintained_at is 'When the daily maintenance last succeeded or, until it has, when any job first ran.';

create function private.silence_readings(at timestamptz) returns setof private.alert_reading
language plpgsql stable set search_path = '' set timezone = 'UTC' as $$
declare
  ingest_minutes integer := private.setting('alert_ingest_silent_minutes');
  maintenance_hours integer := private.setting('alert_maintenance_silent_hours');
  -- One entry from a clock that is far ahead must not hide a silence.
  last_entry_at timestamptz := (
    select max(l.created_at) from public.operation_logs l where l.created_at <= at + interval '5 minutes'
  );
  maintained_at timestamptz := private.maintained_at();
begin
  -- A project that has never had an entry is new, not silent.
  return query
  select 'IngestSilent', '', null::uuid, true, 'critical',
    format('No log entry has arrived for %s minutes.', ingest_minutes), jsonb_build_object('lastEntryAt', last_entry_at)
  where ingest_minutes > 0 and last_entry_at < at - make_interval(mins => ingest_minutes);

  return query
  select 'MaintenanceSilent', '', null::uuid, true, 'critical',
    format('The daily maintenance has not succeeded for %s hours.', maintenance_hours), jsonb_build_object('since', maintained_at)
  where maintained_at < at - make_interval(hours => maintenance_hours);
end
$$;
comment on function private.silence_readings is 'Ingest and the daily maintenance, when either has stopped.';

revoke all on function private.maintained_at, private.silence_readings from public;
grant execute on function private.maintained_at, private.silence_readings to service_role;
