create type public.event_type as enum ('alert.opened', 'alert.resolved', 'grade.changed');

create table public.events (
  id bigint primary key generated always as identity,
  organization_id uuid references public.organizations on delete cascade,
  type public.event_type not null,
  data jsonb not null,
  created_at timestamptz not null default now(),
  transaction_id xid8 not null default pg_current_xact_id()
);
comment on table public.events is 'A week of what was broadcast, for clients that poll and for webhooks.';

create index events_organization_id_idx on public.events (organization_id);
create index events_transaction_id_idx on public.events (transaction_id);
create index events_opened_alert_idx on public.events ((data ->> 'id')) where type = 'alert.opened';

alter table public.events enable row level security;

create policy "Members read their organization's events, and staff read all" on public.events
for select to authenticated
using (organization_id = any ((select private.my_organizations())::uuid[]) or (select private.is_staff()));

revoke all on public.events from anon, authenticated, service_role;
revoke all on sequence public.events_id_seq from anon, authenticated, service_role;
grant select on public.events to authenticated;
grant select, delete on public.events to service_role;

create function private.event_message(event public.events) returns jsonb
language sql stable set search_path = '' set timezone = 'UTC' as $$
  select jsonb_build_object(
    'version', 1, 'id', event.id::text, 'type', event.type, 'organizationId', event.organization_id,
    'createdAt', event.created_at, 'data', event.data
  )
$$;
comment on function private.event_message is 'An event as Realtime, polling and webhooks all carry it.';

revoke all on function private.event_message from public;
grant execute on function private.event_message to authenticated, service_role;
