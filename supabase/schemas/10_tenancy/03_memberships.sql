create table public.memberships (
  organization_id uuid not null references public.organizations on delete cascade,
  user_id uuid not null references auth.users on delete cascade,
  role public.membership_role not null default 'member',
  created_at timestamptz not null default now(),
  primary key (organization_id, user_id)
);
comment on table public.memberships is 'Who belongs to an organization, and with which role.';

create index memberships_user_id_idx on public.memberships (user_id);

alter table public.memberships enable row level security;

create policy "Members and staff read an organization's memberships" on public.memberships
for select to authenticated
using (organization_id = any ((select private.my_organizations())::uuid[]) or (select private.is_staff()));

revoke all on public.memberships from anon, authenticated, service_role;
grant select on public.memberships to authenticated;
grant select, insert on public.memberships to service_role;
