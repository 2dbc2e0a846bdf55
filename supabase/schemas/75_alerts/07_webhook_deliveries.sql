create table private.webhook_deliveries (
  id uuid primary key default gen_random_uuid(),
  webhook_id uuid not null references private.webhooks on delete cascade,
  event_id bigint not null references public.events on delete cascade,
  alert_id uuid not null,
  attempts integer not null default 0,
  next_attempt_at timestamptz default now(),
  delivered_at timestamptz,
  last_error text
);
comment on table private.webhook_deliveries is 'The outbox of webhooks: written with the event, sent by maintenance.';
comment on column private.webhook_deliveries.next_attempt_at is 'Null once delivered or given up.';

create index webhook_deliveries_webhook_id_alert_id_idx on private.webhook_deliveries (webhook_id, alert_id);
create index webhook_deliveries_event_id_idx on private.webhook_deliveries (event_id);

alter table private.webhook_deliveries enable row level security;
grant select, update on private.webhook_deliveries to service_role;

create function private.claim_webhook_deliveries(per_webhook integer default 10)
returns table (id uuid, webhook_id uuid, url text, format private.webhook_format, secret text, message jsonb)
language sql set search_path = '' as $$
  with due as (
    -- A few for each webhook, so that one receiver's backlog does not hold up another's.
    select next.id from private.webhooks w, lateral (
      select d.id from private.webhook_deliveries d
      where d.webhook_id = w.id and d.next_attempt_at <= now()
        -- An alert's resolution waits for its opening.
        and not exists (
          select from private.webhook_deliveries earlier
          where earlier.webhook_id = d.webhook_id and earlier.alert_id = d.alert_id
            and earlier.event_id < d.event_id and earlier.next_attempt_at is not null
        )
      order by d.next_attempt_at, d.event_id
      limit per_webhook
      for update skip locked
    ) next
  )
  -- The retry is booked before the attempt: it keeps other runs away, and survives a crash of this one.
  update private.webhook_deliveries d
  set attempts = d.attempts + 1, next_attempt_at = now() + least(2 ^ least(d.attempts, 6), 60) * interval '1 minute'
  from due, private.webhooks w, public.events e
  where d.id = due.id and w.id = d.webhook_id and e.id = d.event_id
  returning d.id, w.id, w.url, w.format, w.secret, private.event_message(e)
$$;
comment on function private.claim_webhook_deliveries is 'Takes deliveries that are due. Unless settled, each is due again in 1, 2, 4 and at most 60 minutes.';

create function private.settle_webhook_delivery(id uuid, error text default null) returns void
language sql set search_path = '' as $$
  update private.webhook_deliveries d
  set
    last_error = error,
    delivered_at = case when error is null then now() end,
    next_attempt_at = case
      when error is not null and d.attempts < private.setting('webhook_max_attempts')::integer then d.next_attempt_at
    end
  where d.id = settle_webhook_delivery.id and d.delivered_at is null
$$;
comment on function private.settle_webhook_delivery is 'Records how an attempt went. No error means delivered.';

revoke all on function private.claim_webhook_deliveries, private.settle_webhook_delivery from public;
grant execute on function private.claim_webhook_deliveries, private.settle_webhook_delivery to service_role;
