create table public.platform_accounts (
  id uuid primary key default gen_random_uuid(),
  organization_id uuid not null references public.organizations on delete cascade,
  user_id uuid references public.profiles on delete set null,
  platform text not null references public.platforms,
  external_id text not null
    constraint platform_accounts_external_id_has_1_to_255_characters check (length(external_id) between 1 and 255),
  is_logged_in boolean not null default false,
  last_login_at timestamptz,
  created_at timestamptz not null default now(),
  paused_until timestamptz,
  constraint platform_accounts_one_per_external_id unique (organization_id, platform, external_id)
) with (fillfactor = 70); -- room for ingest's updates to stay on their page
comment on table public.platform_accounts is 'A login at a review platform.';
comment on column public.platform_accounts.is_logged_in is 'Whether the newest login attempt succeeded.';
comment on column public.platform_accounts.last_login_at is 'The newest successful login.';
comment on column public.platform_accounts.paused_until is 'Until then it opens no alert. The year 9999 means for good.';

create index platform_accounts_user_id_idx on public.platform_accounts (user_id);
create index platform_accounts_platform_idx on public.platform_accounts (platform);

alter table public.platform_accounts enable row level security;

create policy "Members and staff read an organization's accounts" on public.platform_accounts
for select to authenticated
using (organization_id = any ((select private.my_organizations())::uuid[]) or (select private.is_staff()));

create policy "Owners and admins add accounts, for themselves or a colleague" on public.platform_accounts
for insert to authenticated
with check (
  organization_id = any ((select private.my_organizations('admin'))::uuid[])
  and (user_id is null or (organization_id, user_id) in (select m.organization_id, m.user_id from public.memberships m))
);

revoke all on public.platform_accounts from anon, authenticated, service_role;
grant select, insert (organization_id, user_id, platform, external_id) on public.platform_accounts
to authenticated, service_role;
