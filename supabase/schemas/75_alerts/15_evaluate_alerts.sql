create function private.evaluate_alerts(at timestamptz default now(), out opened integer, out resolved integer)
language plpgsql set search_path = '' as $$
declare
  -- Alerts of other kinds belong to whoever raised them.
  kinds text[] := '{LowSuccessRate, HighLatency, AuthErrorSpike, ConsecutiveLoginFailures, IngestSilent, MaintenanceSilent, ReviewsMissing}';
  change record;
begin
  -- Runs take turns, so that a slow one cannot undo a newer one's verdict.
  perform pg_advisory_xact_lock(hashtextextended('reviewops.evaluate_alerts', 0));
  opened := 0;
  resolved := 0;

  for change in
    select r.firing is not null as firing, r.summary, r.details, r.severity,
      coalesce(r.kind, a.kind) as kind, coalesce(r.subject, a.subject) as subject,
      coalesce(r.organization_id, a.organization_id) as organization_id
    from (
      select * from private.traffic_readings(at)
      union all select * from private.login_readings()
      union all select * from private.silence_readings(at)
      union all select * from private.missing_review_readings(at)
    ) r
    full join (select * from public.alerts a where a.resolved_at is null and a.kind = any (kinds)) a
      on a.kind = r.kind and a.subject = r.subject
      and coalesce(a.organization_id::text, '') = coalesce(r.organization_id::text, '')
    -- Logs outlive a deleted organization, and an alert cannot.
    where r.kind is null or a.id is null and r.firing
      and (r.organization_id is null or r.organization_id in (select o.id from public.organizations o))
    -- A mass failure is worked off over several runs, each within the statement timeout.
    order by r.subject nulls first
    limit 2000
  loop
    perform private.set_alert(
      change.kind, change.subject, change.firing, change.summary, change.details, change.organization_id,
      coalesce(change.severity, 'warning'), needs_diagnosis => change.kind not like '%Silent' and change.kind <> 'ReviewsMissing'
    );
    opened := opened + change.firing::integer;
    resolved := resolved + (not change.firing)::integer;
  end loop;

  -- Better told without a cause than not told.
  update public.alerts a set diagnosis = '[]'
  where a.resolved_at is null and a.diagnosis is null and a.opened_at < at - interval '150 seconds';

  delete from public.events e where e.created_at < now() - interval '7 days';
end
$$;
comment on function private.evaluate_alerts is 'Opens and resolves alerts by the rules, and says how many. Safe to repeat.';

revoke all on function private.evaluate_alerts from public;
grant execute on function private.evaluate_alerts to service_role;
