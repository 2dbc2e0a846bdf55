create function private.evaluate_alerts(at timestamptz default now(), out opened integer, out resolved integer, out is_done boolean)
language plpgsql set search_path = '' set jit = off set plan_cache_mode = force_custom_plan as $$
declare
  -- A mass failure is worked off over several calls, each within the statement timeout.
  most_changes constant integer := 1000;
  -- Alerts of other kinds belong to whoever raised them.
  kinds text[] := '{ConsecutiveLoginFailures, MaintenanceSilent, ReviewsMissing}';
  troubles private.trouble[];
  readings private.alert_reading[];
  reading private.alert_reading;
  whole uuid;
  ended uuid[];
begin
  -- Runs take turns, so that a slow one cannot undo a newer one's verdict.
  perform pg_advisory_xact_lock(hashtextextended('reviewops.evaluate_alerts', 0));
  is_done := private.update_usuals(at);
  readings := array(
    select r from private.login_readings() r
    union all select r from private.silence_readings(at) r
    union all select r from private.missing_review_readings(at) r
  );

  -- What depends on the usual waits until that is up to date. If it stays behind, all but silence is judged regardless.
  if is_done or private.is_usual_behind() then
    kinds := kinds || '{LowSuccessRate, HighLatency, AuthErrorSpike, Failing, LowYield, FieldLost, Slow}'
      || case when is_done then '{Overdue, IngestSilent}'::text[] end;
    troubles := array(select t from private.troubles(at) t where is_done or (t.departure).kind <> 'Overdue');
    perform private.update_account_states(troubles);
    readings := readings || array(select r from private.account_readings(troubles, at) r);
    readings := readings || array(
      select r from private.shared_readings(readings) r
      union all select r from private.traffic_readings(at) r
    );
  end if;

  -- Parts before their whole, so that none is left uncovered between two calls.
  ended := array(
    select a.id from public.alerts a
    where a.resolved_at is null and a.kind = any (kinds) and not exists (
      select from unnest(readings) r
      where (r.kind, r.subject, coalesce(r.organization_id::text, '')) = (a.kind, a.subject, coalesce(a.organization_id::text, ''))
    )
    order by a.details ? 'accountId' desc, a.organization_id nulls last
    limit most_changes
  );
  update public.alerts a set resolved_at = now(), diagnosis = coalesce(a.diagnosis, '[]') where a.id = any (ended);
  resolved := cardinality(ended);
  update public.alerts a set part_of = null where a.part_of = any (ended) and a.resolved_at is null;

  opened := 0;
  for reading in
    select r.* from unnest(readings) r
    where r.firing and r.kind = any (kinds)
      -- Logs outlive a deleted organization, and an alert cannot.
      and (r.organization_id is null or r.organization_id in (select o.id from public.organizations o))
      and not exists (
        select from public.alerts a
        where a.resolved_at is null
          and (a.kind, a.subject, coalesce(a.organization_id::text, '')) = (r.kind, r.subject, coalesce(r.organization_id::text, ''))
      )
    -- Wider alerts first, so that the narrower find them.
    order by r.details ? 'accountId', r.organization_id is not null, r.details ? 'advice'
    limit most_changes
  loop
    whole := private.covering_alert(reading);
    insert into public.alerts (kind, subject, summary, details, organization_id, severity, part_of, diagnosis)
    values (
      reading.kind, reading.subject, reading.summary, reading.details, reading.organization_id,
      reading.severity::public.alert_severity, whole,
      case when not (
        reading.kind in ('LowSuccessRate', 'HighLatency', 'AuthErrorSpike', 'ConsecutiveLoginFailures')
        or reading.kind = 'Failing' and whole is null
      ) then '[]'::jsonb end
    )
    on conflict do nothing;
    opened := opened + 1;
  end loop;
  is_done := is_done and greatest(opened, resolved) < most_changes;

  -- Better told without a cause than not told.
  update public.alerts a set diagnosis = '[]'
  where a.resolved_at is null and a.diagnosis is null and a.opened_at < at - interval '150 seconds';
end
$$;
comment on function private.evaluate_alerts is 'Opens and resolves alerts by the rules, and says how many. Safe to repeat, and to be repeated until it is done.';

revoke all on function private.evaluate_alerts from public;
grant execute on function private.evaluate_alerts to service_role;
