create function private.attach_diagnosis(alert_id uuid, findings jsonb, headline jsonb default null) returns void
language sql set search_path = '' as $$
  update public.alerts a set diagnosis = findings, headline = attach_diagnosis.headline
  where a.id = alert_id and a.diagnosis is null
$$;
comment on function private.attach_diagnosis is 'Gives a new alert its headline and findings, which announces it. Only the first call counts.';

revoke all on function private.attach_diagnosis from public;
grant execute on function private.attach_diagnosis to service_role;
