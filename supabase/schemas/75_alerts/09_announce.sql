create function private.announce(type public.event_type, organization_id uuid, data jsonb) returns void
language plpgsql set search_path = '' as $$
#variable_conflict use_variable
declare
  event public.events;
  -- Realtime makes this function when it first starts. Until then nobody is listening.
  can_send boolean := to_regprocedure('realtime.send(jsonb, text, text, boolean)') is not null;
begin
  insert into public.events (type, organization_id, data) values (type, organization_id, data) returning * into event;

  if can_send and organization_id is not null then
    perform realtime.send(private.event_message(event), type::text, 'organization:' || organization_id, true);
  end if;
  -- Alerts, unlike grade changes, are few enough for staff to follow across the fleet.
  if type <> 'grade.changed' then
    if can_send then
      perform realtime.send(private.event_message(event), type::text, 'fleet', true);
    end if;
    insert into private.webhook_deliveries (webhook_id, event_id, alert_id)
    select w.id, event.id, (data ->> 'id')::uuid from private.webhooks w
    where w.organization_id is null or w.organization_id = organization_id;
  end if;
end
$$;
comment on function private.announce is 'Records an event, broadcasts it and queues its webhooks, all in the caller''s transaction.';

revoke all on function private.announce from public;
