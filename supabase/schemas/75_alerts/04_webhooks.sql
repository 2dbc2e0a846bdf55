create type private.webhook_format as enum ('json', 'slack');

-- Not for an organization's own admins: anyone can become one, and could then aim requests from our network.
create table private.webhooks (
  id uuid primary key default gen_random_uuid(),
  organization_id uuid references public.organizations on delete cascade,
  url text not null constraint webhooks_url_is_http check (url ~* '^https?://'),
  format private.webhook_format not null default 'json',
  secret text not null,
  created_at timestamptz not null default now(),
  leased_until timestamptz,
  waits_until timestamptz,
  disabled_at timestamptz
);
comment on table private.webhooks is 'Where alerts are sent. Only the secret key manages them.';
comment on column private.webhooks.organization_id is 'Null to receive every alert.';
comment on column private.webhooks.leased_until is 'One run at a time sends to a receiver, so that order and pace hold.';
comment on column private.webhooks.waits_until is 'The receiver asked for nothing to be sent before this.';
comment on column private.webhooks.disabled_at is 'When the receiver answered 410 Gone.';

create index webhooks_organization_id_idx on private.webhooks (organization_id);

alter table private.webhooks enable row level security;

grant select, insert, update (leased_until, waits_until, disabled_at), delete on private.webhooks to service_role;

create function private.add_webhook(url text, format private.webhook_format, secret text, organization_id uuid default null)
returns setof private.webhooks
language plpgsql set search_path = '' as $$
begin
  return query
  insert into private.webhooks (url, format, secret, organization_id)
  values (add_webhook.url, add_webhook.format, add_webhook.secret, add_webhook.organization_id)
  returning *;
exception when foreign_key_violation then
  perform private.fail(404, 'NOT_FOUND', 'organizationId: there is no such organization.');
end
$$;

create function private.remove_webhook(id uuid) returns uuid
language sql set search_path = '' as $$
  select private.set_alert('WebhookDisabled', id::text, false, null);
  delete from private.webhooks w where w.id = remove_webhook.id returning w.id
$$;

revoke all on function private.add_webhook, private.remove_webhook from public;
grant execute on function private.add_webhook, private.remove_webhook to service_role;
