create table public.tenant_key_usage (
  key_id uuid not null references private.tenant_keys on delete cascade,
  month date not null,
  requests bigint not null default 0,
  throttled bigint not null default 0,
  items bigint not null default 0,
  primary key (key_id, month)
) with (fillfactor = 50);
comment on table public.tenant_key_usage is 'What a key did in a UTC month.';
comment on column public.tenant_key_usage.throttled is 'The requests that were answered 429 before their body was read.';
comment on column public.tenant_key_usage.items is 'Log entries, reviews and screenshots stored. This is what the quota limits.';

alter table public.tenant_key_usage enable row level security;

create policy "Whoever reads a key reads its usage" on public.tenant_key_usage
for select to authenticated
using (exists (select from private.tenant_keys k where k.id = key_id));

revoke all on public.tenant_key_usage from anon, authenticated, service_role;
grant select on public.tenant_key_usage to authenticated, service_role;

create function private.quota_month() returns date
language sql stable set search_path = '' as $$
  select date_trunc('month', now() at time zone 'UTC')::date
$$;
comment on function private.quota_month is 'The first day of the current UTC month.';

create function private.seconds_to_next_quota() returns integer
language sql stable set search_path = '' as $$
  select ceil(extract(epoch from private.quota_month() + interval '1 month' - (now() at time zone 'UTC')))::integer
$$;
comment on function private.seconds_to_next_quota is 'The Retry-After of a key whose quota is spent.';

revoke all on function private.quota_month, private.seconds_to_next_quota from public;
grant execute on function private.quota_month to authenticated, service_role;

create view public.tenant_key_status with (security_invoker = true) as
select
  k.id, k.organization_id, k.name, k.prefix, k.requests_per_minute, k.monthly_quota,
  coalesce(u.items, 0) as items_this_month, k.created_by, k.created_at, k.last_used_at, k.revoked_at
from private.tenant_keys k
left join public.tenant_key_usage u on u.key_id = k.id and u.month = private.quota_month();
comment on view public.tenant_key_status is 'A key, without its hash, and how much of its quota it has used.';

revoke all on public.tenant_key_status from anon, authenticated, service_role;
grant select on public.tenant_key_status to authenticated, service_role;
