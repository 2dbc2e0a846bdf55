create view private.due_deliveries with (security_invoker = true) as
-- Read once: in an outage, looking through a kind's alerts for each delivery takes the square of their number.
with undiagnosed as materialized (
  select a.kind, a.organization_id, min(a.opened_at) as opened_at
  from public.alerts a
  where a.resolved_at is null and a.diagnosis is null
  group by a.kind, a.organization_id
)
select
  d.id, d.webhook_id, d.event_id, d.alert_id, d.message_id, e.type, a.kind, a.severity,
  a.organization_id is null as is_about_fleet
from private.webhook_deliveries d
join private.webhooks w on w.id = d.webhook_id
join public.events e on e.id = d.event_id
join public.alerts a on a.id = d.alert_id
where d.next_attempt_at <= now() and w.disabled_at is null and (w.waits_until > now()) is not true
  -- An alert's resolution waits for its opening.
  and not exists (
    select from private.webhook_deliveries earlier
    where earlier.webhook_id = d.webhook_id and earlier.alert_id = d.alert_id
      and earlier.event_id < d.event_id and earlier.next_attempt_at is not null
  )
  -- A muted alert waits for the mute to end, unless its message carries others.
  and (
    (a.muted_until > now()) is not true or a.resolved_at is not null
    or exists (select from private.webhook_deliveries carried where carried.message_id = d.id and carried.id <> d.id)
  )
  -- Alerts that opened together go together, though their diagnoses take several calls.
  and not exists (
    select from undiagnosed sibling
    where d.message_id is null and e.type = 'alert.opened' and sibling.kind = a.kind
      and sibling.opened_at <= e.created_at and (sibling.organization_id is null) = (a.organization_id is null)
      and (w.organization_id is null or w.organization_id = sibling.organization_id)
  );
comment on view private.due_deliveries is 'The deliveries that may be sent now.';

grant select on private.due_deliveries to service_role;
