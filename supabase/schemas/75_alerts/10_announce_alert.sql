-- Definer: no API role may write an event itself.
create function private.announce_alert() returns trigger
language plpgsql security definer set search_path = '' set timezone = 'UTC' as $$
declare
  alert jsonb := jsonb_build_object(
    'id', new.id, 'organizationId', new.organization_id, 'kind', new.kind, 'subject', new.subject,
    'severity', new.severity, 'summary', new.summary, 'details', new.details, 'diagnosis', new.diagnosis,
    'headline', new.headline,
    'openedAt', new.opened_at, 'resolvedAt', new.resolved_at, 'partOf', new.part_of, 'mutedUntil', new.muted_until
  );
begin
  if old.diagnosis is null and new.diagnosis is not null then
    perform private.announce('alert.opened', new.organization_id, alert || '{"resolvedAt": null}');
  elsif old.part_of is distinct from new.part_of and old.part_of is not null and new.resolved_at is null then
    -- It has outlived the alert that covered it.
    perform private.queue_webhooks(e, new.part_of)
    from public.events e where e.type = 'alert.opened' and e.data ->> 'id' = new.id::text;
  end if;
  if old.resolved_at is null and new.resolved_at is not null then
    perform private.announce('alert.resolved', new.organization_id, alert);
    -- A receiver that heard of the opening hears of the end. One that the mute kept it from hears neither.
    if new.muted_until > now() then
      delete from private.webhook_deliveries d
      where d.alert_id = new.id and not exists (
        select from private.webhook_deliveries told
        where told.webhook_id = d.webhook_id and told.alert_id = new.id and (told.attempts > 0 or told.delivered_at is not null)
      );
    end if;
  end if;
  return null;
end
$$;

revoke all on function private.announce_alert from public;

create trigger alerts_are_announced after insert or update on public.alerts
for each row execute function private.announce_alert();
