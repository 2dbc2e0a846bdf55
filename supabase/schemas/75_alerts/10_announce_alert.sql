-- Definer: no API role may write an event itself.
create function private.announce_alert() returns trigger
language plpgsql security definer set search_path = '' set timezone = 'UTC' as $$
declare
  alert jsonb := jsonb_build_object(
    'id', new.id, 'organizationId', new.organization_id, 'kind', new.kind, 'subject', new.subject,
    'severity', new.severity, 'summary', new.summary, 'details', new.details, 'diagnosis', new.diagnosis,
    'openedAt', new.opened_at, 'resolvedAt', new.resolved_at
  );
begin
  if old.diagnosis is null and new.diagnosis is not null then
    perform private.announce('alert.opened', new.organization_id, alert || '{"resolvedAt": null}');
  end if;
  if old.resolved_at is null and new.resolved_at is not null then
    perform private.announce('alert.resolved', new.organization_id, alert);
  end if;
  return null;
end
$$;

revoke all on function private.announce_alert from public;

create trigger alerts_are_announced after insert or update on public.alerts
for each row execute function private.announce_alert();
