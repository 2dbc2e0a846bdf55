create function private.set_alert(
  kind text,
  subject text,
  firing boolean,
  summary text,
  details jsonb default '{}',
  organization_id uuid default null,
  severity text default 'warning',
  needs_diagnosis boolean default false
) returns void
language sql set search_path = '' as $$
  insert into public.alerts (kind, subject, summary, details, organization_id, severity, diagnosis)
  select kind, subject, summary, details, organization_id, severity::public.alert_severity,
    case when not needs_diagnosis then '[]'::jsonb end
  where firing
  on conflict do nothing;

  update public.alerts a
  set resolved_at = now(), diagnosis = coalesce(a.diagnosis, '[]')
  where not firing and a.resolved_at is null and a.kind = set_alert.kind and a.subject = set_alert.subject
    and a.organization_id is not distinct from set_alert.organization_id;
$$;
comment on function private.set_alert is 'Opens an alert unless it is open, or resolves it if it is. A null "firing" changes nothing.';

revoke all on function private.set_alert from public;
grant execute on function private.set_alert to service_role;
