create table public.organizations (
  id uuid primary key default gen_random_uuid(),
  name text not null constraint organizations_name_has_1_to_200_characters check (length(btrim(name)) between 1 and 200),
  created_at timestamptz not null default now()
);
comment on table public.organizations is 'The tenant: everything that a shop owner can see belongs to one.';

-- Plpgsql resolves memberships when first called, so the function can precede the tables whose policies use it.
-- Definer: the policy on memberships calls it, and would otherwise recurse.
create type public.membership_role as enum ('member', 'admin', 'owner');

create function private.my_organizations(at_least public.membership_role default 'member') returns uuid[]
language plpgsql stable security definer set search_path = '' as $$
begin
  return array(
    select m.organization_id from public.memberships m where m.user_id = auth.uid() and m.role >= at_least
  );
end
$$;
comment on function private.my_organizations is 'The organizations in which the caller has this role or a higher one.';

revoke all on function private.my_organizations from public;
grant execute on function private.my_organizations to authenticated, service_role;

alter table public.organizations enable row level security;

create policy "Members and staff read an organization" on public.organizations
for select to authenticated
using (id = any ((select private.my_organizations())::uuid[]) or (select private.is_staff()));

revoke all on public.organizations from anon, authenticated, service_role;
grant select on public.organizations to authenticated, service_role;
