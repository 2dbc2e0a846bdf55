create function private.claim_webhook_deliveries(per_webhook integer default 10, only_webhook uuid default null)
returns table (id uuid, webhook_id uuid, url text, format private.webhook_format, secret text, message jsonb)
language sql set search_path = '' as $$
  select private.group_deliveries(only_webhook);

  with ranked as (
    -- Bad news before good, the critical before the rest, and the fleet's before an account's.
    select d.id, row_number() over (
      partition by d.webhook_id order by d.type = 'alert.resolved', d.severity desc, d.is_about_fleet desc, d.event_id
    ) as place
    from private.due_deliveries d
    where d.message_id = d.id and (only_webhook is null or d.webhook_id = only_webhook)
  ),
  claimed as (
    -- The retry is booked before the attempt: it keeps other runs away, and survives a crash of this one.
    update private.webhook_deliveries d
    set attempts = d.attempts + 1, next_attempt_at = now() + least(2 ^ least(d.attempts, 6), 60) * interval '1 minute'
    from ranked r
    where d.message_id = r.id and r.place <= per_webhook and d.next_attempt_at <= now()
    returning d.id, d.message_id, d.webhook_id, d.event_id, r.place
  )
  select c.id, w.id, w.url, w.format, w.secret, private.webhook_message(c.id, e)
  from claimed c
  join private.webhooks w on w.id = c.webhook_id
  join public.events e on e.id = c.event_id
  where c.id = c.message_id
  order by c.place;
$$;
comment on function private.claim_webhook_deliveries is 'Takes the most urgent messages that are due. Unless settled, each is due again in 1, 2, 4 and at most 60 minutes.';

revoke all on function private.claim_webhook_deliveries from public;
grant execute on function private.claim_webhook_deliveries to service_role;
