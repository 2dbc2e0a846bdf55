create table private.tenant_keys (
  id uuid primary key default gen_random_uuid(),
  organization_id uuid not null references public.organizations on delete cascade,
  name text not null constraint tenant_keys_name_has_1_to_200_characters check (length(name) between 1 and 200),
  prefix text not null,
  key_hash bytea not null unique,
  requests_per_minute integer not null constraint tenant_keys_rate_is_positive check (requests_per_minute > 0),
  monthly_quota bigint not null constraint tenant_keys_quota_is_positive check (monthly_quota > 0),
  spent_requests double precision not null default 0,
  created_by uuid references public.profiles on delete set null,
  created_at timestamptz not null default now(),
  last_used_at timestamptz,
  revoked_at timestamptz
) with (fillfactor = 50); -- room for each request's update to stay on its page
comment on table private.tenant_keys is 'A key that lets an organization''s own scraper ingest. Only its SHA-256 is kept: 256 random bits need no slow hash.';
comment on column private.tenant_keys.prefix is 'The key''s first characters, to tell it from others.';
comment on column private.tenant_keys.spent_requests is 'The level of a leaky bucket at last_used_at. It holds, and drains in a minute, requests_per_minute.';

create index tenant_keys_organization_id_idx on private.tenant_keys (organization_id);
create index tenant_keys_created_by_idx on private.tenant_keys (created_by);

alter table private.tenant_keys enable row level security;

create policy "Owners, admins and staff read an organization's keys" on private.tenant_keys
for select to authenticated
using (organization_id = any ((select private.my_organizations('admin'))::uuid[]) or (select private.is_staff()));

grant select (
  id, organization_id, name, prefix, requests_per_minute, monthly_quota, created_by, created_at, last_used_at, revoked_at
) on private.tenant_keys to authenticated, service_role;
