create function private.queue_webhooks(event public.events, part_of uuid) returns void
language sql set search_path = '' as $$
  insert into private.webhook_deliveries (webhook_id, event_id, alert_id)
  select w.id, event.id, (event.data ->> 'id')::uuid
  from private.webhooks w
  where (w.organization_id is null or w.organization_id = event.organization_id) and w.disabled_at is null
    and case
      -- An opening is told once, and whoever was told of it is told of the end.
      when exists (
        select from private.webhook_deliveries d where d.webhook_id = w.id and d.alert_id = (event.data ->> 'id')::uuid
      ) then event.type = 'alert.resolved'
      -- One cause is one message: a webhook that gets the whole is spared its parts.
      else not exists (
        select from public.alerts whole
        where whole.id = queue_webhooks.part_of and (w.organization_id is null or w.organization_id = whole.organization_id)
      )
    end
$$;
comment on function private.queue_webhooks is 'Queues an alert''s event for the webhooks that should hear of it.';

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
    perform private.queue_webhooks(event, (data ->> 'partOf')::uuid);
  end if;
end
$$;
comment on function private.announce is 'Records an event, broadcasts it and queues its webhooks, all in the caller''s transaction.';

revoke all on function private.queue_webhooks, private.announce from public;
