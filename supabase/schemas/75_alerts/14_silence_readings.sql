create function private.maintained_at() returns timestamptz
language sql stable set search_path = '' as $$
  select coalesce(
    (select m.last_succeeded_at from private.last_full_maintenance m),
    (select min(r.started_at) from private.maintenance_runs r)
  )
$$;
comment on function private.maintained_at is 'When the daily maintenance last succeeded or, until it has, when any job first ran.';

create function private.is_silence_unusual(last_entry_at timestamptz, at timestamptz) returns boolean
language sql stable set search_path = '' as $$
  with operations as (
    select s.account_id, s.operation_type, s.last_at, s.due_at, u.cadence
    from private.operation_states s
    join private.usuals u using (account_id, operation_type)
    join public.platform_accounts a on a.id = s.account_id
    where a.paused_until is null or a.paused_until <= at
  ),
  awaited as (select * from operations o where o.due_at > last_entry_at)
  select case
    -- One is overdue, or five that never rest have each missed a run.
    when exists (select from awaited) then (
      select bool_or(w.due_at < at) or count(*) filter (
        where (w.cadence).rests = '{}' and not (w.cadence).may_rest_at_weekends
          and w.last_at + (w.cadence).period * 1.1 + interval '10 minutes' < at
      ) >= 5
      from awaited w
    )
    -- With no cadence to go by, it is twice as long as any gap of the operation that ran last.
    else coalesce((
      select at - last_entry_at > 2 * coalesce((
        select max(upper(gap) - lower(gap))
        from (
          select range_agg(a.busy) from private.activity a where a.account_id = o.account_id and a.operation_type = o.operation_type
        ) b (busy), unnest(tstzmultirange(range_merge(b.busy)) - b.busy) gap
      ), '0')
      from operations o order by o.last_at desc limit 1
    ), not exists (select from private.operation_states))
  end
$$;
comment on function private.is_silence_unusual is 'False while the whole fleet only rests, as it does each night or between its runs, or is paused.';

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
  if ingest_minutes > 0 and last_entry_at < at - make_interval(mins => ingest_minutes) then
    return query
    select 'IngestSilent', '', null::uuid, true, 'critical',
      format('No log entry has arrived for %s. Check the scrapers and their key.', private.in_words(extract(epoch from at - last_entry_at))),
      jsonb_build_object('lastEntryAt', last_entry_at)
    where private.is_silence_unusual(last_entry_at, at);
  end if;

  return query
  select 'MaintenanceSilent', '', null::uuid, true, 'critical',
    format('The daily maintenance has not succeeded for %s hours.', maintenance_hours), jsonb_build_object('since', maintained_at)
  where maintained_at < at - make_interval(hours => maintenance_hours);
end
$$;
comment on function private.silence_readings is 'Ingest and the daily maintenance, when either has stopped.';

revoke all on function private.maintained_at, private.is_silence_unusual, private.silence_readings from public;
grant execute on function private.maintained_at, private.is_silence_unusual, private.silence_readings to service_role;
