create function private.group_deliveries(webhook_id uuid) returns void
language sql set search_path = '' as $$
  with fresh as (
    -- A receiver that reads only "data" must get the end of each alert that it saw open there.
    select d.*, exists (
      select from private.webhook_deliveries opening
      where opening.webhook_id = d.webhook_id and opening.alert_id = d.alert_id and opening.event_id < d.event_id
        and coalesce(opening.message_id, opening.id) = opening.id
    ) as must_lead
    from private.due_deliveries d
    where d.message_id is null and (group_deliveries.webhook_id is null or d.webhook_id = group_deliveries.webhook_id)
  ),
  alike as (
    select f.id, f.must_lead, count(*) over kin as size, first_value(f.id) over (kin order by f.must_lead desc, f.event_id) as first_id
    from fresh f
    window kin as (partition by f.webhook_id, f.type, f.kind, f.severity, f.is_about_fleet)
  )
  update private.webhook_deliveries d
  set message_id = case
    when a.size >= (select nullif(private.setting('webhook_group_from')::integer, 0)) and not a.must_lead then a.first_id
    else d.id
  end
  from alike a
  where d.id = a.id and d.message_id is null
$$;
comment on function private.group_deliveries is 'Gives each new delivery its message: one for all alerts of a kind that are due together, if they are many.';

create function private.webhook_message(message_id uuid, event public.events) returns jsonb
language sql stable set search_path = '' as $$
  with carried as (
    select e.data, row_number() over (order by d.id <> d.message_id, d.event_id) as place
    from private.webhook_deliveries d
    join public.events e on e.id = d.event_id
    where d.message_id = webhook_message.message_id
  )
  select private.event_message(event) || case when count(*) < 2 then '{}' else jsonb_build_object(
    'data', event.data || jsonb_build_object('summary', format(
      '%s This is one of %s such alerts.', event.data ->> 'summary', to_char(count(*), 'FM999,999,999')
    )),
    -- Many receivers refuse a body over 100 kB.
    'group', jsonb_build_object('count', count(*), 'alerts', jsonb_agg(jsonb_build_object(
      'id', c.data -> 'id', 'organizationId', c.data -> 'organizationId', 'subject', c.data -> 'subject',
      'summary', left(c.data ->> 'summary', 500)
    ) order by c.place) filter (where c.place <= 100))
  ) end
  from carried c
$$;
comment on function private.webhook_message is 'An event as a webhook gets it, with the other alerts that its message carries.';

revoke all on function private.group_deliveries, private.webhook_message from public;
grant execute on function private.group_deliveries, private.webhook_message to service_role;
