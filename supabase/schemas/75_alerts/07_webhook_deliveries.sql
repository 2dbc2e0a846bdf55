create table private.webhook_deliveries (
  id uuid primary key default gen_random_uuid(),
  webhook_id uuid not null references private.webhooks on delete cascade,
  event_id bigint not null references public.events on delete cascade,
  alert_id uuid not null,
  attempts integer not null default 0,
  next_attempt_at timestamptz default now(),
  delivered_at timestamptz,
  last_error text,
  message_id uuid references private.webhook_deliveries on delete set null
);
comment on table private.webhook_deliveries is 'The outbox of webhooks: written with the event, sent by maintenance.';
comment on column private.webhook_deliveries.next_attempt_at is 'Null once delivered or given up.';
comment on column private.webhook_deliveries.message_id is 'The delivery whose request carries this one, which may be itself. Fixed at the first attempt, so that a retry says the same.';

create index webhook_deliveries_webhook_id_alert_id_idx on private.webhook_deliveries (webhook_id, alert_id);
create index webhook_deliveries_alert_id_idx on private.webhook_deliveries (alert_id);
create index webhook_deliveries_message_id_idx on private.webhook_deliveries (message_id);
create index webhook_deliveries_event_id_idx on private.webhook_deliveries (event_id);

alter table private.webhook_deliveries enable row level security;
grant select, update on private.webhook_deliveries to service_role;
