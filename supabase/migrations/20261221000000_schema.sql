-- The baseline: every file of schemas/, in order.

-- schemas/00_foundation/01_schemas.sql
create schema if not exists private;
comment on schema private is 'Tables and functions that the Data API does not expose.';
-- Policies and invoker functions name private objects, so the two roles that pass them need usage.
grant usage on schema private to authenticated, service_role;

create schema if not exists partitions;
comment on schema partitions is 'Partitions of operation_logs, made at run time. No API role can enter.';

-- schemas/00_foundation/02_settings.sql
create table private.settings (
  name text primary key,
  value jsonb not null,
  description text not null
);
comment on table private.settings is 'What an operator can tune without a migration.';

alter table private.settings enable row level security;
grant select, update (value) on private.settings to service_role;

create function private.setting(name text) returns text
language plpgsql stable set search_path = '' as $$
declare
  found_value text;
begin
  select s.value #>> '{}' into found_value from private.settings s where s.name = setting.name;
  if not found then
    raise exception 'The setting "%" is missing from private.settings.', name;
  end if;
  return found_value;
end
$$;
comment on function private.setting is 'A setting as text, to be cast by the caller.';

revoke all on function private.setting from public;
grant execute on function private.setting to service_role;

-- schemas/00_foundation/03_fail.sql
create function private.fail(status integer, code text, message text) returns void
language plpgsql set search_path = '' as $$
begin
  -- PTxyz is PostgREST's way to choose an HTTP status. The Edge Functions read it the same way.
  raise exception using errcode = 'PT' || status, hint = code, message = message;
end
$$;
comment on function private.fail is 'Raises an error that reaches the caller with this status, code and message.';

revoke all on function private.fail from public;
grant execute on function private.fail to authenticated, service_role;

-- schemas/00_foundation/04_success_rate.sql
create function private.success_rate(successes numeric, attempts numeric) returns numeric
language plpgsql immutable parallel safe set search_path = '' as $$
begin
  return round(100 * successes / nullif(attempts, 0), 2);
end
$$;
comment on function private.success_rate is 'Every rate and score: 0 to 100, two decimals, null with no attempts.';

revoke all on function private.success_rate from public;
grant execute on function private.success_rate to authenticated, service_role;

-- schemas/10_tenancy/01_staff.sql
create type private.staff_role as enum ('support', 'admin');

create table private.staff (
  user_id uuid primary key references auth.users on delete cascade,
  role private.staff_role not null,
  created_at timestamptz not null default now()
);
comment on table private.staff is 'People who read every organization. A table, so that a change needs no new token.';

alter table private.staff enable row level security;
grant select, delete on private.staff to service_role;

-- Definer: policies call it, and callers cannot read the staff table.
create function private.staff_role() returns private.staff_role
language plpgsql stable security definer set search_path = '' as $$
begin
  return (
    select s.role from private.staff s
    where s.user_id = auth.uid()
      and (auth.jwt() ->> 'aal' = 'aal2' or not private.setting('staff_requires_mfa')::boolean)
  );
end
$$;
comment on function private.staff_role is 'The caller''s staff role. Null for others, and for staff without a second factor.';

create function private.is_staff() returns boolean
language plpgsql stable set search_path = '' as $$
begin
  return private.staff_role() is not null;
end
$$;
comment on function private.is_staff is 'Whether the caller has staff rights in this session.';

revoke all on function private.staff_role, private.is_staff from public;
grant execute on function private.staff_role, private.is_staff to authenticated, service_role;

-- schemas/10_tenancy/02_organizations.sql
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

-- schemas/10_tenancy/03_memberships.sql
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

-- schemas/10_tenancy/04_profiles.sql
create table public.profiles (
  id uuid primary key references auth.users on delete cascade,
  email text,
  display_name text constraint profiles_display_name_has_up_to_200_characters check (length(display_name) <= 200),
  created_at timestamptz not null default now()
);
comment on table public.profiles is 'A person. Follows auth.users, which API roles cannot read.';

alter table public.profiles enable row level security;

create policy "People read themselves and their colleagues; staff read all" on public.profiles
for select to authenticated
using (
  id = (select auth.uid())
  or (select private.is_staff())
  or id in (select m.user_id from public.memberships m)
);

create policy "People rename themselves" on public.profiles
for update to authenticated
using (id = (select auth.uid()))
with check (id = (select auth.uid()));

revoke all on public.profiles from anon, authenticated, service_role;
grant select, update (display_name) on public.profiles to authenticated, service_role;

-- Definer: Auth's own role fires it, and has no rights on public.
create function private.copy_user_to_profile() returns trigger
language plpgsql security definer set search_path = '' as $$
begin
  insert into public.profiles (id, email, display_name)
  values (new.id, new.email, left(new.raw_user_meta_data ->> 'name', 200))
  on conflict (id) do update set email = excluded.email;
  return new;
end
$$;
comment on function private.copy_user_to_profile is 'Makes a profile at sign-up, and keeps its email current.';

revoke all on function private.copy_user_to_profile from public;

create trigger copy_user_to_profile
after insert or update of email on auth.users
for each row execute function private.copy_user_to_profile();

-- schemas/10_tenancy/05_create_organization.sql
-- Definer: the first owner is not yet a member, so no policy could let them in.
create function private.found_organization(name text) returns public.organizations
language plpgsql security definer set search_path = '' as $$
declare
  organization public.organizations;
begin
  insert into public.organizations (name) values (btrim(name)) returning * into organization;
  if auth.uid() is not null then
    insert into public.memberships (organization_id, user_id, role) values (organization.id, auth.uid(), 'owner');
  end if;
  return organization;
end
$$;
comment on function private.found_organization is 'Inserts an organization and its first owner.';

create function public.create_organization(name text) returns public.organizations
language sql set search_path = '' as $$
  select * from private.found_organization(name)
$$;
comment on function public.create_organization is 'Makes an organization. A signed-in caller becomes its owner.';

revoke all on function private.found_organization, public.create_organization from public, anon;
grant execute on function private.found_organization, public.create_organization to authenticated, service_role;

-- schemas/10_tenancy/06_visible_organizations.sql
create function private.reads_every_organization() returns boolean
language plpgsql stable set search_path = '' as $$
begin
  return not row_security_active('public.organizations') or private.is_staff();
end
$$;
comment on function private.reads_every_organization is 'True for staff and for the secret key.';

-- RLS alone would give the right rows, but its "mine or staff" test cannot use an index.
-- Queries over large tables therefore also filter on this list.
create function private.visible_organizations(organization_id uuid default null) returns uuid[]
language plpgsql stable set search_path = '' as $$
begin
  if private.reads_every_organization() then
    return case when organization_id is not null then array[organization_id] end;
  end if;
  return array(
    select mine from unnest(private.my_organizations()) mine
    where organization_id is null or mine = organization_id
  );
end
$$;
comment on function private.visible_organizations is 'The organizations that a query should cover. Null means all.';

revoke all on function private.reads_every_organization, private.visible_organizations from public;
grant execute on function private.reads_every_organization, private.visible_organizations to authenticated, service_role;

-- schemas/10_tenancy/07_require_role.sql
-- The role setting still names the API role inside a definer, where current_user does not.
create function private.is_operator() returns boolean
language plpgsql stable set search_path = '' as $$
begin
  return current_setting('role') in ('service_role', 'postgres', 'none') or private.staff_role() is not distinct from 'admin';
end
$$;
comment on function private.is_operator is 'True for the secret key, a direct connection and staff admins, who act as an owner of every organization.';

-- Definer: it must tell a missing organization from one that the caller cannot see.
create function private.require_role(organization_id uuid, at_least public.membership_role)
returns public.membership_role
language plpgsql stable security definer set search_path = '' as $$
#variable_conflict use_variable
declare
  held public.membership_role;
begin
  select case when private.is_operator() then 'owner' else m.role end into held
  from public.organizations o
  left join public.memberships m on m.organization_id = o.id and m.user_id = auth.uid()
  where o.id = organization_id;

  if not found or held is null and not private.is_staff() then
    perform private.fail(404, 'NOT_FOUND', format('There is no organization %s, or it is not yours.', organization_id));
  elsif held is null or held < at_least then
    perform private.fail(403, 'FORBIDDEN', format('This needs the role %s in the organization.', at_least));
  end if;
  return held;
end
$$;
comment on function private.require_role is 'The role that the caller acts with in an organization. Fails with 403 if it is too low, and with 404 for a stranger.';

create function private.lock_organization(organization_id uuid, at_least public.membership_role)
returns public.membership_role
language plpgsql set search_path = '' as $$
begin
  -- Checked before, so that a stranger takes no lock, and after, since the role may have changed in the wait.
  perform private.require_role(organization_id, at_least);
  perform from public.organizations o where o.id = organization_id for no key update;
  return private.require_role(organization_id, at_least);
end
$$;
comment on function private.lock_organization is 'As require_role, and makes changes to one team take turns. It does not hold up ingest.';

revoke all on function private.is_operator, private.require_role, private.lock_organization from public;
grant execute on function private.require_role to authenticated, service_role;

-- schemas/10_tenancy/08_keep_an_owner.sql
-- Definer: Auth's own role fires it when a person is deleted, and has no rights on public.
create function private.keep_an_owner() returns trigger
language plpgsql security definer set search_path = '' as $$
declare
  organization_name text;
begin
  -- A write, not just a lock: of two owners who leave at once, the second then sees the first's change
  -- or, under repeatable read, fails to serialize.
  update public.organizations o set name = o.name where o.id = old.organization_id
  returning o.name into organization_name;

  -- With no row, the organization itself is being deleted.
  if found and not exists (
    select from public.memberships m where m.organization_id = old.organization_id and m.role = 'owner'
  ) then
    perform private.fail(409, 'LAST_OWNER', format(
      '"%s" would have no owner. Make someone else an owner first, or delete the organization.', organization_name
    ));
  end if;
  return null;
end
$$;
comment on function private.keep_an_owner is 'Refuses whatever takes an organization''s last owner away, the deletion of that person included.';

revoke all on function private.keep_an_owner from public;

create trigger keep_an_owner
after update or delete on public.memberships
for each row when (old.role = 'owner') execute function private.keep_an_owner();

-- schemas/10_tenancy/09_members.sql
create view public.members with (security_invoker = true) as
select m.organization_id, m.user_id, m.role, p.email, p.display_name, m.created_at
from public.memberships m
join public.profiles p on p.id = m.user_id;
comment on view public.members is 'A membership with its person''s email and name.';

revoke all on public.members from anon, authenticated, service_role;
grant select on public.members to authenticated, service_role;

create function private.member_within_reach(organization_id uuid, user_id uuid, acting_as public.membership_role)
returns public.members
language plpgsql set search_path = '' as $$
#variable_conflict use_variable
declare
  member public.members;
begin
  select * into member from public.members m where m.organization_id = organization_id and m.user_id = user_id;
  if not found then
    perform private.fail(404, 'NOT_FOUND', format('The organization has no member %s.', user_id));
  elsif member.role > acting_as then
    perform private.fail(403, 'FORBIDDEN', 'You cannot change or remove someone whose role is above your own.');
  end if;
  return member;
end
$$;
comment on function private.member_within_reach is 'A member whom someone with this role may change or remove.';

revoke all on function private.member_within_reach from public;

-- schemas/10_tenancy/10_set_member_role.sql
-- Definer: the rule compares the old role, the new one and the caller's under a lock, which no policy can.
create function private.set_member_role(organization_id uuid, user_id uuid, role public.membership_role)
returns public.members
language plpgsql security definer set search_path = '' as $$
#variable_conflict use_variable
declare
  acting_as public.membership_role := private.lock_organization(organization_id, 'admin');
  member public.members := private.member_within_reach(organization_id, user_id, acting_as);
begin
  if user_id = auth.uid() and role > member.role then
    perform private.fail(403, 'FORBIDDEN', 'No one can raise their own role.');
  elsif role > acting_as then
    perform private.fail(403, 'FORBIDDEN', 'You cannot give a role above your own.');
  end if;

  update public.memberships m set role = role where m.organization_id = organization_id and m.user_id = user_id;
  member.role := role;
  return member;
end
$$;
comment on function private.set_member_role is 'Changes a role, for an admin or owner, within their own rank.';

revoke all on function private.set_member_role from public;
grant execute on function private.set_member_role to authenticated, service_role;

-- schemas/10_tenancy/11_remove_member.sql
-- Definer: no API role may delete a membership directly.
create function private.remove_member(organization_id uuid, user_id uuid) returns public.members
language plpgsql security definer set search_path = '' as $$
#variable_conflict use_variable
declare
  needed public.membership_role := case when user_id = auth.uid() then 'member' else 'admin' end;
  acting_as public.membership_role := private.lock_organization(organization_id, needed);
  member public.members := private.member_within_reach(organization_id, user_id, acting_as);
begin
  delete from public.memberships m where m.organization_id = organization_id and m.user_id = user_id;
  return member;
end
$$;
comment on function private.remove_member is 'Anyone may leave. An admin or owner may remove others, within their own rank.';

revoke all on function private.remove_member from public;
grant execute on function private.remove_member to authenticated, service_role;

-- schemas/10_tenancy/12_change_organization.sql
-- Definers: no API role may write to organizations directly.
create function private.rename_organization(organization_id uuid, name text) returns public.organizations
language plpgsql security definer set search_path = '' as $$
#variable_conflict use_variable
declare
  organization public.organizations;
begin
  perform private.lock_organization(organization_id, 'admin');
  update public.organizations o set name = btrim(name) where o.id = organization_id returning * into organization;
  return organization;
end
$$;
comment on function private.rename_organization is 'Renames an organization, for an admin or owner.';

create function private.delete_organization(organization_id uuid) returns public.organizations
language plpgsql security definer set search_path = '' as $$
declare
  organization public.organizations;
begin
  perform private.lock_organization(organization_id, 'owner');
  -- Reviews take the longest. They go first, so that the accounts, which ingest updates, are locked only briefly.
  delete from public.shops s where s.organization_id = delete_organization.organization_id;
  delete from public.organizations o where o.id = organization_id returning * into organization;
  return organization;
end
$$;
comment on function private.delete_organization is 'Deletes an organization and all that refers to it, for an owner. Its logs have no foreign key: they stay, for staff alone, until retention takes them.';

revoke all on function private.rename_organization, private.delete_organization from public;
grant execute on function private.rename_organization, private.delete_organization to authenticated, service_role;

-- schemas/10_tenancy/13_me.sql
-- Definers: a person can read neither the staff table nor auth.users. Both touch the caller's own rows only.
create function private.who_am_i(
  out profile public.profiles,
  out organizations json,
  out staff_role private.staff_role,
  out staff_needs_second_factor boolean
)
language plpgsql stable security definer set search_path = '' as $$
begin
  select * into profile from public.profiles p where p.id = auth.uid();
  if not found then
    perform private.fail(401, 'UNAUTHORIZED', 'This needs the token of a signed-in person who still exists.');
  end if;

  select coalesce(json_agg(json_build_object('id', o.id, 'name', o.name, 'role', m.role) order by o.name, o.id), '[]')
  into organizations
  from public.memberships m
  join public.organizations o on o.id = m.organization_id
  where m.user_id = profile.id;

  staff_role := private.staff_role();
  staff_needs_second_factor := staff_role is null and exists (select from private.staff s where s.user_id = profile.id);
end
$$;
comment on function private.who_am_i is 'The caller''s profile, organizations and staff rights.';

create function private.delete_me() returns public.profiles
language plpgsql security definer set search_path = '' as $$
declare
  profile public.profiles := (private.who_am_i()).profile;
begin
  delete from auth.users u where u.id = profile.id;
  return profile;
end
$$;
comment on function private.delete_me is 'Deletes the caller, unless they are an organization''s last owner.';

revoke all on function private.who_am_i, private.delete_me from public;
grant execute on function private.who_am_i, private.delete_me to authenticated;

-- schemas/10_tenancy/14_appoint_staff.sql
create view private.staff_members with (security_invoker = true) as
select s.user_id, p.email, s.role, s.created_at
from private.staff s
join public.profiles p on p.id = s.user_id;
comment on view private.staff_members is 'Staff with their emails.';

grant select on private.staff_members to service_role;

-- Definer: it reads auth.users, since anyone can sign up under an address that they have not confirmed.
create function private.appoint_staff(email text, role private.staff_role) returns private.staff_members
language plpgsql security definer set search_path = '' as $$
#variable_conflict use_variable
declare
  people uuid[] := array(select u.id from auth.users u where lower(u.email) = lower(email) and u.email_confirmed_at is not null);
begin
  if cardinality(people) = 0 then
    perform private.fail(404, 'NOT_FOUND', format('No one has signed up as %s and confirmed the address.', email));
  elsif cardinality(people) > 1 then
    perform private.fail(409, 'CONFLICT', format('Several people have the address %s. Insert the right one into private.staff.', email));
  end if;
  insert into private.staff (user_id, role) values (people[1], role)
  on conflict on constraint staff_pkey do update set role = excluded.role;
  return (select s from private.staff_members s where s.user_id = people[1]);
end
$$;
comment on function private.appoint_staff is 'Makes a person staff, or changes their staff role.';

create function private.dismiss_staff(user_id uuid) returns setof private.staff_members
language sql set search_path = '' as $$
  delete from private.staff s using private.staff_members m
  where s.user_id = dismiss_staff.user_id and m.user_id = s.user_id
  returning m.*
$$;
comment on function private.dismiss_staff is 'Ends a person''s staff rights, from their next request.';

-- The secret key alone, so that no person can appoint themselves.
revoke all on function private.appoint_staff, private.dismiss_staff from public;
grant execute on function private.appoint_staff, private.dismiss_staff to service_role;

-- schemas/15_invitations/01_invitations.sql
create table private.invitations (
  id uuid primary key default gen_random_uuid(),
  organization_id uuid not null references public.organizations on delete cascade,
  email text not null constraint invitations_email_is_lowercase check (email = lower(email)),
  role public.membership_role not null,
  token_hash bytea not null unique,
  invited_by uuid references public.profiles on delete cascade,
  created_at timestamptz not null default now(),
  expires_at timestamptz not null,
  constraint invitations_one_per_email unique (organization_id, email)
);
comment on table private.invitations is 'An offer to join, until it is accepted or revoked. Only the SHA-256 of its token is kept.';

create index invitations_invited_by_idx on private.invitations (invited_by);

alter table private.invitations enable row level security;

create policy "Owners, admins and staff read an organization's invitations" on private.invitations
for select to authenticated
using (organization_id = any ((select private.my_organizations('admin'))::uuid[]) or (select private.is_staff()));

grant select (id, organization_id, email, role, invited_by, created_at, expires_at) on private.invitations
to authenticated, service_role;

create view public.pending_invitations with (security_invoker = true) as
select i.id, i.organization_id, i.email, i.role, i.invited_by, i.created_at, i.expires_at, i.expires_at <= now() as is_expired
from private.invitations i;
comment on view public.pending_invitations is 'Invitations that no one has accepted, without their tokens.';

revoke all on public.pending_invitations from anon, authenticated, service_role;
grant select on public.pending_invitations to authenticated, service_role;

-- schemas/15_invitations/02_invite.sql
-- Definer: no API role may write an invitation, or read the hash of its token.
create function private.invite(organization_id uuid, email text, role public.membership_role, token_hash bytea)
returns public.pending_invitations
language plpgsql security definer set search_path = '' as $$
#variable_conflict use_variable
declare
  acting_as public.membership_role := private.lock_organization(organization_id, 'admin');
  address text := lower(email);
  lifetime interval := make_interval(days => private.setting('invitation_days')::integer);
begin
  if role > acting_as then
    perform private.fail(403, 'FORBIDDEN', 'You cannot give a role above your own.');
  elsif exists (select from public.members m where m.organization_id = organization_id and lower(m.email) = address) then
    perform private.fail(409, 'ALREADY_A_MEMBER', format('%s is already a member. Change their role instead.', address));
  end if;

  delete from private.invitations i where i.organization_id = organization_id and i.email = address;
  insert into private.invitations (organization_id, email, role, token_hash, invited_by, expires_at)
  values (organization_id, address, role, token_hash, auth.uid(), now() + lifetime);
  return (select p from public.pending_invitations p where p.organization_id = organization_id and p.email = address);
end
$$;
comment on function private.invite is 'Invites an address, for an admin or owner. It replaces an earlier invitation to that address.';

revoke all on function private.invite from public;
grant execute on function private.invite to authenticated, service_role;

-- schemas/15_invitations/03_accept_invitation.sql
-- Definer: the caller is not a member yet.
create function private.accept_invitation(token_hash bytea) returns public.members
language plpgsql security definer set search_path = '' as $$
#variable_conflict use_variable
declare
  invitation private.invitations;
begin
  -- The organization first, as every change to a team locks it.
  perform from public.organizations o
  where o.id = (select i.organization_id from private.invitations i where i.token_hash = token_hash)
  for no key update;
  delete from private.invitations i where i.token_hash = token_hash returning * into invitation;

  if not found then
    perform private.fail(404, 'INVITATION_NOT_FOUND', 'This invitation is unknown, revoked or already used.');
  elsif not exists (
    select from auth.users u where u.id = auth.uid() and lower(u.email) = invitation.email and u.email_confirmed_at is not null
  ) then
    perform private.fail(403, 'WRONG_EMAIL', 'Sign in with the address that was invited, and confirm it first.');
  elsif invitation.expires_at <= now() then
    perform private.fail(410, 'INVITATION_EXPIRED', 'This invitation has expired. Ask for a new one.');
  elsif invitation.invited_by = auth.uid() then
    perform private.fail(403, 'FORBIDDEN', 'No one can accept their own invitation.');
  end if;

  insert into public.memberships (organization_id, user_id, role)
  values (invitation.organization_id, auth.uid(), invitation.role)
  on conflict do nothing;
  return (select m from public.members m where m.organization_id = invitation.organization_id and m.user_id = auth.uid());
end
$$;
comment on function private.accept_invitation is 'Joins with an invitation to the caller''s confirmed address. A member keeps the role that they have.';

revoke all on function private.accept_invitation from public;
grant execute on function private.accept_invitation to authenticated;

-- schemas/15_invitations/04_revoke_invitation.sql
-- Definer: no API role may delete an invitation directly.
create function private.revoke_invitation(organization_id uuid, invitation_id uuid) returns public.pending_invitations
language plpgsql security definer set search_path = '' as $$
#variable_conflict use_variable
declare
  invitation public.pending_invitations;
begin
  perform private.lock_organization(organization_id, 'admin');
  select * into invitation from public.pending_invitations p where p.id = invitation_id and p.organization_id = organization_id;
  if not found then
    perform private.fail(404, 'NOT_FOUND', format('The organization has no invitation %s.', invitation_id));
  end if;
  delete from private.invitations i where i.id = invitation_id;
  return invitation;
end
$$;
comment on function private.revoke_invitation is 'Withdraws an invitation, for an admin or owner.';

revoke all on function private.revoke_invitation from public;
grant execute on function private.revoke_invitation to authenticated, service_role;

-- Definer: Auth's own role fires it when a person is deleted.
create function private.revoke_unbacked_invitations() returns trigger
language plpgsql security definer set search_path = '' as $$
begin
  delete from private.invitations i
  where i.organization_id = old.organization_id and i.invited_by = old.user_id
    and (tg_op = 'DELETE' or new.role < 'admin' or new.role < i.role);
  return null;
end
$$;
comment on function private.revoke_unbacked_invitations is 'Revokes the invitations that their sender could no longer send, so that none is a way back in.';

revoke all on function private.revoke_unbacked_invitations from public;

create trigger revoke_unbacked_invitations
after update of role or delete on public.memberships
for each row execute function private.revoke_unbacked_invitations();

-- schemas/20_accounts/01_platforms.sql
create table public.platforms (
  id text primary key constraint platforms_id_is_kebab_case check (id ~ '^[a-z0-9][a-z0-9-]{0,62}$'),
  name text not null
);
comment on table public.platforms is 'The review platforms that are scraped. A new platform is a row.';

alter table public.platforms enable row level security;

create policy "Signed-in people read the platforms" on public.platforms
for select to authenticated using ((select auth.uid()) is not null);

revoke all on public.platforms from anon, authenticated, service_role;
grant select on public.platforms to authenticated;
grant select, insert on public.platforms to service_role;

-- schemas/20_accounts/02_operation_types.sql
create table public.operation_types (
  id text primary key constraint operation_types_id_is_upper_snake_case check (id ~ '^[A-Z][A-Z0-9_]{0,62}$'),
  is_login_attempt boolean not null default false
);
comment on table public.operation_types is 'What a scraper can do. A new operation is a row.';
comment on column public.operation_types.is_login_attempt is 'Entries of this type count towards the session profile.';

alter table public.operation_types enable row level security;

create policy "Signed-in people read the operation types" on public.operation_types
for select to authenticated using ((select auth.uid()) is not null);

revoke all on public.operation_types from anon, authenticated, service_role;
grant select on public.operation_types to authenticated;
grant select, insert on public.operation_types to service_role;

-- schemas/20_accounts/03_platform_accounts.sql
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
  constraint platform_accounts_one_per_external_id unique (organization_id, platform, external_id)
) with (fillfactor = 70); -- room for ingest's updates to stay on their page
comment on table public.platform_accounts is 'A login at a review platform.';
comment on column public.platform_accounts.is_logged_in is 'Whether the newest login attempt succeeded.';
comment on column public.platform_accounts.last_login_at is 'The newest successful login.';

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

-- schemas/20_accounts/04_session_profiles.sql
create type public.operation_status as enum ('SUCCESS', 'FAILED');
create type public.auth_type as enum ('NORMAL', '2FA');
create type public.session_grade as enum ('STABLE', 'UNSTABLE', 'CRITICAL');

-- Attempts compare field by field, so by time and then by id: one order, whichever arrives first.
create type public.login_attempt as (
  created_at timestamptz,
  id uuid,
  status public.operation_status,
  auth_type public.auth_type
);

create table public.session_profiles (
  account_id uuid primary key references public.platform_accounts on delete cascade,
  organization_id uuid not null references public.organizations on delete cascade,
  success_login_count bigint not null,
  failed_login_count bigint not null,
  consecutive_failures bigint not null,
  total_login_count bigint not null generated always as (success_login_count + failed_login_count) stored,
  stability_score numeric(5, 2) not null generated always as (
    private.success_rate(success_login_count, success_login_count + failed_login_count)
  ) stored,
  grade public.session_grade not null generated always as (
    case width_bucket(private.success_rate(success_login_count, success_login_count + failed_login_count), '{50, 80}')
      when 2 then 'STABLE'::public.session_grade
      when 1 then 'UNSTABLE'::public.session_grade
      else 'CRITICAL'::public.session_grade
    end
  ) stored,
  needs_refresh boolean not null generated always as (consecutive_failures >= 5) stored,
  auth_type public.auth_type not null generated always as (coalesce((last_detection).auth_type, 'NORMAL')) stored,
  recent_logins public.login_attempt[] not null,
  last_success public.login_attempt,
  last_detection public.login_attempt
) with (fillfactor = 50); -- room for ingest's updates to stay on their page
comment on table public.session_profiles is 'How well an account logs in. Only ingest writes it.';
comment on column public.session_profiles.recent_logins is 'The last 10 attempts, newest first.';
comment on column public.session_profiles.last_detection is 'The newest attempt that said which auth type it met.';

create index session_profiles_organization_id_idx on public.session_profiles (organization_id);

alter table public.session_profiles enable row level security;

create policy "Members and staff read an organization's session profiles" on public.session_profiles
for select to authenticated
using (organization_id = any ((select private.my_organizations())::uuid[]) or (select private.is_staff()));

revoke all on public.session_profiles from anon, authenticated, service_role;
grant select on public.session_profiles to authenticated, service_role;

-- schemas/20_accounts/05_account_sessions.sql
create type public.recent_login as (status public.operation_status, created_at timestamptz);

create type public.session_summary as (
  auth_type public.auth_type,
  stability_score numeric,
  grade public.session_grade,
  total_login_count bigint,
  success_login_count bigint,
  failed_login_count bigint,
  last_login_at timestamptz,
  last_login_status public.operation_status,
  recent_logins public.recent_login[],
  consecutive_failures bigint,
  needs_refresh boolean
);

create view public.account_sessions with (security_invoker = true) as
select
  a.id, a.organization_id, a.user_id, a.platform, a.external_id, a.is_logged_in, a.last_login_at, a.created_at,
  case when p.account_id is not null then
    row(
      p.auth_type, p.stability_score, p.grade, p.total_login_count, p.success_login_count, p.failed_login_count,
      p.recent_logins[1].created_at, p.recent_logins[1].status,
      array(select row(r.status, r.created_at)::public.recent_login from unnest(p.recent_logins) r),
      p.consecutive_failures, p.needs_refresh
    )::public.session_summary
  end as session
from public.platform_accounts a
left join public.session_profiles p on p.account_id = a.id;
comment on view public.account_sessions is 'An account with its session, which is null until it tries to log in.';

revoke all on public.account_sessions from anon, authenticated, service_role;
grant select on public.account_sessions to authenticated, service_role;

-- schemas/20_accounts/06_register_account.sql
create function public.register_account(
  organization_id uuid, platform text, external_id text, user_id uuid default auth.uid()
) returns public.account_sessions
language plpgsql set search_path = '' as $$
declare
  account public.account_sessions;
begin
  if not exists (select from public.organizations o where o.id = organization_id) then
    perform private.fail(404, 'ORGANIZATION_NOT_FOUND', format('organizationId: there is no organization %s.', organization_id));
  end if;
  if not exists (select from public.platforms p where p.id = platform) then
    perform private.fail(400, 'UNKNOWN_PLATFORM', format(
      'platform: "%s" is not one of %s.', platform, (select string_agg(p.id, ', ' order by p.id) from public.platforms p)
    ));
  end if;

  insert into public.platform_accounts (organization_id, user_id, platform, external_id)
  values (organization_id, user_id, platform, external_id)
  on conflict on constraint platform_accounts_one_per_external_id do nothing;

  select * into account from public.account_sessions a
  where (a.organization_id, a.platform, a.external_id)
    = (register_account.organization_id, register_account.platform, register_account.external_id);
  return account;
end
$$;
comment on function public.register_account is 'Adds an account, or returns the one that is already there.';

revoke all on function public.register_account from public, anon;
grant execute on function public.register_account to authenticated, service_role;

-- schemas/20_accounts/07_list_accounts.sql
create function public.list_accounts(
  organization_id uuid default null,
  platform text default null,
  grade public.session_grade default null,
  auth_type public.auth_type default null,
  needs_refresh boolean default null,
  q text default null,
  ids uuid[] default null,
  worst_first boolean default false,
  after_rank numeric default null,
  after_id uuid default null,
  page_size integer default 100
) returns table (account public.account_sessions, rank text)
language plpgsql stable set search_path = '' set plan_cache_mode = force_custom_plan as $$
#variable_conflict use_variable
declare
  organizations uuid[] := private.visible_organizations(organization_id);
begin
  return query
  with page as (
    select a.id, ranked.position
    from public.platform_accounts a
    left join public.session_profiles p on p.account_id = a.id
    -- Highest first. Worst first means: needs a refresh, then the lowest score, then never logged in.
    cross join lateral (
      select case
        when worst_first then coalesce(p.needs_refresh::integer * 1000 + 100 - p.stability_score, -1)
        else extract(epoch from a.created_at)
      end as position
    ) ranked
    where (organizations is null or a.organization_id = any (organizations))
      and (platform is null or a.platform = platform)
      and (grade is null or p.grade = grade)
      and (auth_type is null or p.auth_type = auth_type)
      and (needs_refresh is null or coalesce(p.needs_refresh, false) = needs_refresh)
      and (q is null or strpos(lower(a.external_id), lower(q)) > 0 or a.id::text = lower(q))
      and (ids is null or a.id = any (ids))
      and (after_id is null or (ranked.position, a.id) < (after_rank, after_id))
    order by ranked.position desc, a.id desc
    limit page_size
  )
  select s, page.position::text
  from page join public.account_sessions s on s.id = page.id
  order by page.position desc, page.id desc;
end
$$;
comment on function public.list_accounts is 'A page of accounts, newest or worst first. The next page starts after the last rank and id.';

revoke all on function public.list_accounts from public, anon;
grant execute on function public.list_accounts to authenticated, service_role;

-- schemas/25_credentials/01_account_credentials.sql
create table private.account_credentials (
  account_id uuid primary key references public.platform_accounts on delete cascade,
  key_id text not null,
  sealed text not null,
  expires_at timestamptz,
  updated_at timestamptz not null default now()
);
comment on table private.account_credentials is 'An account''s tokens. The api function encrypts them, so the database sees neither a token nor the key.';
comment on column private.account_credentials.key_id is 'Which of REVIEWOPS_CREDENTIAL_KEYS opens it.';
comment on column private.account_credentials.sealed is 'v1.<nonce>.<AES-256-GCM ciphertext>, bound to the account''s id.';

alter table private.account_credentials enable row level security;

-- Workers only. The update is for key rotation.
grant select, update (key_id, sealed) on private.account_credentials to service_role;

-- schemas/25_credentials/02_store_credentials.sql
create function private.require_account_admin(account_id uuid) returns void
language plpgsql stable set search_path = '' as $$
declare
  owning uuid := (select a.organization_id from public.platform_accounts a where a.id = account_id);
begin
  if owning is null or not (private.is_operator() or private.is_staff() or owning = any (private.my_organizations())) then
    perform private.fail(404, 'NOT_FOUND', format('There is no account %s, or it is not yours.', account_id));
  end if;
  perform private.require_role(owning, 'admin');
end
$$;
comment on function private.require_account_admin is 'Fails unless the caller is an admin or owner of the account''s organization.';

-- Definers: admins and owners may replace and delete tokens that they may not read.
create function private.store_credentials(account_id uuid, key_id text, sealed text, expires_at timestamptz default null)
returns timestamptz
language plpgsql security definer set search_path = '' as $$
begin
  perform private.require_account_admin(account_id);
  insert into private.account_credentials (account_id, key_id, sealed, expires_at)
  values (account_id, key_id, sealed, expires_at)
  on conflict on constraint account_credentials_pkey do update
  set key_id = excluded.key_id, sealed = excluded.sealed, expires_at = excluded.expires_at, updated_at = now();
  return now();
end
$$;
comment on function private.store_credentials is 'Replaces an account''s encrypted tokens, and returns the time.';

create function private.delete_credentials(account_id uuid) returns boolean
language plpgsql security definer set search_path = '' as $$
begin
  perform private.require_account_admin(account_id);
  delete from private.account_credentials c where c.account_id = delete_credentials.account_id;
  return found;
end
$$;
comment on function private.delete_credentials is 'Deletes an account''s tokens. False when it had none.';

revoke all on function private.require_account_admin, private.store_credentials, private.delete_credentials from public;
grant execute on function private.store_credentials, private.delete_credentials to authenticated, service_role;

-- schemas/25_credentials/03_reseal_credentials.sql
create function private.reseal_credentials(key_id text, changes jsonb) returns integer
language sql set search_path = '' as $$
  with resealed as (
    update private.account_credentials c set key_id = reseal_credentials.key_id, sealed = change.sealed
    from jsonb_to_recordset(changes) as change (account_id uuid, was text, sealed text)
    -- Tokens that a worker stored in the meantime are newer, and stay.
    where c.account_id = change.account_id and c.sealed = change.was
    returning 1
  )
  select count(*)::integer from resealed
$$;
comment on function private.reseal_credentials is 'Moves tokens to another key, and counts those that were moved.';

revoke all on function private.reseal_credentials from public;
grant execute on function private.reseal_credentials to service_role;

-- schemas/30_logs/01_operation_logs.sql
-- No foreign keys: ingest checks each batch with one join instead of a trigger per row, and history
-- outlives the accounts that it describes.
create table public.operation_logs (
  created_at timestamptz not null,
  created_hour timestamptz not null generated always as (date_bin('1 hour', created_at, '2000-01-01Z')) stored,
  created_day date not null generated always as ((created_at at time zone 'UTC')::date) stored,
  status public.operation_status not null,
  id uuid not null,
  organization_id uuid not null,
  account_id uuid not null,
  execution_time_ms integer,
  retry_count integer not null default 0,
  auth_type_detected public.auth_type,
  session_refreshed boolean not null default false,
  platform text not null,
  operation_type text not null,
  proxy_used text,
  error_type text,
  error_code text,
  error_message text,
  resource_id text,
  user_agent text,
  screenshot_path text,
  request_payload jsonb,
  response_summary jsonb,
  -- For deduplication, pages of the whole fleet, and the part-hours at the ends of a report.
  primary key (created_at, id, status)
) partition by range (created_at);
comment on table public.operation_logs is 'Append-only history: a partition per UTC month, split into successes and failures.';
comment on column public.operation_logs.created_hour is 'An index key only. Use created_at.';
comment on column public.operation_logs.created_day is 'An index key only. Use created_at.';

-- Coarse times make many keys equal, and a B-tree stores equal keys once: a fraction of the size of
-- an index on created_at, at the cost of sorting one day or hour for a page. They are columns because
-- RLS keeps conditions on expressions away from indexes.
-- For an account's pages and its last 100 logins.
create index operation_logs_account_id_created_day_idx on public.operation_logs (account_id, created_day);
-- For an organization's pages and reports.
create index operation_logs_organization_id_created_hour_idx on public.operation_logs (organization_id, created_hour);

alter table public.operation_logs enable row level security;

create policy "Members and staff read an organization's logs" on public.operation_logs
for select to authenticated
using ((select private.is_staff()) or organization_id = any ((select private.my_organizations())::uuid[]));

-- Select only, for the secret key too: rows enter through private.ingest_logs and leave with their partition.
revoke all on public.operation_logs from anon, authenticated, service_role;
grant select on public.operation_logs to authenticated, service_role;

-- schemas/30_logs/02_log_partitions.sql
-- open: takes rows. sealed: being archived. archived: its rows are gone. restored: they are back, read-only.
create type private.partition_state as enum ('open', 'sealed', 'archived', 'restored');

create table private.log_partitions (
  month date not null constraint log_partitions_month_is_a_first_day check (extract(day from month) = 1),
  status public.operation_status not null,
  state private.partition_state not null default 'open',
  table_name text not null unique,
  primary key (month, status)
);
comment on table private.log_partitions is 'Each partition that was ever made. Ingest holds a share lock on the rows that it writes to, so a change of state waits for batches in flight.';

alter table private.log_partitions enable row level security;
grant select on private.log_partitions to service_role;

-- Definer: every report needs this, and it says nothing about any organization.
create function private.archived_periods() returns table (status public.operation_status, period tstzrange)
language plpgsql stable security definer rows 10 set search_path = '' as $$
begin
  return query
  select p.status, tstzrange(p.month::timestamp at time zone 'UTC', (p.month + interval '1 month') at time zone 'UTC')
  from private.log_partitions p
  where p.state = 'archived';
end
$$;
comment on function private.archived_periods is 'The months whose successes or failures have left the database.';

revoke all on function private.archived_periods from public;
grant execute on function private.archived_periods to authenticated, service_role;

-- schemas/30_logs/03_create_log_partitions.sql
create function private.create_log_partitions(day date) returns boolean
language plpgsql set search_path = '' set lock_timeout = 0 as $$
declare
  first_day date := date_trunc('month', day::timestamp);
  month_table text := 'operation_logs_' || to_char(first_day, 'YYYY_MM');
  successes text := month_table || '_success';
  failures text := month_table || '_failed';
  new_table text;
begin
  if exists (select from private.log_partitions p where p.month = first_day) then
    return false;
  end if;

  -- Makers take turns, whatever their months: each holds the parent table until commit, so two that
  -- claimed different months would wait for each other. A rival for this month then has nothing to do.
  perform pg_advisory_xact_lock(hashtextextended('reviewops.create_log_partitions', 0));
  insert into private.log_partitions (month, status, table_name)
  values (first_day, 'SUCCESS', successes), (first_day, 'FAILED', failures)
  on conflict do nothing;
  if not found then
    return false;
  end if;

  -- From here on, give up rather than queue. The function's own setting undoes this on return.
  set local lock_timeout = '2s';
  execute format(
    'create table partitions.%I (like public.operation_logs including defaults including generated including constraints)
     partition by list (status)', month_table
  );
  execute format('create table partitions.%I partition of partitions.%I for values in (''SUCCESS'')', successes, month_table);
  execute format('create table partitions.%I partition of partitions.%I for values in (''FAILED'')', failures, month_table);

  -- A partition does not inherit its parent's RLS.
  foreach new_table in array array[month_table, successes, failures] loop
    execute format('alter table partitions.%I enable row level security', new_table);
    execute format('revoke all on partitions.%I from public, anon, authenticated, service_role', new_table);
  end loop;

  -- Attaching, unlike "partition of", neither waits for readers and writers nor holds them up.
  execute format(
    'alter table public.operation_logs attach partition partitions.%I for values from (%L) to (%L)',
    month_table, to_char(first_day, 'YYYY-MM-DD"Z"'), to_char(first_day + interval '1 month', 'YYYY-MM-DD"Z"')
  );
  return true;
end
$$;
comment on function private.create_log_partitions is 'Makes the partitions for the UTC month of this day. False when they were made before.';

revoke all on function private.create_log_partitions from public;

-- schemas/30_logs/04_staff_operation_logs.sql
create view public.staff_operation_logs with (security_invoker = true) as
select
  l.id, l.created_at, l.organization_id, l.account_id, a.external_id, p.email, l.platform, l.operation_type,
  l.status, l.resource_id, l.error_type, l.error_code, l.error_message, l.execution_time_ms, l.retry_count,
  l.auth_type_detected, l.session_refreshed, l.proxy_used, l.user_agent, l.screenshot_path,
  l.request_payload, l.response_summary
from public.operation_logs l
left join public.platform_accounts a on a.id = l.account_id
left join public.profiles p on p.id = a.user_id
where (select private.reads_every_organization());
comment on view public.staff_operation_logs is 'Logs with the email of the account''s person, which the log itself never holds. Empty for all but staff.';

revoke all on public.staff_operation_logs from anon, authenticated, service_role;
grant select on public.staff_operation_logs to authenticated, service_role;

-- schemas/30_logs/05_list_logs.sql
-- Planned anew for each call, so that the conditions and sort keys of absent filters fold away.
create function public.list_logs(
  organization_id uuid default null,
  account_id uuid default null,
  platform text default null,
  operation_type text default null,
  status public.operation_status default null,
  error_type text default null,
  proxy_used text default null,
  user_agent text default null,
  auth_type_detected public.auth_type default null,
  range_from timestamptz default null,
  range_to timestamptz default null,
  before_created_at timestamptz default null,
  before_id uuid default null,
  page_size integer default 100
) returns setof public.operation_logs
language plpgsql stable set search_path = '' set plan_cache_mode = force_custom_plan set jit = off as $$
#variable_conflict use_variable
declare
  organizations uuid[] := private.visible_organizations(organization_id);
  organization uuid := organizations[1];
  newest timestamptz := least(range_to, before_created_at);
begin
  if account_id is not null then
    -- The account's index is the narrower one, so its organization is checked here and not per row.
    if organizations is not null and not exists (
      select from public.platform_accounts a where a.id = account_id and a.organization_id = any (organizations)
    ) then
      return;
    end if;
    organization := null;
  elsif cardinality(organizations) <> 1 then
    -- An index gives one organization's rows in order, not those of several.
    return query
    select l.* from unnest(organizations) one, public.list_logs(
      one, null, platform, operation_type, status, error_type, proxy_used, user_agent, auth_type_detected,
      range_from, range_to, before_created_at, before_id, page_size
    ) l
    order by l.created_at desc, l.id desc
    limit page_size;
    return;
  end if;

  return query
  select l.* from public.operation_logs l
  where (account_id is null or l.account_id = account_id)
    and (organization is null or l.organization_id = organization)
    and (platform is null or l.platform = platform)
    and (operation_type is null or l.operation_type = operation_type)
    and (status is null or l.status = status)
    and (error_type is null or l.error_type = error_type
      or error_type = 'UNKNOWN' and l.error_type is null and l.status = 'FAILED')
    and (proxy_used is null or l.proxy_used = proxy_used)
    and (user_agent is null or l.user_agent = user_agent)
    and (auth_type_detected is null or l.auth_type_detected = auth_type_detected)
    and (range_from is null or l.created_at >= range_from)
    and (range_to is null or l.created_at < range_to)
    and (before_id is null or l.created_at <= before_created_at and (l.created_at, l.id) < (before_created_at, before_id))
    -- The same bounds again, in the terms of the index in use.
    and (account_id is null or newest is null or l.created_day <= (newest at time zone 'UTC')::date)
    and (account_id is null or range_from is null or l.created_day >= (range_from at time zone 'UTC')::date)
    and (organization is null or newest is null or l.created_hour <= newest)
    and (organization is null or range_from is null or l.created_hour >= date_bin('1 hour', range_from, '2000-01-01Z'))
  order by
    case when account_id is not null then l.created_day end desc,
    case when organization is not null then l.created_hour end desc,
    l.created_at desc, l.id desc
  limit page_size;
end
$$;
comment on function public.list_logs is 'A page of logs, newest first. The next page starts before the last time and id.';

revoke all on function public.list_logs from public, anon;
grant execute on function public.list_logs to authenticated, service_role;

-- schemas/30_logs/06_error_pattern.sql
create function private.error_pattern(message text) returns text
language plpgsql immutable strict parallel safe set search_path = '' as $$
declare
  -- Call logs and stack traces follow the first line.
  pattern text := left(split_part(btrim(message, E' \t\r\n'), E'\n', 1), 300);
begin
  pattern := regexp_replace(pattern, '[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}', '<id>', 'gi');
  pattern := regexp_replace(pattern, '[\w.+-]+@[\w-]+(\.[\w-]+)+', '<email>', 'g');
  -- Eight or more letters and digits, with some of each: hashes and request ids, but not "2FA" or "15000ms".
  pattern := regexp_replace(pattern, '\m(?!\d+(ms|s)?\M)(?=[a-z]*\d)[a-z0-9]{8,}\M', '<id>', 'gi');
  pattern := regexp_replace(pattern, '\d+([.:,]\d+)*(?!FA\M)', '<n>', 'g');
  return btrim(regexp_replace(pattern, '\s+', ' ', 'g'));
end
$$;
comment on function private.error_pattern is 'An error message without its ids and numbers, so that repeats group together.';

revoke all on function private.error_pattern from public;
grant execute on function private.error_pattern to authenticated, service_role;

-- schemas/35_rollups/01_latency_sketch.sql
-- A latency sketch is DDSketch's histogram, packed into one numeric.
--
-- Bucket 0 counts durations of 0 ms, and bucket b those up to 1.019^(b - 1) ms, so that a bucket's
-- middle is within 0.94% of all that it counts. Bucket b's count is the b-th digit in base 10^12.
-- Merging sketches is therefore "+" or sum(), which run in C, where arrays would be unnested by the element.
-- And since a number and the sum of its digits leave the same remainder modulo (base - 1),
-- "% 999999999999" adds up the buckets.

create function private.sketch_of(durations_ms integer[]) returns numeric
language plpgsql immutable parallel safe set search_path = '' set plan_cache_mode = force_generic_plan as $$
begin
  return (
    select coalesce(sum((bucket.size || 'e' || 12 * bucket.position)::numeric), 0)
    from (
      select case when ms = 0 then 0 else 1 + ceil(ln(ms::float8) / ln(1.019::float8))::integer end, count(*)
      from unnest(durations_ms) ms
      where ms is not null
      group by 1
    ) bucket (position, size)
  );
end
$$;
comment on function private.sketch_of is 'The sketch of these durations. Nulls are left out.';

create function private.sketch_percentile(sketch numeric, fraction numeric) returns numeric
language plpgsql immutable strict parallel safe set search_path = '' as $$
declare
  total numeric := sketch % 999999999999;
  digits text := sketch::text;
  buckets integer := (octet_length(digits) + 11) / 12;
  -- The duration that is sought, counted from the slowest of those that "digits" still holds.
  rank numeric := total - greatest(ceil(fraction * total), 1) + 1;
  lowest_bucket integer := 0;
  half integer;
  upper_digits text;
  upper_count numeric;
  estimate numeric;
begin
  if total = 0 then
    return null;
  end if;
  -- Keep the half of the buckets that holds the rank, until one is left.
  while buckets > 1 loop
    half := buckets / 2;
    upper_digits := left(digits, octet_length(digits) - 12 * half);
    upper_count := upper_digits::numeric % 999999999999;
    if rank <= upper_count then
      digits := upper_digits;
      buckets := buckets - half;
      lowest_bucket := lowest_bucket + half;
    else
      digits := substr(digits, octet_length(upper_digits) + 1);
      buckets := half;
      rank := rank - upper_count;
    end if;
  end loop;
  estimate := case when lowest_bucket = 0 then 0 else 2 * 1.019::float8 ^ (lowest_bucket - 1) / 2.019 end;
  -- Under 50 ms a bucket holds one whole number, which rounding gives back exactly.
  return round(estimate, case when estimate < 50 then 0 else 2 end);
end
$$;
comment on function private.sketch_percentile is 'What percentile_disc would give, within 1%. Null for an empty sketch.';

create function private.sketch_count_up_to(sketch numeric, limit_ms integer) returns bigint
language plpgsql immutable strict parallel safe set search_path = '' as $$
declare
  -- The sketch of one duration is a 1 followed by 12 zeros for each bucket below its own.
  digits integer := length(private.sketch_of(array[limit_ms])::text) + 11;
begin
  return (sketch - trunc(sketch, -digits)) % 999999999999;
end
$$;
comment on function private.sketch_count_up_to is 'How many durations are at most this long, counting the limit''s whole bucket.';

revoke all on function private.sketch_of, private.sketch_percentile, private.sketch_count_up_to from public;
grant execute on function private.sketch_of, private.sketch_percentile, private.sketch_count_up_to
to authenticated, service_role;

-- schemas/35_rollups/02_log_rollups.sql
-- Three narrow summaries instead of one wide one, which would have nearly a row per log.
--   operation: by platform and operation type
--   proxy:     by platform and proxy ('' for none)
--   error:     failures only, by platform, operation type and error type, with no latency sketch
create type private.rollup_dimension as enum ('operation', 'proxy', 'error');

create table private.log_rollups (
  dimension private.rollup_dimension not null,
  grain interval not null,
  starts_at timestamptz not null,
  platform text not null,
  operation_type text not null,
  value text not null,
  total bigint not null,
  failed bigint not null,
  retries bigint not null,
  timed bigint not null,
  duration_sum_ms bigint not null,
  sketch numeric not null,
  primary key (dimension, grain, starts_at, platform, operation_type, value)
) with (toast_tuple_target = 8160); -- a sketch is rewritten by every batch, so it is not compressed
comment on table private.log_rollups is 'Totals of the whole fleet. They change with the rows, and outlive them.';
comment on column private.log_rollups.grain is 'The length of the period. Zero is all time, for counters, and starts at -infinity.';
comment on column private.log_rollups.value is 'The proxy or the error type, by dimension.';
comment on column private.log_rollups.timed is 'How many of the entries had a duration.';

alter table private.log_rollups enable row level security;

create policy "Staff read the fleet's rollups" on private.log_rollups
for select to authenticated using ((select private.is_staff()));

grant select on private.log_rollups to authenticated, service_role;

create function private.rollup_grains(dimension private.rollup_dimension, since timestamptz default null)
returns interval[]
language plpgsql stable set search_path = '' as $$
begin
  -- Operations are asked for most. With these steps, any month is about 25 periods and a few raw minutes.
  return case
    when dimension <> 'operation' then '{1 hour, 1 day}'
    -- Maintenance deletes the ten-minute rollups after 41 days.
    when since < now() - interval '40 days' then '{1 hour, 6 hours, 1 day, 5 days}'
    else '{10 minutes, 1 hour, 6 hours, 1 day, 5 days}'
  end;
end
$$;
comment on function private.rollup_grains is 'The grains that a dimension has from this time on, finest first.';

revoke all on function private.rollup_grains from public;
grant execute on function private.rollup_grains to authenticated, service_role;

-- schemas/35_rollups/03_summarize_logs.sql
create type private.log_summary as (
  organization_id uuid,
  starts_at timestamptz,
  platform text,
  operation_type text,
  value text,
  total bigint,
  failed bigint,
  retries bigint,
  timed bigint,
  duration_sum_ms bigint,
  sketch numeric
);

create function private.summarize_logs(
  dimension private.rollup_dimension,
  range_from timestamptz,
  range_to timestamptz,
  organizations uuid[] default null,
  platform text default null,
  step interval default null,
  status public.operation_status default null,
  itemized boolean default false
) returns setof private.log_summary
language plpgsql stable set search_path = '' set plan_cache_mode = force_custom_plan set jit = off set work_mem = '64MB' as $$
#variable_conflict use_variable
begin
  return query
  select
    case when itemized then l.organization_id end,
    case when step is not null then date_bin(step, l.created_at, '2000-01-01Z') end,
    case when itemized then l.platform end,
    case when dimension = 'proxy' then '' else l.operation_type end,
    case dimension
      when 'proxy' then coalesce(l.proxy_used, '')
      when 'error' then coalesce(l.error_type, 'UNKNOWN')
      else ''
    end,
    count(*),
    count(*) filter (where l.status = 'FAILED'),
    sum(l.retry_count),
    count(l.execution_time_ms),
    coalesce(sum(l.execution_time_ms), 0),
    case when dimension = 'error' then 0 else private.sketch_of(array_agg(l.execution_time_ms)) end
  from public.operation_logs l
  where l.created_at >= range_from and l.created_at < range_to
    and (organizations is null or l.organization_id = any (organizations)
      and l.created_hour >= date_bin('1 hour', range_from, '2000-01-01Z') and l.created_hour < range_to)
    and (platform is null or l.platform = platform)
    and (status is null or l.status = status)
    and (dimension <> 'error' or l.status = 'FAILED')
  group by 1, 2, 3, 4, 5;
end
$$;
comment on function private.summarize_logs is 'Counts raw rows into the shape of a rollup: by step when one is given, and by organization and platform when itemized.';

revoke all on function private.summarize_logs from public;
grant execute on function private.summarize_logs to authenticated, service_role;

-- schemas/35_rollups/04_organization_rollups.sql
-- With many small organizations, a rollup for each would cost ingest as much as the logs do. So an
-- organization's reports read its own rows, and these are written once, just before the rows leave.
create table private.organization_rollups (
  organization_id uuid not null references public.organizations on delete cascade,
  dimension private.rollup_dimension not null,
  starts_at timestamptz not null,
  status public.operation_status not null,
  summaries private.log_summary[] not null, -- one array, so that the sparse sketches compress together
  primary key (organization_id, dimension, starts_at, status)
);
comment on table private.organization_rollups is 'An organization''s totals by UTC day. Reports use them while the day''s partition is archived.';

alter table private.organization_rollups enable row level security;

create policy "Members and staff read an organization's rollups" on private.organization_rollups
for select to authenticated
using (organization_id = any ((select private.my_organizations())::uuid[]) or (select private.is_staff()));

grant select on private.organization_rollups to authenticated, service_role;

create function private.roll_up_organizations(day date, status public.operation_status) returns void
language sql set search_path = '' as $$
  insert into private.organization_rollups (organization_id, dimension, starts_at, status, summaries)
  select s.organization_id, dimension, s.starts_at, status, array_agg(s)
  from unnest(enum_range(null::private.rollup_dimension)) dimension
  cross join private.summarize_logs(
    dimension, day::timestamp at time zone 'UTC', (day + 1)::timestamp at time zone 'UTC',
    step => '1 day', status => status, itemized => true
  ) s
  where exists (select from public.organizations o where o.id = s.organization_id)
  group by s.organization_id, dimension, s.starts_at
  on conflict on constraint organization_rollups_pkey do update set summaries = excluded.summaries
$$;
comment on function private.roll_up_organizations is 'Writes one day of a sealed partition. Safe to repeat.';

revoke all on function private.roll_up_organizations from public;

-- schemas/35_rollups/05_rollup_spans.sql
create function private.rollup_spans(range_from timestamptz, range_to timestamptz, grains interval[])
returns table (grain interval, span_from timestamptz, span_to timestamptz)
language plpgsql immutable rows 5 set search_path = '' set timezone = 'UTC' as $$
declare
  coarser interval;
  inner_from timestamptz;
  inner_to timestamptz;
begin
  -- Each pass hands the middle of the range to the next grain, and keeps the two ends.
  foreach coarser in array grains loop
    inner_from := date_bin(coarser, range_from - interval '1 microsecond', '2000-01-01Z') + coarser;
    inner_to := date_bin(coarser, range_to, '2000-01-01Z');
    exit when inner_from >= inner_to;
    if range_from < inner_from then
      span_from := range_from;
      span_to := inner_from;
      return next;
    end if;
    if inner_to < range_to then
      span_from := inner_to;
      span_to := range_to;
      return next;
    end if;
    grain := coarser;
    range_from := inner_from;
    range_to := inner_to;
  end loop;
  span_from := range_from;
  span_to := range_to;
  return next;
end
$$;
comment on function private.rollup_spans is 'Cuts a range into whole periods of the coarsest grains that fit. A null grain marks an end to count from raw rows.';

revoke all on function private.rollup_spans from public;
grant execute on function private.rollup_spans to authenticated, service_role;

-- schemas/40_ingest/01_log_entry.sql
create type private.log_entry as (
  index integer,
  id uuid,
  created_at timestamptz,
  account_id uuid,
  operation_type text,
  status public.operation_status,
  execution_time_ms integer,
  retry_count integer,
  auth_type_detected public.auth_type,
  session_refreshed boolean,
  proxy_used text,
  error_type text,
  error_code text,
  error_message text,
  resource_id text,
  user_agent text,
  screenshot_path text,
  request_payload jsonb,
  response_summary jsonb
);
comment on type private.log_entry is 'An entry as ingest receives it, with its place in the batch. encode-entries.ts writes the fields in this order.';

create type private.stored_log as (
  created_at timestamptz,
  id uuid,
  status public.operation_status,
  organization_id uuid,
  account_id uuid,
  execution_time_ms integer,
  retry_count integer,
  auth_type_detected public.auth_type,
  platform text,
  operation_type text,
  proxy_used text,
  error_type text
);
comment on type private.stored_log is 'What profiles and rollups need of a row that was really inserted.';

-- schemas/40_ingest/02_hold_log_partitions.sql
create function private.hold_log_partitions(months date[])
returns table (status public.operation_status, period tstzrange)
language plpgsql set search_path = '' as $$
begin
  perform private.create_log_partitions(wanted)
  from unnest(months) wanted
  where not exists (select from private.log_partitions p where p.month = wanted)
  order by wanted;

  return query
  with held as materialized (
    select p.* from private.log_partitions p where p.month = any (months) order by p.month, p.status for share
  )
  select h.status, tstzrange(h.month::timestamp at time zone 'UTC', (h.month + interval '1 month') at time zone 'UTC')
  from held h
  where h.state <> 'open';
end
$$;
comment on function private.hold_log_partitions is 'Makes the missing months, keeps the open partitions open until commit, and returns those that are closed.';

revoke all on function private.hold_log_partitions from public;

-- schemas/40_ingest/03_reject_logs.sql
create function private.reject_logs(entries private.log_entry[], only_organization uuid)
returns table (index integer, code text, message text)
language plpgsql set search_path = '' set plan_cache_mode = force_custom_plan as $$
declare
  oldest timestamptz := now() - make_interval(days => private.setting('archive_retention_days')::integer);
  newest timestamptz := now() + interval '1 day';
  closed_successes tstzmultirange;
  closed_failures tstzmultirange;
begin
  select
    range_agg(c.period) filter (where c.status = 'SUCCESS'), range_agg(c.period) filter (where c.status = 'FAILED')
  into closed_successes, closed_failures
  from private.hold_log_partitions(array(
    select distinct date_trunc('month', d.day at time zone 'UTC')::date
    from (
      select distinct date_bin('1 day', e.created_at, '2000-01-01Z') from unnest(entries) e
      where e.created_at between oldest and newest
    ) d (day)
  )) c;

  return query
  select e.index, verdict.code, case verdict.code
    when 'UNKNOWN_ACCOUNT' then format('accountId: there is no account %s. Register it with POST api/accounts.', e.account_id)
    when 'UNKNOWN_OPERATION_TYPE' then format('operationType: "%s" is not in the operation_types table.', e.operation_type)
    when 'TOO_FAR_AHEAD' then 'createdAt: more than a day ahead. Check the sender''s clock.'
    when 'TOO_OLD' then 'createdAt: older than the archive keeps.'
    else 'createdAt: this month''s partition is sealed for the archive and takes no more entries.'
  end
  from unnest(entries) e
  left join public.platform_accounts a
    on a.id = e.account_id and (only_organization is null or a.organization_id = only_organization)
  left join public.operation_types t on t.id = e.operation_type
  cross join lateral (
    select case
      when a.id is null then 'UNKNOWN_ACCOUNT'
      when t.id is null then 'UNKNOWN_OPERATION_TYPE'
      when e.created_at > newest then 'TOO_FAR_AHEAD'
      when e.created_at < oldest then 'TOO_OLD'
      when e.created_at <@ case e.status when 'SUCCESS' then closed_successes else closed_failures end then 'PARTITION_SEALED'
    end as code
  ) verdict
  where verdict.code is not null;
end
$$;
comment on function private.reject_logs is 'The entries that cannot be stored, and why. The partitions of the others then stay open until commit.';

revoke all on function private.reject_logs from public;

-- schemas/40_ingest/04_insert_logs.sql
create function private.insert_logs(entries private.log_entry[]) returns private.stored_log[]
language plpgsql set search_path = '' as $$
declare
  -- In key order, so that batches which share entries wait for each other and never deadlock.
  statement constant text := $insert$
    with inserted as (
      insert into public.operation_logs (
        created_at, id, status, organization_id, account_id, execution_time_ms, retry_count, auth_type_detected,
        session_refreshed, platform, operation_type, proxy_used, error_type, error_code, error_message,
        resource_id, user_agent, screenshot_path, request_payload, response_summary
      )
      select distinct on (e.created_at, e.id)
        e.created_at, e.id, e.status, a.organization_id, e.account_id, e.execution_time_ms, coalesce(e.retry_count, 0),
        e.auth_type_detected, coalesce(e.session_refreshed, false), a.platform, e.operation_type, e.proxy_used,
        e.error_type, e.error_code, e.error_message, e.resource_id, e.user_agent, e.screenshot_path,
        e.request_payload, e.response_summary
      from unnest($1) e
      join public.platform_accounts a on a.id = e.account_id
      order by e.created_at, e.id, e.index
      %s
      returning row(
        created_at, id, status, organization_id, account_id, execution_time_ms, retry_count, auth_type_detected,
        platform, operation_type, proxy_used, error_type
      )::private.stored_log as log
    )
    select array(select log from inserted)
  $insert$;
  stored private.stored_log[];
begin
  -- "On conflict" searches the key twice for every row, and most batches hold no duplicate.
  begin
    execute format(statement, '') into stored using entries;
  exception when unique_violation then
    execute format(statement, 'on conflict do nothing') into stored using entries;
  end;
  return stored;
end
$$;
comment on function private.insert_logs is 'Inserts checked entries and returns the new rows, oldest first. The organization comes from the account.';

revoke all on function private.insert_logs from public;

-- schemas/40_ingest/05_drop_status_twins.sql
-- The primary key has to hold the status, since it is a partition key. So the key alone would let in
-- an entry that is sent again with the other status.
create function private.drop_status_twins(stored private.stored_log[]) returns private.stored_log[]
language plpgsql set search_path = '' set plan_cache_mode = force_custom_plan as $$
declare
  oldest timestamptz := stored[1].created_at;
  newest timestamptz := stored[cardinality(stored)].created_at;
  twins private.stored_log[];
begin
  twins := array(
    select s from unnest(stored) s
    where s.status = 'SUCCESS' and exists (
      select from public.operation_logs l
      where l.status = 'FAILED' and l.created_at between oldest and newest and (l.created_at, l.id) = (s.created_at, s.id)
      offset 0 -- a probe per row, whatever the statistics say of a range this new
    )
    union all
    select s from unnest(stored) s
    where s.status = 'FAILED' and exists (
      select from public.operation_logs l
      where l.status = 'SUCCESS' and l.created_at between oldest and newest and (l.created_at, l.id) = (s.created_at, s.id)
      offset 0
    )
  );
  if twins = '{}' then
    return stored;
  end if;

  delete from public.operation_logs l using unnest(twins) t
  where (l.created_at, l.id, l.status) = (t.created_at, t.id, t.status) and l.created_at between oldest and newest;
  return array(select * from (select s from unnest(stored) s except select t from unnest(twins) t) kept order by 1);
end
$$;
comment on function private.drop_status_twins is 'Takes back this transaction''s rows whose time and id were stored before with the other status. Rows come and go oldest first.';

revoke all on function private.drop_status_twins from public;

-- schemas/40_ingest/06_record_logins.sql
-- Counts add up and "newest" is a maximum, so the result does not depend on the order of arrival.
create function private.record_logins(stored private.stored_log[]) returns void
language plpgsql set search_path = '' set plan_cache_mode = force_custom_plan as $$
begin
  with batch as (
    -- This batch's attempts by account, newest first.
    select
      s.account_id, s.organization_id,
      count(*) filter (where s.status = 'SUCCESS') as successes,
      count(*) filter (where s.status = 'FAILED') as failures,
      min(s.created_at) as oldest_at,
      array_agg(s.attempt) as attempts,
      (array_agg(s.attempt) filter (where s.status = 'SUCCESS'))[1] as last_success,
      (array_agg(s.attempt) filter (where s.auth_type_detected is not null))[1] as last_detection
    from (
      select s.*, row(s.created_at, s.id, s.status, s.auth_type_detected)::public.login_attempt as attempt
      from unnest(stored) s
      where s.operation_type in (select t.id from public.operation_types t where t.is_login_attempt)
      order by s.account_id, s.organization_id, s.created_at desc, s.id desc
    ) s
    group by s.account_id, s.organization_id
  ),
  merged as materialized (
    -- The same, joined with what each profile already holds.
    select
      b.account_id, b.organization_id, b.attempts,
      b.successes + coalesce(p.success_login_count, 0) as successes,
      b.failures + coalesce(p.failed_login_count, 0) as failures,
      case
        -- Attempts that are all newer than the stored ones, as most are, need no sort.
        when p.account_id is null or b.oldest_at > p.recent_logins[1].created_at then (b.attempts || p.recent_logins)[:10]
        else array(select a from unnest(b.attempts || p.recent_logins) a order by a.created_at desc, a.id desc limit 10)
      end as recent,
      greatest(b.last_success, p.last_success) as last_success,
      greatest(b.last_detection, p.last_detection) as last_detection,
      p.last_success as earlier_success,
      coalesce(p.consecutive_failures, 0) as earlier_run
    from batch b
    left join public.session_profiles p on p.account_id = b.account_id
  ),
  accounts as (
    -- An account that was deleted meanwhile drops out here.
    update public.platform_accounts a
    set is_logged_in = m.recent[1].status = 'SUCCESS', last_login_at = (m.last_success).created_at
    from merged m
    where a.id = m.account_id
    returning a.id
  )
  merge into public.session_profiles p
  using (
    select m.*, case
      when m.successes = 0 then m.failures
      when m.last_success = any (m.recent) then array_position(m.recent, m.last_success) - 1
      when m.last_success = m.earlier_success then
        m.earlier_run + (select count(*) from unnest(m.attempts) a where a > m.last_success)
      -- A late success has split a run that is longer than the profile remembers.
      else private.count_failed_logins_after(m.account_id, m.last_success)
    end as run
    from merged m
    join accounts a on a.id = m.account_id
  ) m on p.account_id = m.account_id
  when matched then update set
    (success_login_count, failed_login_count, consecutive_failures, recent_logins, last_success, last_detection)
    = (m.successes, m.failures, m.run, m.recent, m.last_success, m.last_detection)
  when not matched then insert (
    account_id, organization_id, success_login_count, failed_login_count,
    consecutive_failures, recent_logins, last_success, last_detection
  ) values (m.account_id, m.organization_id, m.successes, m.failures, m.run, m.recent, m.last_success, m.last_detection);
end
$$;
comment on function private.record_logins is 'Folds new rows into session profiles and account login state. The caller holds the ingest lock.';

create function private.count_failed_logins_after(account uuid, attempt public.login_attempt) returns bigint
language sql stable set search_path = '' as $$
  select count(*) from public.operation_logs l
  where l.account_id = account and l.status = 'FAILED'
    and l.created_at >= attempt.created_at and (l.created_at, l.id) > (attempt.created_at, attempt.id)
    and l.operation_type in (select t.id from public.operation_types t where t.is_login_attempt)
$$;

revoke all on function private.record_logins, private.count_failed_logins_after from public;

-- schemas/40_ingest/07_add_to_rollups.sql
create function private.rollups_of(stored private.stored_log[]) returns setof private.log_rollups
-- The planner takes these groups for nearly unique, and would sort by text three times instead of hashing.
language plpgsql stable set search_path = '' set enable_sort = off as $$
begin
  return query
  with finest as (
    -- Each dimension at its finest grain. Coarser grains then merge these few rows.
    select
      'operation'::private.rollup_dimension as dimension, date_bin('10 minutes', s.created_at, '2000-01-01Z') as starts_at,
      s.platform, s.operation_type, '' as value,
      count(*) as total, count(*) filter (where s.status = 'FAILED') as failed, sum(s.retry_count) as retries,
      count(s.execution_time_ms) as timed, sum(s.execution_time_ms) as duration_sum_ms,
      private.sketch_of(array_agg(s.execution_time_ms)) as sketch
    from unnest(stored) s
    group by 2, 3, 4
    union all
    select
      'proxy', date_bin('1 hour', s.created_at, '2000-01-01Z'), s.platform, '', coalesce(s.proxy_used, ''),
      count(*), count(*) filter (where s.status = 'FAILED'), sum(s.retry_count),
      count(s.execution_time_ms), sum(s.execution_time_ms), private.sketch_of(array_agg(s.execution_time_ms))
    from unnest(stored) s
    group by 2, 3, 5
    union all
    select
      'error', date_bin('1 hour', s.created_at, '2000-01-01Z'), s.platform, s.operation_type, coalesce(s.error_type, 'UNKNOWN'),
      count(*), count(*), sum(s.retry_count), count(s.execution_time_ms), sum(s.execution_time_ms), 0
    from unnest(stored) s
    where s.status = 'FAILED'
    group by 2, 3, 4, 5
  ),
  grains as (
    -- Proxies get no all-time counter, since rotating ones would grow it without end.
    select dimension, grain
    from unnest(enum_range(null::private.rollup_dimension)) dimension,
      unnest(private.rollup_grains(dimension) || interval '0') grain
    where (dimension, grain) <> ('proxy', '0')
  )
  select
    f.dimension, g.grain,
    case when g.grain = '0' then '-infinity' else date_bin(g.grain, f.starts_at, '2000-01-01Z') end,
    f.platform, f.operation_type, f.value,
    sum(f.total)::bigint, sum(f.failed)::bigint, sum(f.retries)::bigint,
    sum(f.timed)::bigint, coalesce(sum(f.duration_sum_ms), 0)::bigint, sum(f.sketch)
  from finest f
  join grains g on g.dimension = f.dimension
  group by 1, 2, 3, 4, 5, 6;
end
$$;
comment on function private.rollups_of is 'What these rows add to each of the fleet''s rollups.';

create function private.add_to_rollups(additions private.log_rollups[]) returns void
language plpgsql set search_path = '' as $$
begin
  insert into private.log_rollups as r
  select * from unnest(additions)
  on conflict on constraint log_rollups_pkey do update set
    total = r.total + excluded.total,
    failed = r.failed + excluded.failed,
    retries = r.retries + excluded.retries,
    timed = r.timed + excluded.timed,
    duration_sum_ms = r.duration_sum_ms + excluded.duration_sum_ms,
    sketch = r.sketch + excluded.sketch;
end
$$;
comment on function private.add_to_rollups is 'The caller holds the ingest lock.';

revoke all on function private.rollups_of, private.add_to_rollups from public;

-- schemas/40_ingest/08_ingest_logs.sql
-- Definer: it is the only way in, since no API role may write to the log, the profiles or the rollups.
create function private.ingest_logs(
  entries private.log_entry[],
  only_organization uuid default null,
  out accepted integer,
  out duplicates integer,
  out rejected jsonb
)
language plpgsql security definer set search_path = '' set work_mem = '64MB' set jit = off as $$
declare
  inserted private.stored_log[];
  stored private.stored_log[];
  additions private.log_rollups[];
begin
  select coalesce(jsonb_agg(r order by r.index), '[]') into rejected from private.reject_logs(entries, only_organization) r;
  if rejected <> '[]' then
    entries := array(
      select e from unnest(entries) e
      where e.index not in (select r.index from jsonb_to_recordset(rejected) r (index integer))
    );
  end if;

  inserted := private.insert_logs(entries);
  stored := inserted;
  if cardinality(inserted) > 0 then
    additions := array(select r from private.rollups_of(inserted) r);

    -- Batches insert and count side by side, then take turns. All would queue for today's rollup rows anyway,
    -- and one lock cannot be taken in two orders.
    perform pg_advisory_xact_lock(hashtextextended('reviewops.ingest_logs', 0));
    stored := private.drop_status_twins(inserted);
    if cardinality(stored) < cardinality(inserted) then
      additions := array(select r from private.rollups_of(stored) r);
    end if;
    perform private.record_logins(stored);
    perform private.add_to_rollups(additions);
    perform private.queue_for_shipping(stored);
  end if;

  accepted := cardinality(stored);
  duplicates := cardinality(entries) - accepted;
end
$$;
comment on function private.ingest_logs is 'Stores a batch, with its effect on profiles, accounts and rollups. With only_organization, other organizations'' accounts are unknown.';

revoke all on function private.ingest_logs from public;
grant execute on function private.ingest_logs to service_role;

-- schemas/42_tenant_keys/01_tenant_keys.sql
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

-- schemas/42_tenant_keys/02_tenant_key_usage.sql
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

-- schemas/42_tenant_keys/03_issue_tenant_key.sql
create function private.key_limit(wanted bigint, setting text, field text) returns bigint
language plpgsql stable set search_path = '' as $$
declare
  most bigint := private.setting(setting)::bigint;
begin
  if wanted > most and not private.is_operator() then
    perform private.fail(403, 'LIMIT_TOO_HIGH', format('%s: only the project''s operator can set more than %s.', field, most));
  end if;
  return coalesce(wanted, most);
end
$$;
comment on function private.key_limit is 'A key''s limit: the setting by default, and no more than that unless an operator asks.';

-- Definer: no API role may write a key, or read its hash.
create function private.issue_tenant_key(
  organization_id uuid, name text, prefix text, key_hash bytea,
  requests_per_minute integer default null, monthly_quota bigint default null
) returns public.tenant_key_status
language plpgsql security definer set search_path = '' as $$
#variable_conflict use_variable
declare
  most_keys integer := private.setting('keys_per_organization')::integer;
  key_id uuid;
begin
  perform private.lock_organization(organization_id, 'owner');
  if (select count(*) from private.tenant_keys k where k.organization_id = organization_id and k.revoked_at is null) >= most_keys then
    perform private.fail(409, 'TOO_MANY_KEYS', format('An organization can have %s keys at once. Revoke one first.', most_keys));
  end if;

  insert into private.tenant_keys as k (organization_id, name, prefix, key_hash, requests_per_minute, monthly_quota, created_by)
  values (
    organization_id, name, prefix, key_hash,
    private.key_limit(requests_per_minute, 'key_requests_per_minute', 'requestsPerMinute'),
    private.key_limit(monthly_quota, 'key_monthly_quota', 'monthlyQuota'),
    auth.uid()
  )
  returning k.id into key_id;
  return (select s from public.tenant_key_status s where s.id = key_id);
end
$$;
comment on function private.issue_tenant_key is 'Records a new key, for an owner.';

revoke all on function private.key_limit, private.issue_tenant_key from public;
grant execute on function private.issue_tenant_key to authenticated, service_role;

-- schemas/42_tenant_keys/04_change_tenant_key.sql
create function private.require_key_owner(key_id uuid) returns void
language plpgsql set search_path = '' as $$
declare
  owning uuid := (select k.organization_id from private.tenant_keys k where k.id = key_id);
begin
  if owning is null or not (private.is_operator() or private.is_staff() or owning = any (private.my_organizations())) then
    perform private.fail(404, 'NOT_FOUND', format('There is no key %s, or it is not yours.', key_id));
  end if;
  perform private.lock_organization(owning, 'owner');
end
$$;
comment on function private.require_key_owner is 'Fails unless the caller is an owner of the key''s organization.';

-- Definers: no API role may write a key directly.
create function private.limit_tenant_key(key_id uuid, requests_per_minute integer default null, monthly_quota bigint default null)
returns public.tenant_key_status
language plpgsql security definer set search_path = '' as $$
#variable_conflict use_variable
begin
  perform private.require_key_owner(key_id);
  if requests_per_minute is not null then
    update private.tenant_keys k
    set requests_per_minute = private.key_limit(requests_per_minute, 'key_requests_per_minute', 'requestsPerMinute')
    where k.id = key_id;
  end if;
  if monthly_quota is not null then
    update private.tenant_keys k
    set monthly_quota = private.key_limit(monthly_quota, 'key_monthly_quota', 'monthlyQuota')
    where k.id = key_id;
  end if;
  return (select s from public.tenant_key_status s where s.id = key_id);
end
$$;
comment on function private.limit_tenant_key is 'Changes the limits that are given, for an owner.';

create function private.revoke_tenant_key(key_id uuid) returns public.tenant_key_status
language plpgsql security definer set search_path = '' as $$
begin
  perform private.require_key_owner(key_id);
  update private.tenant_keys k set revoked_at = now() where k.id = key_id and k.revoked_at is null;
  return (select s from public.tenant_key_status s where s.id = key_id);
end
$$;
comment on function private.revoke_tenant_key is 'Ends a key for good, for an owner. Its usage stays. Safe to repeat.';

revoke all on function private.require_key_owner, private.limit_tenant_key, private.revoke_tenant_key from public;
grant execute on function private.limit_tenant_key, private.revoke_tenant_key to authenticated, service_role;

-- schemas/42_tenant_keys/05_admit_tenant_key.sql
-- Definer: only it may read hashes and count requests. A refusal is returned, not raised, so that it is counted too.
create function private.admit_tenant_key(key_hash bytea)
returns table (key_id uuid, organization_id uuid, refusal text, retry_after_seconds integer)
language plpgsql security definer set search_path = '' as $$
declare
  key private.tenant_keys;
  arrival timestamptz;
  per_second double precision;
  spent double precision;
begin
  select * into key from private.tenant_keys k
  where k.key_hash = admit_tenant_key.key_hash and k.revoked_at is null
  for no key update;
  if not found then
    return;
  end if;

  arrival := clock_timestamp();
  per_second := key.requests_per_minute / 60.0;
  -- The limit may have been lowered since the last request.
  spent := least(key.spent_requests, key.requests_per_minute);
  spent := greatest(0, spent - per_second * extract(epoch from arrival - key.last_used_at));

  if key.monthly_quota <= (select s.items_this_month from public.tenant_key_status s where s.id = key.id) then
    refusal := 'QUOTA_EXCEEDED';
    retry_after_seconds := private.seconds_to_next_quota();
  elsif spent + 1 > key.requests_per_minute then
    refusal := 'RATE_LIMITED';
    retry_after_seconds := ceil((spent + 1 - key.requests_per_minute) / per_second);
  else
    spent := spent + 1;
  end if;

  update private.tenant_keys k set spent_requests = spent, last_used_at = arrival where k.id = key.id;
  insert into public.tenant_key_usage as u (key_id, month, requests, throttled)
  values (key.id, private.quota_month(), 1, (refusal is not null)::integer)
  on conflict on constraint tenant_key_usage_pkey do update
  set requests = u.requests + 1, throttled = u.throttled + excluded.throttled;

  -- A request count lost in a crash is not worth a wait for the disk. The batch has a transaction of its own.
  perform set_config('synchronous_commit', 'off', true);
  key_id := key.id;
  organization_id := key.organization_id;
  return next;
end
$$;
comment on function private.admit_tenant_key is 'Counts a request against its key''s limits. No row for a key that is unknown or revoked.';

revoke all on function private.admit_tenant_key from public;
grant execute on function private.admit_tenant_key to service_role;

-- schemas/42_tenant_keys/06_charge_tenant_key.sql
-- Definer: no API role may write usage directly.
create function private.charge_tenant_key(key_id uuid, items integer) returns bigint
language plpgsql security definer set search_path = '' as $$
#variable_conflict use_column
declare
  batch integer := items;
  quota bigint := (
    select k.monthly_quota from private.tenant_keys k where k.id = charge_tenant_key.key_id and k.revoked_at is null
  );
  used bigint;
begin
  if quota is null then
    perform private.fail(401, 'UNAUTHORIZED', 'This key has been revoked.');
  end if;

  -- The row stays locked until commit, so batches side by side cannot pass the quota together.
  insert into public.tenant_key_usage as u (key_id, month, items)
  values (charge_tenant_key.key_id, private.quota_month(), batch)
  on conflict on constraint tenant_key_usage_pkey do update set items = u.items + excluded.items
  returning u.items into used;

  if batch > 0 and used > quota then
    raise exception using errcode = 'PT429', hint = 'QUOTA_EXCEEDED', detail = private.seconds_to_next_quota(),
      message = format(
        'This batch has %s new items, and the key''s monthly quota of %s has room for %s. None was stored.',
        batch, quota, greatest(0, quota - used + batch)
      );
  end if;
  return used;
end
$$;
comment on function private.charge_tenant_key is 'Counts stored items, last in their batch''s transaction. Past the quota it fails, which undoes the batch.';

revoke all on function private.charge_tenant_key from public;
grant execute on function private.charge_tenant_key to service_role;

-- schemas/45_reports/01_report_range.sql
create function public.report_range(
  inout range_from timestamptz default null,
  inout range_to timestamptz default null,
  organization_id uuid default null,
  out grain text
)
language plpgsql stable set search_path = '' set timezone = 'UTC' as $$
declare
  archived tstzmultirange := (select range_agg(p.period) from private.archived_periods() p);
begin
  if range_from is not null and range_to is null then
    -- An open end takes in entries from senders whose clocks run ahead, as a list does.
    select max(l.created_at) + interval '1 microsecond' into range_to
    from public.operation_logs l where l.created_at >= greatest(now(), range_from);
  end if;
  range_to := coalesce(range_to, greatest(now(), range_from));
  range_from := coalesce(range_from, range_to - interval '24 hours');
  if range_from > range_to then
    perform private.fail(400, 'INVALID_RANGE', 'from: it is later than to.');
  end if;

  grain := 'exact';
  if archived && tstzrange(range_from, range_to) then
    -- Where the rows are gone, an end of the range moves outwards to the edge of a rollup.
    grain := case when private.visible_organizations(organization_id) is null then 'hour' else 'day' end;
    if archived @> range_from then
      range_from := date_trunc(grain, range_from);
    end if;
    if archived @> range_to then
      range_to := date_trunc(grain, range_to - interval '1 microsecond') + ('1 ' || grain)::interval;
    end if;
  end if;
end
$$;
comment on function public.report_range is 'The range that a report really covers, and its grain: exact, or hour or day where it reaches archived months.';

revoke all on function public.report_range from public, anon;
grant execute on function public.report_range to authenticated, service_role;

-- schemas/45_reports/02_log_summaries.sql
create function private.log_summaries(
  dimension private.rollup_dimension,
  range_from timestamptz,
  range_to timestamptz,
  organization_id uuid,
  platform text,
  step interval default null
) returns setof private.log_summary
language plpgsql stable set search_path = '' set work_mem = '64MB' as $$
#variable_conflict use_variable
declare
  organizations uuid[] := private.visible_organizations(organization_id);
  grains interval[];
  span record;
begin
  select r.range_from, r.range_to into range_from, range_to
  from public.report_range(range_from, range_to, organization_id) r;

  if organizations is not null then
    -- An organization: its own rows, and its daily rollups for the rows that are gone.
    return query select * from private.summarize_logs(dimension, range_from, range_to, organizations, platform, step);
    return query
    select s.*
    from private.organization_rollups r
    join private.archived_periods() p on p.status = r.status and p.period @> r.starts_at
    cross join unnest(r.summaries) s
    where r.organization_id = any (organizations) and r.dimension = dimension
      and r.starts_at >= range_from and r.starts_at < range_to
      and (platform is null or s.platform = platform);
    return;
  end if;

  -- The fleet: rollups for the whole periods, and raw rows for the two ends.
  grains := array(select g from unnest(private.rollup_grains(dimension, range_from)) g where step is null or g <= step);
  for span in select * from private.rollup_spans(range_from, range_to, grains) loop
    if span.grain is null then
      return query select * from private.summarize_logs(dimension, span.span_from, span.span_to, null, platform, step);
    else
      return query
      select
        null::uuid, case when step is not null then date_bin(step, r.starts_at, '2000-01-01Z') end, null::text,
        r.operation_type, r.value, sum(r.total)::bigint, sum(r.failed)::bigint, sum(r.retries)::bigint,
        sum(r.timed)::bigint, sum(r.duration_sum_ms)::bigint, sum(r.sketch)
      from private.log_rollups r
      where r.dimension = dimension and r.grain = span.grain
        and r.starts_at >= span.span_from and r.starts_at < span.span_to
        and (platform is null or r.platform = platform)
      group by 2, 4, 5;
    end if;
  end loop;
end
$$;
comment on function private.log_summaries is 'Partial totals that cover a range once, for what the caller may see. Reports add them up.';

revoke all on function private.log_summaries from public;
grant execute on function private.log_summaries to authenticated, service_role;

-- schemas/45_reports/03_operation_figures.sql
create function private.operation_figures(summaries private.log_summary[])
returns table (
  total bigint, failed bigint, success_rate numeric, retries bigint,
  avg_ms numeric, p50_ms numeric, p95_ms numeric, p99_ms numeric
)
language plpgsql immutable rows 1 set search_path = '' set plan_cache_mode = force_generic_plan as $$
declare
  merged numeric;
begin
  select
    coalesce(sum(s.total), 0), coalesce(sum(s.failed), 0), coalesce(sum(s.retries), 0),
    round(sum(s.duration_sum_ms) / nullif(sum(s.timed), 0), 2), sum(s.sketch)
  into total, failed, retries, avg_ms, merged
  from unnest(summaries) s;

  success_rate := private.success_rate(total - failed, total);
  p50_ms := private.sketch_percentile(merged, 0.50);
  p95_ms := private.sketch_percentile(merged, 0.95);
  p99_ms := private.sketch_percentile(merged, 0.99);
  return next;
end
$$;
comment on function private.operation_figures is 'Merges partial totals into the figures that every report line shows.';

revoke all on function private.operation_figures from public;
grant execute on function private.operation_figures to authenticated, service_role;

-- schemas/45_reports/04_report_operations.sql
create function public.report_operations(
  range_from timestamptz default null,
  range_to timestamptz default null,
  organization_id uuid default null,
  platform text default null
) returns table (
  operation_type text,
  total bigint, failed bigint, success_rate numeric, retries bigint,
  avg_ms numeric, p50_ms numeric, p95_ms numeric, p99_ms numeric
)
language sql stable set search_path = '' as $$
  select g.operation_type, f.*
  from (
    select s.operation_type, array_agg(s) as summaries
    from private.log_summaries('operation', range_from, range_to, organization_id, platform) s
    group by s.operation_type
  ) g
  cross join private.operation_figures(g.summaries) f
  order by f.failed desc, f.total desc, g.operation_type
$$;
comment on function public.report_operations is 'Which operation fails most, and how long each takes.';

revoke all on function public.report_operations from public, anon;
grant execute on function public.report_operations to authenticated, service_role;

-- schemas/45_reports/05_wilson_interval.sql
create function private.wilson_interval(successes bigint, attempts bigint, out low numeric, out high numeric)
language plpgsql immutable strict set search_path = '' as $$
declare
  z constant float8 := 1.959964;
  n float8 := nullif(attempts, 0);
  centre float8 := (successes + z ^ 2 / 2) / (n + z ^ 2);
  margin float8 := z * sqrt(successes * (n - successes) / n + z ^ 2 / 4) / (n + z ^ 2);
begin
  low := round((100 * (centre - margin))::numeric, 2);
  high := round((100 * (centre + margin))::numeric, 2);
end
$$;
comment on function private.wilson_interval is 'The 95% confidence interval of a success rate, from 0 to 100. It holds for small counts too.';

revoke all on function private.wilson_interval from public;
grant execute on function private.wilson_interval to authenticated, service_role;

-- schemas/45_reports/06_report_proxies.sql
create function public.report_proxies(
  range_from timestamptz default null,
  range_to timestamptz default null,
  organization_id uuid default null,
  platform text default null,
  page_size integer default 100
) returns table (
  proxy_used text,
  total bigint, failed bigint, success_rate numeric, retries bigint,
  avg_ms numeric, p50_ms numeric, p95_ms numeric, p99_ms numeric,
  success_rate_low numeric, success_rate_high numeric, proxy_count bigint
)
language sql stable set search_path = '' as $$
  select nullif(g.value, ''), f.*, w.low, w.high, g.proxy_count
  from (
    -- Rotating proxies have no end, so only the busiest are compared.
    select s.value, array_agg(s) as summaries, count(*) over () as proxy_count
    from private.log_summaries('proxy', range_from, range_to, organization_id, platform) s
    group by s.value
    order by sum(s.total) desc, s.value collate "C"
    limit page_size
  ) g
  cross join private.operation_figures(g.summaries) f
  cross join private.wilson_interval(f.total - f.failed, f.total) w
  order by w.low desc, f.total desc, g.value collate "C"
$$;
comment on function public.report_proxies is 'Proxies, best first by the low end of their success rate, so that 1 of 1 does not beat 980 of 1,000. A null proxy is a direct connection.';

revoke all on function public.report_proxies from public, anon;
grant execute on function public.report_proxies to authenticated, service_role;

-- schemas/45_reports/07_report_errors.sql
create function public.report_errors(
  range_from timestamptz default null,
  range_to timestamptz default null,
  organization_id uuid default null,
  platform text default null,
  page_size integer default 100
) returns table (operation_type text, error_type text, failed bigint, share numeric)
language sql stable set search_path = '' as $$
  select s.operation_type, s.value, sum(s.failed)::bigint, private.success_rate(sum(s.failed), sum(sum(s.failed)) over ())
  from private.log_summaries('error', range_from, range_to, organization_id, platform) s
  group by s.operation_type, s.value
  order by 3 desc, s.operation_type collate "C", s.value collate "C"
  limit page_size
$$;
comment on function public.report_errors is 'Failures by operation and error type, commonest first, each with its share of all failures.';

revoke all on function public.report_errors from public, anon;
grant execute on function public.report_errors to authenticated, service_role;

-- schemas/45_reports/08_report_error_messages.sql
create function public.report_error_messages(
  range_from timestamptz default null,
  range_to timestamptz default null,
  organization_id uuid default null,
  platform text default null,
  account_id uuid default null,
  sample_size integer default 1000
) returns table (
  operation_type text, error_type text, pattern text, example text, failed bigint, sampled bigint, last_seen_at timestamptz
)
language sql stable set search_path = '' as $$
  select
    l.operation_type, coalesce(l.error_type, 'UNKNOWN'), private.error_pattern(l.error_message),
    (array_agg(l.error_message order by l.created_at desc))[1],
    count(*), (sum(count(*)) over ())::bigint, max(l.created_at)
  from public.list_logs(
    organization_id, account_id, platform, status => 'FAILED',
    range_from => range_from, range_to => range_to, page_size => sample_size
  ) l
  group by 1, 2, 3
  order by 5 desc, 7 desc
  limit 50
$$;
comment on function public.report_error_messages is 'The commonest messages among the newest failures, grouped by pattern. Rollups hold no text, so this is a sample.';

revoke all on function public.report_error_messages from public, anon;
grant execute on function public.report_error_messages to authenticated, service_role;

-- schemas/45_reports/09_report_totals.sql
create function public.report_totals(
  range_from timestamptz default null,
  range_to timestamptz default null,
  organization_id uuid default null,
  platform text default null,
  previous boolean default false
) returns table (
  total bigint, failed bigint, success_rate numeric, retries bigint,
  avg_ms numeric, p50_ms numeric, p95_ms numeric, p99_ms numeric
)
language sql stable set search_path = '' set timezone = 'UTC' as $$
  select f.*
  from public.report_range(range_from, range_to, organization_id) r
  cross join lateral (
    select r.range_from, r.range_to where not previous
    union all
    -- A range such as 1970 to 9999 is longer than all the time that Postgres has before it.
    select r.range_from - least(r.range_to - r.range_from, interval '100 years'), r.range_from where previous
  ) wanted
  cross join private.operation_figures(array(
    select s
    from private.log_summaries('operation', wanted.range_from, wanted.range_to, organization_id, platform) s
  )) f
$$;
comment on function public.report_totals is 'One line for all operations of a range, or of the equally long one before it.';

revoke all on function public.report_totals from public, anon;
grant execute on function public.report_totals to authenticated, service_role;

-- schemas/45_reports/10_report_timeline.sql
create function public.report_timeline(
  range_from timestamptz default null,
  range_to timestamptz default null,
  organization_id uuid default null,
  platform text default null
) returns table (
  starts_at timestamptz, step_seconds integer,
  total bigint, failed bigint, success_rate numeric, retries bigint,
  avg_ms numeric, p50_ms numeric, p95_ms numeric, p99_ms numeric
)
language sql stable set search_path = '' as $$
  with chosen as (
    -- The finest step that the rollups have and a chart can show.
    select coalesce(min(g), '1 day') as step
    from public.report_range(range_from, range_to, organization_id) r,
      unnest(private.rollup_grains('operation', r.range_from)) g
    where r.range_to - r.range_from <= 200 * g and g <= '1 hour'
      and r.grain <> 'day' and (r.grain = 'exact' or g >= '1 hour')
  )
  select g.starts_at, extract(epoch from g.step)::integer, f.*
  from (
    select s.starts_at, c.step, array_agg(s) as summaries
    from chosen c, private.log_summaries('operation', range_from, range_to, organization_id, platform, c.step) s
    group by s.starts_at, c.step
  ) g
  cross join private.operation_figures(g.summaries) f
  order by g.starts_at
$$;
comment on function public.report_timeline is 'The figures over time, oldest first. Steps with no operations are left out.';

revoke all on function public.report_timeline from public, anon;
grant execute on function public.report_timeline to authenticated, service_role;

-- schemas/45_reports/11_report_sessions.sql
create function public.report_sessions(organization_id uuid default null, platform text default null)
returns table (
  auth_type public.auth_type, accounts bigint, avg_score numeric, logins bigint, success_rate numeric,
  stable bigint, unstable bigint, critical bigint, needing_refresh bigint
)
language plpgsql stable set search_path = '' set plan_cache_mode = force_custom_plan as $$
#variable_conflict use_variable
declare
  organizations uuid[] := private.visible_organizations(organization_id);
begin
  return query
  select
    p.auth_type, count(*), round(avg(p.stability_score), 2), coalesce(sum(p.total_login_count), 0)::bigint,
    private.success_rate(sum(p.success_login_count), sum(p.total_login_count)),
    count(*) filter (where p.grade = 'STABLE'),
    count(*) filter (where p.grade = 'UNSTABLE'),
    count(*) filter (where p.grade = 'CRITICAL'),
    count(*) filter (where p.needs_refresh)
  from public.session_profiles p
  join public.platform_accounts a on a.id = p.account_id
  where (organizations is null or p.organization_id = any (organizations))
    and (platform is null or a.platform = platform)
  group by rollup (p.auth_type)
  order by p.auth_type nulls first;
end
$$;
comment on function public.report_sessions is 'Sessions as they stand now: first a line for all, with a null auth type, then one for each auth type.';

revoke all on function public.report_sessions from public, anon;
grant execute on function public.report_sessions to authenticated, service_role;

-- schemas/45_reports/12_report_recent_logins.sql
create function public.report_recent_logins(account_id uuid)
returns table (attempts bigint, successes bigint, score numeric)
language sql stable set search_path = '' as $$
  select count(*), count(*) filter (where l.status = 'SUCCESS'),
    private.success_rate(count(*) filter (where l.status = 'SUCCESS'), count(*))
  from (
    select l.status
    from public.operation_types t
    cross join public.list_logs(
      account_id => account_id, operation_type => t.id, page_size => 100,
      -- Successes leave before failures do, so months that have lost either would skew the score.
      range_from => (select max(upper(p.period)) from private.archived_periods() p)
    ) l
    where t.is_login_attempt
    order by l.created_at desc, l.id desc
    limit 100
  ) l
$$;
comment on function public.report_recent_logins is 'An account''s score over its last 100 login attempts.';

revoke all on function public.report_recent_logins from public, anon;
grant execute on function public.report_recent_logins to authenticated, service_role;

-- schemas/50_reviews/01_shops.sql
create table public.shops (
  id uuid primary key default gen_random_uuid(),
  organization_id uuid not null references public.organizations on delete cascade,
  platform text not null references public.platforms,
  external_id text not null constraint shops_external_id_has_1_to_255_characters check (length(external_id) between 1 and 255),
  name text,
  name_fetched_at timestamptz,
  created_at timestamptz not null default now(),
  constraint shops_one_per_external_id unique (organization_id, platform, external_id)
);
comment on table public.shops is 'A business as one platform lists it. Ingest adds it with its first review.';
comment on column public.shops.name_fetched_at is 'When the name was seen, so that an older fetch cannot bring back an old one.';

create index shops_platform_idx on public.shops (platform);

alter table public.shops enable row level security;

create policy "Members and staff read an organization's shops" on public.shops
for select to authenticated
using (organization_id = any ((select private.my_organizations())::uuid[]) or (select private.is_staff()));

revoke all on public.shops from anon, authenticated, service_role;
grant select on public.shops to authenticated, service_role;

-- schemas/50_reviews/02_search_grams.sql
create function private.search_text(variadic parts text[]) returns text
language plpgsql immutable parallel safe set search_path = '' as $$
declare
  one_line text := replace(replace(array_to_string(parts, ' '), E'\r', ''), E'\n', ' ');
begin
  -- Decomposing sets accents apart, to be removed; composing again restores Hangul syllables and voiced kana.
  -- The built-in collation lowers case in every script, whatever the database's locale is.
  return lower(normalize(
    regexp_replace(normalize(one_line, nfkd), '[\u0300-\u036f\ufe0f]', '', 'g'), nfc
  ) collate pg_catalog.pg_c_utf8);
end
$$;
comment on function private.search_text is 'Text as search compares it: without case, accents or full-width forms.';

-- Full-text search needs spaces between words, and pg_trgm cannot use its index for fewer than three letters.
-- Many Korean, Japanese and Chinese words have one or two.
create function private.search_grams(search_text text) returns bigint[]
language plpgsql immutable strict parallel safe cost 500 set search_path = '' as $$
declare
  letter text;
  -- The word's last three code points, 21 bits each. An index compares numbers far faster than text.
  run bigint := 0;
  grams bigint[] := '{}';
begin
  foreach letter in array string_to_array(search_text, null) loop
    run := case when letter > ' ' collate "C" then ((run & 0x3ff_ffff_ffff) << 21) | ascii(letter) else 0 end;
    -- From Thai upwards, a letter says about as much as three of an alphabet: it counts alone and in a pair.
    if run & 0x1f_ffff >= 0x0e00 then
      grams := array_append(grams, run & 0x1f_ffff);
      grams := array_append(grams, run & 0x3ff_ffff_ffff);
    elsif run > 0x3ff_ffff_ffff then
      grams := array_append(grams, run);
    end if;
  end loop;
  return grams;
end
$$;
comment on function private.search_grams is 'The short runs of letters in a text. Any part of that text has only runs from among these.';

revoke all on function private.search_text, private.search_grams from public;

-- schemas/50_reviews/03_reviews.sql
create table public.reviews (
  id uuid primary key default gen_random_uuid(),
  organization_id uuid not null references public.organizations on delete cascade,
  shop_id uuid not null references public.shops on delete cascade,
  account_id uuid references public.platform_accounts on delete set null,
  created_at timestamptz not null,
  updated_at timestamptz not null default now(),
  owner_replied_at timestamptz,
  rating numeric(3, 2) constraint reviews_rating_is_out_of_five check (rating between 0 and 5),
  author_name text,
  title text,
  content text,
  owner_reply text,
  search_text text not null generated always as (private.search_text(title, content, author_name)) stored,
  constraint reviews_reply_time_needs_a_reply check (owner_reply is not null or owner_replied_at is null)
);
comment on table public.reviews is 'A review as its platform shows it. Only ingest and reply workers'' reports write it.';
comment on column public.reviews.account_id is 'The account that first collected it.';
comment on column public.reviews.created_at is 'When it was written on the platform.';
comment on column public.reviews.updated_at is 'When a change to it was last stored here.';
comment on column public.reviews.owner_reply is 'The reply on the platform, whoever posted it.';
comment on column public.reviews.search_text is 'Stored, because a search may have to check many rows, and folding costs far more than matching.';

-- One for each way in to private.find_reviews.
create index reviews_newest_idx on public.reviews (created_at, id);
create index reviews_organization_idx on public.reviews (organization_id, created_at, id);
create index reviews_shop_idx on public.reviews (shop_id, created_at, id);
create index reviews_account_idx on public.reviews (account_id, created_at, id);
create index reviews_search_idx on public.reviews using gin (private.search_grams(search_text));

alter table public.reviews enable row level security;

create policy "Members and staff read an organization's reviews" on public.reviews
for select to authenticated
using (organization_id = any ((select private.my_organizations())::uuid[]) or (select private.is_staff()));

revoke all on public.reviews from anon, authenticated, service_role;
grant select on public.reviews to authenticated, service_role;

-- schemas/50_reviews/04_review_metadata.sql
create type public.review_type as enum ('TYPE_A', 'TYPE_B', 'TYPE_C');
comment on type public.review_type is 'A: a booking. B: a receipt. C: delivery or pickup.';

create type public.reply_state as enum ('NONE', 'PENDING', 'POSTING', 'POSTED', 'WITHDRAWING', 'FAILED');

create table public.review_metadata (
  review_id uuid primary key references public.reviews on delete cascade,
  organization_id uuid not null references public.organizations on delete cascade,
  platform text not null,
  external_shop_id text not null,
  external_review_id text not null
    constraint review_metadata_review_id_has_1_to_255_characters check (length(external_review_id) between 1 and 255),
  external_business_id text,
  source text,
  has_booking_detail boolean not null default false,
  review_type public.review_type not null generated always as (
    case
      when source = 'PICKUP' then 'TYPE_C'::public.review_type
      when has_booking_detail then 'TYPE_A'::public.review_type
      else 'TYPE_B'::public.review_type
    end
  ) stored,
  reply_state public.reply_state not null default 'NONE',
  reply_attempted boolean not null default false,
  reply_success boolean,
  reply_error_type text,
  reply_changed_at timestamptz,
  fetched_at timestamptz not null,
  constraint review_metadata_one_per_review unique (organization_id, platform, external_shop_id, external_review_id)
) with (fillfactor = 80); -- every scrape moves fetched_at; this keeps those updates on their page
comment on table public.review_metadata is 'Where a review came from, and how its reply stands. Whatever changes a review or its reply locks this row first.';
comment on column public.review_metadata.reply_success is 'The outcome of the last attempt; null before the first.';
comment on column public.review_metadata.reply_changed_at is 'When a worker last changed the reply on the platform. Fetches from before then cannot undo it.';

create index review_metadata_open_replies_idx on public.review_metadata (reply_state, organization_id)
where reply_state not in ('NONE', 'POSTED');

alter table public.review_metadata enable row level security;

create policy "Members and staff read an organization's review metadata" on public.review_metadata
for select to authenticated
using (organization_id = any ((select private.my_organizations())::uuid[]) or (select private.is_staff()));

revoke all on public.review_metadata from anon, authenticated, service_role;
grant select on public.review_metadata to authenticated, service_role;

-- schemas/50_reviews/05_store_shops.sql
create type private.fetched_review as (
  index integer,
  organization_id uuid,
  platform text,
  account_id uuid,
  external_shop_id text,
  external_review_id text,
  shop_name text,
  fetched_at timestamptz,
  fields jsonb
);
comment on type private.fetched_review is 'A review as ingest receives it. A column that fields leaves out keeps its stored value.';

create function private.store_shops(fetched private.fetched_review[]) returns void
language plpgsql set search_path = '' as $$
begin
  -- In key order, so that batches which share shops wait for each other and never deadlock.
  -- A conflict locks the row even where nothing is updated.
  insert into public.shops as s (organization_id, platform, external_id, name, name_fetched_at)
  select distinct on (f.organization_id, f.platform, f.external_shop_id)
    f.organization_id, f.platform, f.external_shop_id, f.shop_name,
    case when f.shop_name is not null then f.fetched_at end
  from unnest(fetched) f
  order by f.organization_id, f.platform, f.external_shop_id, f.shop_name is null, f.fetched_at desc, f.index desc
  on conflict on constraint shops_one_per_external_id do update
  set name = excluded.name, name_fetched_at = excluded.name_fetched_at
  where excluded.name_fetched_at >= coalesce(s.name_fetched_at, '-infinity');
end
$$;
comment on function private.store_shops is 'Adds unknown shops, and locks all of the batch''s shops until the transaction ends.';

revoke all on function private.store_shops from public;

-- schemas/50_reviews/06_update_reviews.sql
create function private.update_reviews(fetched private.fetched_review[]) returns integer
language plpgsql set search_path = '' as $$
declare
  updated integer;
begin
  -- A statement of its own, so that the next one sees what a worker reported while this one waited.
  perform from unnest(fetched) f
  join public.review_metadata m using (organization_id, platform, external_shop_id, external_review_id)
  for no key update of m;

  with merged as materialized (
    -- Each stored review with the fetch laid over it, unless the fetch is the older of the two.
    select r.id, f.fetched_at, r.owner_reply is distinct from new.owner_reply as reply_changed,
      coalesce(r.account_id, f.account_id) as account_id, r.account_id is null as lacks_account,
      new.created_at, new.rating, new.author_name, new.title, new.content, new.owner_reply, reply.owner_replied_at,
      origin.external_business_id, origin.source, origin.has_booking_detail,
      (r.created_at, r.rating, r.author_name, r.title, r.content, r.owner_reply, r.owner_replied_at,
        m.external_business_id, m.source, m.has_booking_detail)
      is distinct from
      (new.created_at, new.rating, new.author_name, new.title, new.content, new.owner_reply, reply.owner_replied_at,
        origin.external_business_id, origin.source, origin.has_booking_detail) as changed
    from unnest(fetched) f
    join public.review_metadata m using (organization_id, platform, external_shop_id, external_review_id)
    join public.reviews r on r.id = m.review_id
    cross join jsonb_populate_record(
      r, case when f.fetched_at <= m.reply_changed_at then f.fields - '{owner_reply, owner_replied_at}'::text[] else f.fields end
    ) new
    cross join jsonb_populate_record(m, f.fields) origin
    cross join lateral (select case when new.owner_reply is not null then new.owner_replied_at end) reply (owner_replied_at)
    where f.fetched_at >= m.fetched_at
  ),
  edited as (
    update public.reviews r
    set (account_id, created_at, rating, author_name, title, content, owner_reply, owner_replied_at, updated_at)
      = (n.account_id, n.created_at, n.rating, n.author_name, n.title, n.content, n.owner_reply, n.owner_replied_at, now())
    from merged n
    where r.id = n.id and (n.changed or n.lacks_account)
  ),
  seen as (
    -- The fetch time moves even if nothing else does: a late fetch from in between is then known to be stale.
    update public.review_metadata m
    set (fetched_at, external_business_id, source, has_booking_detail)
      = (n.fetched_at, n.external_business_id, n.source, n.has_booking_detail),
      reply_state = case
        when not n.reply_changed or m.reply_state in ('PENDING', 'POSTING', 'WITHDRAWING') then m.reply_state
        when n.owner_reply is null then 'NONE'
        else 'POSTED'
      end
    from merged n
    where m.review_id = n.id and (n.changed or n.fetched_at > m.fetched_at)
  )
  select count(*) into updated from merged n where n.changed;
  return updated;
end
$$;
comment on function private.update_reviews is 'Applies fetches to the reviews that are already stored, and counts those that changed.';

revoke all on function private.update_reviews from public;

-- schemas/50_reviews/07_insert_reviews.sql
create function private.insert_reviews(fetched private.fetched_review[]) returns integer
language plpgsql set search_path = '' as $$
declare
  inserted integer;
begin
  with unknown as materialized (
    select gen_random_uuid() as id, s.id as shop_id, f.*
    from unnest(fetched) f
    join public.shops s on (s.organization_id, s.platform, s.external_id) = (f.organization_id, f.platform, f.external_shop_id)
    where not exists (
      select from public.review_metadata m
      where (m.organization_id, m.platform, m.external_shop_id, m.external_review_id)
        = (f.organization_id, f.platform, f.external_shop_id, f.external_review_id)
    )
  ),
  reviews as (
    insert into public.reviews (
      id, organization_id, shop_id, account_id, created_at, rating, author_name, title, content, owner_reply, owner_replied_at
    )
    select
      u.id, u.organization_id, u.shop_id, u.account_id, r.created_at, r.rating, r.author_name, r.title, r.content,
      r.owner_reply, case when r.owner_reply is not null then r.owner_replied_at end
    from unknown u, jsonb_populate_record(null::public.reviews, u.fields) r
  )
  insert into public.review_metadata (
    review_id, organization_id, platform, external_shop_id, external_review_id, fetched_at,
    external_business_id, source, has_booking_detail, reply_state
  )
  select
    u.id, u.organization_id, u.platform, u.external_shop_id, u.external_review_id, u.fetched_at,
    m.external_business_id, m.source, coalesce(m.has_booking_detail, false),
    case when u.fields ->> 'owner_reply' is null then 'NONE' else 'POSTED' end::public.reply_state
  from unknown u, jsonb_populate_record(null::public.review_metadata, u.fields) m;

  get diagnostics inserted = row_count;
  return inserted;
end
$$;
comment on function private.insert_reviews is 'Adds the reviews that are not stored yet, and counts them. The caller has locked their shops.';

revoke all on function private.insert_reviews from public;

-- schemas/50_reviews/08_ingest_reviews.sql
-- Definer: it is the only way in, since no API role may write to shops, reviews or their metadata.
create function private.ingest_reviews(
  entries jsonb,
  only_organization uuid default null,
  out inserted integer,
  out updated integer,
  out unchanged integer,
  out rejected jsonb
)
language plpgsql security definer
set search_path = '' set work_mem = '32MB' set jit = off set plan_cache_mode = force_custom_plan as $$
declare
  fetched private.fetched_review[];
begin
  with checked as materialized (
    -- The organization and platform come from the account, never from the entry.
    -- A fetch time ahead of our clock would shut out every later fetch, so it counts as now.
    select
      e.index, a.organization_id, a.platform, e.account_id, e.external_shop_id, e.external_review_id, e.shop_name,
      least(e.fetched_at, now()) as fetched_at, coalesce(e.fetched_at, now()) as stated_at, e.fields,
      case
        when a.id is null then 'UNKNOWN_ACCOUNT'
        when (e.fields ->> 'created_at')::timestamptz > now() + interval '1 day' then 'TOO_FAR_AHEAD'
      end as code
    from jsonb_populate_recordset(null::private.fetched_review, entries) e
    left join public.platform_accounts a
      on a.id = e.account_id and (only_organization is null or a.organization_id = only_organization)
  )
  select
    array(
      -- Of a review that the batch has twice, the later fetch.
      select distinct on (c.organization_id, c.platform, c.external_shop_id, c.external_review_id)
        row(
          c.index, c.organization_id, c.platform, c.account_id, c.external_shop_id, c.external_review_id,
          c.shop_name, c.fetched_at, c.fields
        )::private.fetched_review
      from checked c
      where c.code is null
      order by c.organization_id, c.platform, c.external_shop_id, c.external_review_id, c.stated_at desc, c.index desc
    ),
    coalesce(jsonb_agg(jsonb_build_object('index', c.index, 'code', c.code, 'message', case c.code
      when 'UNKNOWN_ACCOUNT' then format('accountId: there is no account %s. Register it with POST api/accounts.', c.account_id)
      else 'createdAt: more than a day ahead.'
    end) order by c.index), '[]')
  into fetched, rejected
  from checked c
  where c.code is not null;

  perform private.store_shops(fetched);
  updated := private.update_reviews(fetched);
  inserted := private.insert_reviews(fetched);
  unchanged := jsonb_array_length(entries) - inserted - updated - jsonb_array_length(rejected);
end
$$;
comment on function private.ingest_reviews is 'Stores a batch of fetched reviews. With only_organization, other organizations'' accounts are unknown.';

revoke all on function private.ingest_reviews from public;
grant execute on function private.ingest_reviews to service_role;

-- schemas/50_reviews/09_find_reviews.sql
-- Definer: under RLS, Postgres keeps an operator that is not leakproof out of index conditions, so a member's
-- search would read every row. This checks the caller itself, and returns only ids, which are then read under RLS.
-- Planned anew for each call, so that the conditions of absent filters fold away.
create function private.find_reviews(
  organization_id uuid, platform text, account_id uuid, shop_id uuid, min_rating numeric, max_rating numeric,
  review_type public.review_type, reply_state public.reply_state, q text,
  range_from timestamptz, range_to timestamptz, before_created_at timestamptz, before_id uuid, page_size integer
) returns table (id uuid, created_at timestamptz)
language plpgsql stable security definer
set search_path = '' set plan_cache_mode = force_custom_plan set jit = off as $$
#variable_conflict use_variable
declare
  -- Each word, or phrase in double quotes, must appear somewhere.
  terms text[] := array(
    select coalesce(term[1], term[2]) from regexp_matches(private.search_text(q), '"([^"]+)"|([^\s"]+)', 'g') term
  );
  patterns text[] := array(select '%' || regexp_replace(term, '[\\%_]', '\\\&', 'g') || '%' from unnest(terms) term);
  grams bigint[] := private.search_grams(array_to_string(terms, ' '));
begin
  if current_setting('role') = 'authenticated'
    and not (private.is_staff() or coalesce(organization_id = any (private.my_organizations()), false))
  then
    return;
  end if;

  return query
  select r.id, r.created_at
  from public.reviews r
  left join public.review_metadata m on m.review_id = r.id
  where (organization_id is null or r.organization_id = organization_id)
    and (platform is null or m.platform = platform)
    and (account_id is null or r.account_id = account_id)
    and (shop_id is null or r.shop_id = shop_id)
    and (min_rating is null or r.rating >= min_rating)
    and (max_rating is null or r.rating <= max_rating)
    and (review_type is null or m.review_type = review_type)
    and (reply_state is null or m.reply_state = reply_state)
    and (range_from is null or r.created_at >= range_from)
    and (range_to is null or r.created_at < range_to)
    and (before_id is null or (r.created_at, r.id) < (before_created_at, before_id))
    and (terms = '{}' or r.search_text like all (patterns))
    and (grams = '{}' or private.search_grams(r.search_text) @> grams)
  order by r.created_at desc, r.id desc
  limit page_size;
end
$$;
comment on function private.find_reviews is 'The ids of a page of one organization''s reviews; of everyone''s, for staff and the secret key, if none is given.';

revoke all on function private.find_reviews from public;
grant execute on function private.find_reviews to authenticated, service_role;

-- schemas/50_reviews/10_shop_figures.sql
create type public.shop_figures as (
  review_count bigint,
  average_rating numeric,
  replied_count bigint,
  reply_rate numeric,
  median_reply_seconds bigint
);

create function private.figures_by_period(
  shop uuid, range_from timestamptz, range_to timestamptz, period text default null, time_zone text default 'UTC'
) returns table (period_start timestamp, figures public.shop_figures)
language sql stable set search_path = '' as $$
  select
    date_trunc(period, r.created_at at time zone time_zone),
    row(
      count(*),
      round(avg(r.rating), 2),
      count(r.owner_reply),
      private.success_rate(count(r.owner_reply), count(*)),
      -- A reply known only by its day can seem to precede its review. One with no date is left out.
      percentile_cont(0.5) within group (order by greatest(extract(epoch from r.owner_replied_at - r.created_at), 0))
        filter (where r.owner_replied_at is not null)
    )::public.shop_figures
  from public.reviews r
  where r.shop_id = shop
    and r.created_at >= coalesce(range_from, '-infinity') and r.created_at < coalesce(range_to, 'infinity')
  group by 1
$$;
comment on function private.figures_by_period is 'A shop''s rating, reply rate and time to reply, by when the reviews were written. With no period, one row for the range.';

revoke all on function private.figures_by_period from public;
grant execute on function private.figures_by_period to authenticated, service_role;

-- schemas/50_reviews/11_list_shops.sql
create function public.list_shops(
  organization_id uuid default null,
  platform text default null,
  shop_id uuid default null,
  range_from timestamptz default null,
  range_to timestamptz default null,
  before_created_at timestamptz default null,
  before_id uuid default null,
  page_size integer default 100
) returns table (shop public.shops, figures public.shop_figures)
language plpgsql stable set search_path = '' set plan_cache_mode = force_custom_plan set jit = off as $$
#variable_conflict use_variable
declare
  organizations uuid[] := private.visible_organizations(organization_id);
begin
  return query
  select page.s, coalesce(f.figures, row(0, null, 0, null, null)::public.shop_figures)
  from (
    select s, s.id, s.created_at from public.shops s
    where (organizations is null or s.organization_id = any (organizations))
      and (platform is null or s.platform = platform)
      and (shop_id is null or s.id = shop_id)
      and (before_id is null or (s.created_at, s.id) < (before_created_at, before_id))
    order by s.created_at desc, s.id desc
    limit page_size
  ) page
  left join private.figures_by_period(page.id, range_from, range_to) f on true
  order by page.created_at desc, page.id desc;
end
$$;
comment on function public.list_shops is 'A page of shops, newest first, with the figures of the reviews written in the range.';

revoke all on function public.list_shops from public, anon;
grant execute on function public.list_shops to authenticated, service_role;

-- schemas/50_reviews/12_shop_trend.sql
create type public.trend_period as enum ('day', 'week', 'month', 'year');

create function public.shop_trend(
  shop_id uuid,
  period public.trend_period default 'month',
  time_zone text default 'UTC',
  range_from timestamptz default null,
  range_to timestamptz default null
) returns table (starts_on date, figures public.shop_figures)
language plpgsql stable set search_path = '' set jit = off as $$
begin
  begin
    perform now() at time zone time_zone;
  exception when invalid_parameter_value then
    perform private.fail(400, 'UNKNOWN_TIME_ZONE', format('timeZone: "%s" is not a zone such as Asia/Seoul.', time_zone));
  end;

  return query
  select f.period_start::date, f.figures
  from private.figures_by_period(shop_id, range_from, range_to, period::text, time_zone) f
  order by f.period_start;
end
$$;
comment on function public.shop_trend is 'A shop''s figures for each period that has reviews, oldest first. Weeks start on Monday.';

revoke all on function public.shop_trend from public, anon;
grant execute on function public.shop_trend to authenticated, service_role;

-- schemas/55_replies/01_replies.sql
-- A row says what the platform should show, and reviews.owner_reply says what it does show. Workers close the
-- gap, so any run of edits and withdrawals comes to at most one piece of work.
create table public.replies (
  review_id uuid primary key references public.reviews on delete cascade,
  organization_id uuid not null references public.organizations on delete cascade,
  account_id uuid not null references public.platform_accounts on delete cascade,
  author_id uuid references public.profiles on delete set null,
  content text constraint replies_content_has_1_to_10000_characters check (content ~ '\S' and length(content) <= 10000),
  updated_at timestamptz not null default now(),
  due_at timestamptz,
  attempts integer not null default 0,
  possibly_posted boolean not null default false,
  error_message text,
  lease_id uuid unique,
  leased_content text,
  constraint replies_lease_has_an_end check (lease_id is null or due_at is not null)
);
comment on table public.replies is 'The reply that a member wants on a review, and the queue of work to put it there.';
comment on column public.replies.content is 'Null once withdrawn.';
comment on column public.replies.due_at is 'When a worker may next claim it; under a lease, that is the lease''s end. Null when there is nothing to do.';
comment on column public.replies.attempts is 'Claims since the content last changed.';
comment on column public.replies.possibly_posted is 'An attempt ended without knowing whether it reached the platform.';
comment on column public.replies.leased_content is 'What the lease''s worker was given, which an edit may since have replaced.';

create index replies_due_idx on public.replies (due_at) where due_at is not null;
create index replies_organization_id_idx on public.replies (organization_id);
create index replies_account_id_idx on public.replies (account_id);
create index replies_author_id_idx on public.replies (author_id);

alter table public.replies enable row level security;

create policy "Members and staff read an organization's replies" on public.replies
for select to authenticated
using (organization_id = any ((select private.my_organizations())::uuid[]) or (select private.is_staff()));

-- Members may see a lease's id: it is of no use without the secret key.
revoke all on public.replies from anon, authenticated, service_role;
grant select on public.replies to authenticated, service_role;

-- schemas/55_replies/02_review_details.sql
create type public.reply_request as (
  content text,
  account_id uuid,
  author_id uuid,
  updated_at timestamptz,
  due_at timestamptz,
  attempts integer,
  possibly_posted boolean,
  waiting_for_session boolean,
  error_message text
);

create view public.review_details with (security_invoker = true) as
select
  r.id, r.organization_id, r.account_id, r.shop_id, s.name as shop_name, m.platform,
  m.external_shop_id, m.external_review_id, m.external_business_id,
  r.created_at, r.rating, r.author_name, r.title, r.content, r.owner_reply, r.owner_replied_at,
  m.source, m.has_booking_detail, m.review_type,
  m.reply_state, m.reply_attempted, m.reply_success, m.reply_error_type, m.fetched_at, r.updated_at,
  (
    select row(
      q.content, q.account_id, q.author_id, q.updated_at, q.due_at, q.attempts, q.possibly_posted,
      q.due_at is not null and coalesce(p.needs_refresh, false), q.error_message
    )::public.reply_request
    from public.replies q
    left join public.session_profiles p on p.account_id = q.account_id
    where q.review_id = r.id
  ) as reply
from public.reviews r
join public.review_metadata m on m.review_id = r.id
join public.shops s on s.id = r.shop_id;
comment on view public.review_details is 'A review with its shop, its metadata and the reply that was written here, if any.';

revoke all on public.review_details from anon, authenticated, service_role;
grant select on public.review_details to authenticated, service_role;

-- schemas/55_replies/03_list_reviews.sql
create function public.list_reviews(
  organization_id uuid default null,
  platform text default null,
  account_id uuid default null,
  shop_id uuid default null,
  min_rating numeric default null,
  max_rating numeric default null,
  review_type public.review_type default null,
  reply_state public.reply_state default null,
  q text default null,
  range_from timestamptz default null,
  range_to timestamptz default null,
  before_created_at timestamptz default null,
  before_id uuid default null,
  page_size integer default 100
) returns setof public.review_details
language plpgsql stable set search_path = '' set plan_cache_mode = force_custom_plan set jit = off as $$
#variable_conflict use_variable
declare
  -- An index gives one organization's rows in order, not those of several, so each is asked in turn.
  page uuid[] := array(
    select found.id
    from unnest(coalesce(private.visible_organizations(organization_id), '{null}')) organization,
      private.find_reviews(
        organization, platform, account_id, shop_id, min_rating, max_rating, review_type, reply_state, q,
        range_from, range_to, before_created_at, before_id, page_size
      ) found
    order by found.created_at desc, found.id desc
    limit page_size
  );
begin
  return query
  select d.* from public.review_details d where d.id = any (page) order by d.created_at desc, d.id desc;
end
$$;
comment on function public.list_reviews is 'A page of reviews, newest first. The next page starts before the last time and id.';

revoke all on function public.list_reviews from public, anon;
grant execute on function public.list_reviews to authenticated, service_role;

-- schemas/55_replies/04_schedule_reply.sql
create function private.schedule_reply(review uuid, due timestamptz) returns void
language plpgsql set search_path = '' as $$
declare
  state public.reply_state;
begin
  select case
    -- While an attempt may have reached the platform, what it shows is unknown, and a worker has to look.
    when q.content is not distinct from r.owner_reply and not q.possibly_posted then
      case when q.content is null then 'NONE' else 'POSTED' end
    when due is null then 'FAILED'
    when q.content is null then 'WITHDRAWING'
    else 'PENDING'
  end into state
  from public.replies q join public.reviews r on r.id = q.review_id
  where q.review_id = review;

  update public.replies q
  set due_at = case when state in ('PENDING', 'WITHDRAWING') then due end, lease_id = null, leased_content = null
  where q.review_id = review;
  update public.review_metadata m set reply_state = state where m.review_id = review;
end
$$;
comment on function private.schedule_reply is 'Ends any lease, and queues the reply unless the platform already shows it. With no due time, gives up.';

revoke all on function private.schedule_reply from public;

-- schemas/55_replies/05_request_reply.sql
-- Definer: no API role may write to the queue. It checks the caller's membership itself.
create function private.request_reply(review_id uuid, content text, account_id uuid) returns void
language plpgsql security definer set search_path = '' as $$
#variable_conflict use_variable
declare
  review public.review_metadata;
  reply public.replies;
  is_person boolean := current_setting('role') = 'authenticated';
begin
  select * into review from public.review_metadata m
  where m.review_id = review_id and (not is_person or m.organization_id = any (private.my_organizations()))
  for no key update;
  if not found then
    if private.is_staff() and exists (select from public.reviews r where r.id = review_id) then
      perform private.fail(403, 'FORBIDDEN', 'Only members of an organization reply to its reviews.');
    end if;
    perform private.fail(404, 'NOT_FOUND', format('There is no review %s, or it is not yours.', review_id));
  end if;

  select * into reply from public.replies q where q.review_id = review_id;
  account_id := coalesce(account_id, reply.account_id, (select r.account_id from public.reviews r where r.id = review_id));
  if not exists (
    select from public.platform_accounts a
    where a.id = account_id and a.organization_id = review.organization_id and a.platform = review.platform
  ) then
    perform private.fail(400, 'UNKNOWN_ACCOUNT', format('accountId: give one of the organization''s %s accounts.', review.platform));
  end if;

  -- The same request again, as from a double click, must not cut a backoff short.
  if reply.due_at is not null and (reply.content, reply.account_id) is not distinct from (content, account_id) then
    return;
  end if;

  insert into public.replies as q (review_id, organization_id, account_id, author_id, content)
  values (review_id, review.organization_id, account_id, auth.uid(), content)
  on conflict on constraint replies_pkey do update
  set account_id = excluded.account_id, author_id = excluded.author_id, content = excluded.content,
    updated_at = now(), attempts = 0, error_message = null;

  -- A worker that holds the lease keeps it. Its report, or the lease's end, queues this version.
  if reply.lease_id is null then
    perform private.schedule_reply(review_id, now());
  end if;
end
$$;
comment on function private.request_reply is 'Sets what the platform should show: this content, or with null no reply.';

revoke all on function private.request_reply from public;
grant execute on function private.request_reply to authenticated, service_role;

-- schemas/55_replies/06_write_reply.sql
create function public.write_reply(review_id uuid, content text, account_id uuid default null)
returns public.review_details
language plpgsql set search_path = '' as $$
begin
  if content is null then
    perform private.fail(400, 'INVALID_REQUEST', 'content: a reply needs text. To remove one, withdraw it.');
  end if;
  perform private.request_reply(review_id, content, account_id);
  return (select d from public.review_details d where d.id = review_id);
end
$$;
comment on function public.write_reply is 'Writes or edits a review''s reply, or tries a failed one again. It is posted through the account that collected the review, unless another is given.';

revoke all on function public.write_reply from public, anon;
grant execute on function public.write_reply to authenticated, service_role;

-- schemas/55_replies/07_withdraw_reply.sql
create function public.withdraw_reply(review_id uuid) returns public.review_details
language plpgsql set search_path = '' as $$
begin
  perform private.request_reply(review_id, null, null);
  return (select d from public.review_details d where d.id = review_id);
end
$$;
comment on function public.withdraw_reply is 'Cancels a reply that has not left yet, or has it deleted from the platform.';

revoke all on function public.withdraw_reply from public, anon;
grant execute on function public.withdraw_reply to authenticated, service_role;

-- schemas/55_replies/08_claim_replies.sql
create type public.reply_lease as (
  lease_id uuid,
  lease_ends_at timestamptz,
  review_id uuid,
  organization_id uuid,
  account_id uuid,
  platform text,
  external_shop_id text,
  external_business_id text,
  external_review_id text,
  review_type public.review_type,
  operation_type text,
  content text,
  attempt integer,
  possibly_posted boolean
);

-- Definer: no API role may write to the queue. Only the secret key can call it.
create function private.claim_replies(
  batch_size integer default 10,
  lease_seconds integer default 300,
  organization_id uuid default null,
  account_id uuid default null,
  platform text default null
) returns setof public.reply_lease
language plpgsql security definer set search_path = '' as $$
#variable_conflict use_variable
declare
  max_attempts integer := private.setting('reply_max_attempts')::integer;
  reply public.replies;
begin
  for reply in
    select q.* from public.replies q
    join public.review_metadata m on m.review_id = q.review_id
    where q.due_at <= now()
      and (organization_id is null or q.organization_id = organization_id)
      and (account_id is null or q.account_id = account_id)
      and (platform is null or m.platform = platform)
      and not exists (select from public.session_profiles p where p.account_id = q.account_id and p.needs_refresh)
    order by q.due_at
    limit batch_size
    for update of q skip locked for no key update of m skip locked
  loop
    if reply.lease_id is not null then
      -- Its worker never reported, and may have died just after posting.
      update public.replies q set possibly_posted = true, error_message = 'The worker''s lease ended with no report.'
      where q.review_id = reply.review_id;
      update public.review_metadata m set reply_attempted = true, reply_success = false, reply_error_type = 'LEASE_EXPIRED'
      where m.review_id = reply.review_id;
    end if;

    -- Gives up on a reply that kills every worker, and drops one that a fetch has since found on the platform.
    perform private.schedule_reply(reply.review_id, case when reply.attempts < max_attempts then now() end);

    return query
    with leased as (
      update public.replies q
      set lease_id = gen_random_uuid(), leased_content = q.content, attempts = q.attempts + 1,
        due_at = clock_timestamp() + make_interval(secs => lease_seconds)
      where q.review_id = reply.review_id and q.due_at is not null
      returning q.*
    )
    update public.review_metadata m set reply_state = 'POSTING'
    from leased q join public.reviews r on r.id = q.review_id
    where m.review_id = q.review_id
    returning
      q.lease_id, q.due_at, q.review_id, q.organization_id, q.account_id, m.platform,
      m.external_shop_id, m.external_business_id, m.external_review_id, m.review_type,
      case when q.content is null then 'DELETE_REPLY' when r.owner_reply is null then 'ADD_REPLY' else 'UPDATE_REPLY' end,
      q.content, q.attempts, q.possibly_posted;
  end loop;
end
$$;
comment on function private.claim_replies is 'Leases the replies that have been due longest. It never waits for a lock, and passes over accounts whose session needs a refresh.';

revoke all on function private.claim_replies from public;
grant execute on function private.claim_replies to service_role;

-- schemas/55_replies/09_hold_lease.sql
create function private.hold_lease(lease uuid) returns public.replies
language plpgsql set search_path = '' as $$
declare
  reply public.replies;
begin
  perform from public.review_metadata m
  where m.review_id = (select q.review_id from public.replies q where q.lease_id = lease)
  for no key update;

  -- Read only now, and by the clock: the lease may have ended, or passed to another worker, during the wait.
  select * into reply from public.replies q where q.lease_id = lease and q.due_at > clock_timestamp();
  if not found then
    perform private.fail(409, 'LEASE_LOST', 'This lease has ended or was already reported. Leave the reply to the next worker.');
  end if;
  return reply;
end
$$;
comment on function private.hold_lease is 'Locks the reply under a lease, or fails if the lease no longer holds.';

revoke all on function private.hold_lease from public;

-- Definer: no API role may write to the queue. Only the secret key can call it.
create function private.renew_reply_lease(lease_id uuid, lease_seconds integer default 300, out lease_ends_at timestamptz)
language plpgsql security definer set search_path = '' as $$
declare
  reply public.replies := private.hold_lease(lease_id);
begin
  update public.replies q set due_at = clock_timestamp() + make_interval(secs => lease_seconds)
  where q.review_id = reply.review_id
  returning q.due_at into lease_ends_at;
end
$$;
comment on function private.renew_reply_lease is 'Makes a lease that still holds end this many seconds from now.';

revoke all on function private.renew_reply_lease from public;
grant execute on function private.renew_reply_lease to service_role;

-- schemas/55_replies/10_report_reply_success.sql
-- Definer: no API role may write to the queue. Only the secret key can call it.
create function private.report_reply_success(lease_id uuid) returns public.review_details
language plpgsql security definer set search_path = '' as $$
declare
  reply public.replies := private.hold_lease(lease_id);
begin
  -- An edit keeps the time of the first reply, which is the one that the customer waited for.
  update public.reviews r
  set owner_reply = reply.leased_content, updated_at = now(),
    owner_replied_at = case
      when reply.leased_content is null then null
      when r.owner_reply is null then now()
      else r.owner_replied_at
    end
  where r.id = reply.review_id;

  update public.review_metadata m
  set reply_attempted = true, reply_success = true, reply_error_type = null, reply_changed_at = now()
  where m.review_id = reply.review_id;
  update public.replies q set possibly_posted = false, error_message = null where q.review_id = reply.review_id;

  perform private.schedule_reply(reply.review_id, now());
  return (select d from public.review_details d where d.id = reply.review_id);
end
$$;
comment on function private.report_reply_success is 'Records that the platform now shows what the lease asked for. An edit made meanwhile is queued.';

revoke all on function private.report_reply_success from public;
grant execute on function private.report_reply_success to service_role;

-- schemas/55_replies/11_report_reply_failure.sql
-- Definer: no API role may write to the queue. Only the secret key can call it.
create function private.report_reply_failure(
  lease_id uuid,
  error_type text default 'UNKNOWN',
  error_message text default null,
  retry boolean default null,
  retry_after_seconds integer default null
) returns public.review_details
language plpgsql security definer set search_path = '' as $$
#variable_conflict use_variable
declare
  reply public.replies := private.hold_lease(lease_id);
  is_passing boolean := coalesce(retry, private.setting('reply_passing_errors')::jsonb ? error_type);
  -- Doubles up to an hour. The jitter keeps replies that failed together from coming back together.
  backoff_seconds double precision :=
    least(private.setting('reply_retry_seconds')::integer * 2 ^ least(reply.attempts - 1, 20), 3600) * (1 + random() / 4);
begin
  update public.review_metadata m
  set reply_attempted = true, reply_success = false, reply_error_type = error_type
  where m.review_id = reply.review_id;

  -- With these errors it may be only the platform's answer that was lost.
  update public.replies q
  set error_message = error_message,
    possibly_posted = q.possibly_posted or error_type in ('TIMEOUT', 'NETWORK', 'PROXY', 'UNKNOWN')
  where q.review_id = reply.review_id;

  perform private.schedule_reply(reply.review_id, case
    when is_passing and reply.attempts < private.setting('reply_max_attempts')::integer
      then now() + make_interval(secs => greatest(backoff_seconds, retry_after_seconds))
    -- It was an earlier version that failed for good.
    when reply.attempts = 0 then now()
  end);
  return (select d from public.review_details d where d.id = reply.review_id);
end
$$;
comment on function private.report_reply_failure is 'Records a failed attempt. A passing error is tried again later, and any other stops the reply.';

revoke all on function private.report_reply_failure from public;
grant execute on function private.report_reply_failure to service_role;

-- schemas/60_files/01_file_policies.sql
-- A file's first folder is its organization's id. The buckets are rows, so a migration makes them.
-- No policy allows an update: a file that a log or review links to is never replaced or moved.

create policy "Members and staff read an organization's files" on storage.objects
for select to authenticated
using (
  bucket_id in ('screenshots', 'review-photos')
  and (split_part(name, '/', 1) = any ((select private.my_organizations())::text[]) or (select private.is_staff()))
);

create policy "Members add files to their organization's folder" on storage.objects
for insert to authenticated
with check (
  bucket_id in ('screenshots', 'review-photos')
  and split_part(name, '/', 1) = any ((select private.my_organizations())::text[])
);

create policy "Owners and admins delete their organization's files" on storage.objects
for delete to authenticated
using (
  bucket_id in ('screenshots', 'review-photos')
  and split_part(name, '/', 1) = any ((select private.my_organizations('admin'))::text[])
);

-- schemas/60_files/02_list_files.sql
create function private.list_files(bucket text, folder text, page_size integer default 1000)
returns table (path text, content_type text, bytes bigint, created_at timestamptz)
language plpgsql stable set search_path = '' as $$
begin
  return query
  select o.name, o.metadata ->> 'mimetype', (o.metadata ->> 'size')::bigint, o.created_at
  from storage.objects o
  -- A range, since RLS keeps LIKE away from the index. "0" is the character after "/".
  where o.bucket_id = bucket and o.name collate "C" > folder || '/' and o.name collate "C" < folder || '0'
  order by o.created_at desc, o.name
  limit page_size;
end
$$;
comment on function private.list_files is 'The files at any depth of a folder that the caller may read, newest first.';

revoke all on function private.list_files from public;
grant execute on function private.list_files to authenticated, service_role;

-- schemas/60_files/03_expired_files.sql
create function private.expired_files(page_size integer) returns table (bucket text, path text)
language plpgsql stable set search_path = '' as $$
declare
  oldest_screenshot timestamptz := now() - make_interval(days => private.setting('screenshot_retention_days')::integer);
begin
  return query
  select o.bucket_id, o.name
  from storage.objects o
  left join public.organizations owning on owning.id::text = split_part(o.name, '/', 1)
  where o.bucket_id in ('screenshots', 'review-photos')
    and (
      o.bucket_id = 'screenshots' and o.created_at < oldest_screenshot
      -- A folder that is no UUID was never an organization's.
      or owning.id is null and o.name ~ '^[0-9a-f-]{36}/'
    )
  limit page_size;
end
$$;
comment on function private.expired_files is 'Old screenshots, and the files of deleted organizations. Only Storage''s API can delete their bytes.';

revoke all on function private.expired_files from public;
grant execute on function private.expired_files to service_role;

-- schemas/65_maintenance/01_maintenance_runs.sql
-- interrupted: nobody called again before the work was done.
create type private.maintenance_outcome as enum ('running', 'succeeded', 'failed', 'interrupted');

create table private.maintenance_runs (
  id bigint generated always as identity primary key,
  started_at timestamptz not null default now(),
  called_at timestamptz not null default now(),
  answered_at timestamptz,
  finished_at timestamptz,
  outcome private.maintenance_outcome not null default 'running',
  calls integer not null default 1,
  jobs text[],
  results jsonb not null default '{}'
);
comment on table private.maintenance_runs is 'A run is the calls of the maintenance function up to the one that answers done.';
comment on column private.maintenance_runs.jobs is 'Null for a full run.';
comment on column private.maintenance_runs.called_at is 'When the latest call began.';
comment on column private.maintenance_runs.answered_at is 'When a call last ended. Before called_at, the latest is at work or was killed.';
comment on column private.maintenance_runs.results is 'Each job''s latest result, with an error where it failed.';

-- Calls for the same jobs join one run.
create unique index maintenance_runs_one_running_idx on private.maintenance_runs (jobs) nulls not distinct
where outcome = 'running';

alter table private.maintenance_runs enable row level security;
grant select, insert, update, delete on private.maintenance_runs to service_role;

create view private.last_full_maintenance with (security_invoker) as
select r.id, r.started_at, r.finished_at, r.outcome, r.results,
  (select max(s.finished_at) from private.maintenance_runs s where s.jobs is null and s.outcome = 'succeeded') as last_succeeded_at
from private.maintenance_runs r
where r.jobs is null and r.outcome <> 'running'
order by r.id desc
limit 1;
comment on view private.last_full_maintenance is 'The latest full run that has ended. Empty before the first.';

grant select on private.last_full_maintenance to service_role;

-- schemas/65_maintenance/02_begin_maintenance_call.sql
create function private.begin_maintenance_call(jobs text[]) returns bigint
language sql set search_path = '' as $$
  update private.maintenance_runs r set outcome = 'interrupted', finished_at = r.called_at
  where r.outcome = 'running' and r.called_at < now() - interval '1 hour';

  insert into private.maintenance_runs as r (jobs) values (begin_maintenance_call.jobs)
  on conflict (jobs) where outcome = 'running' do update set calls = r.calls + 1, called_at = now()
  returning r.id;
$$;
comment on function private.begin_maintenance_call is 'Joins the run of these jobs that is under way, or starts one.';

revoke all on function private.begin_maintenance_call from public;
grant execute on function private.begin_maintenance_call to service_role;

-- schemas/65_maintenance/03_end_maintenance_call.sql
create function private.end_maintenance_call(run_id bigint, done boolean, ok boolean, results jsonb) returns void
language sql set search_path = '' as $$
  update private.maintenance_runs r set
    results = r.results || end_maintenance_call.results,
    answered_at = now(),
    finished_at = case when done then now() end,
    outcome = case when not done then 'running' when ok then 'succeeded' else 'failed' end::private.maintenance_outcome
  where r.id = run_id and r.outcome = 'running';

  -- A hundred of each kind and outcome, so that the runs of every minute push out no daily run and no failure.
  delete from private.maintenance_runs r
  where r.id in (
    select ranked.id
    from (select id, row_number() over (partition by jobs, outcome order by id desc) as place from private.maintenance_runs) ranked
    where ranked.place > 100
  );
$$;
comment on function private.end_maintenance_call is 'Records what a call did, and the outcome of its run when it was the last.';

revoke all on function private.end_maintenance_call from public;
grant execute on function private.end_maintenance_call to service_role;

-- schemas/65_maintenance/04_create_coming_partitions.sql
-- Definer: only the owner of the log may add partitions to it.
create function private.create_coming_partitions() returns setof date
language sql security definer set search_path = '' set timezone = 'UTC' as $$
  select month::date
  from generate_series(date_trunc('month', now()), now() + interval '2 months', '1 month') month
  where private.create_log_partitions(month::date)
$$;
comment on function private.create_coming_partitions is 'Makes this month and the next two, and returns those that were missing.';

revoke all on function private.create_coming_partitions from public;
grant execute on function private.create_coming_partitions to service_role;

-- schemas/65_maintenance/05_prune_rollups.sql
-- Definer: no API role may write to the rollups.
create function private.prune_rollups(max_rows integer) returns integer
language sql security definer set search_path = '' as $$
  with pruned as (
    delete from private.log_rollups
    where ctid = any (array(
      select r.ctid from private.log_rollups r
      where r.dimension = 'operation' and r.grain = '10 minutes' and r.starts_at < now() - interval '41 days'
      limit max_rows
      for update skip locked -- never waits for a batch, so never deadlocks with one
    ))
    returning 1
  )
  select count(*) from pruned
$$;
comment on function private.prune_rollups is 'Deletes ten-minute rollups that no report reads any more, and says how many. Hours and days stay.';

revoke all on function private.prune_rollups from public;
grant execute on function private.prune_rollups to service_role;

-- schemas/65_maintenance/06_maintenance_needs_call.sql
create function private.maintenance_needs_call(at timestamptz default now()) returns boolean
language sql stable set search_path = '' set timezone = 'UTC' as $$
  select
    exists (
      -- The latest call left work, or was killed: a hosted function has 150 s to answer.
      select from private.maintenance_runs r
      where r.jobs is null and r.outcome = 'running'
        and (r.answered_at >= r.called_at or r.called_at < at - interval '150 seconds')
    )
    -- pg_net sends once, so the call of 03:00 can be lost.
    or at::time between '03:01' and '04:00' and not exists (
      select from private.maintenance_runs r where r.jobs is null and r.called_at >= at::date + time '03:00'
    )
$$;
comment on function private.maintenance_needs_call is 'Whether the schedule should call again for today''s full run.';

revoke all on function private.maintenance_needs_call from public;

-- schemas/66_archive/01_retention.sql
create function private.check_retention() returns trigger
language plpgsql set search_path = '' as $$
declare
  wrong text;
begin
  select s.name into wrong from private.settings s
  where s.name in ('success_retention_days', 'failure_retention_days', 'archive_retention_days')
    and s.value::text !~ '^[0-9]{1,5}$';
  if found then
    perform private.fail(400, 'INVALID_SETTING', wrong || ': must be a whole number of days, from 0 to 99999.');
  end if;

  -- Reports that read rows would take a month with only its successes left for a perfect one.
  if private.setting('failure_retention_days')::integer < private.setting('success_retention_days')::integer then
    perform private.fail(400, 'INVALID_SETTING', 'failure_retention_days may not be less than success_retention_days.');
  end if;
  if private.setting('archive_retention_days')::integer < private.setting('failure_retention_days')::integer then
    perform private.fail(400, 'INVALID_SETTING', 'archive_retention_days may not be less than failure_retention_days.');
  end if;
  if exists (select from private.settings s where s.name = 'archive_paused' and jsonb_typeof(s.value) <> 'boolean') then
    perform private.fail(400, 'INVALID_SETTING', 'archive_paused: must be true or false.');
  end if;
  return null;
end
$$;
comment on function private.check_retention is 'Refuses retention settings that make no sense, alone or together.';

revoke all on function private.check_retention from public;

create trigger settings_check_retention after update on private.settings
for each statement execute function private.check_retention();

create function private.month_outlives(month date, retention_setting text) returns timestamptz
language sql stable set search_path = '' as $$
  select (month + make_interval(months => 1, days => private.setting(retention_setting)::integer)) at time zone 'UTC'
$$;
comment on function private.month_outlives is 'When the last moment of a month is as old as this setting says.';

revoke all on function private.month_outlives from public;
grant execute on function private.month_outlives to service_role;

create function private.pause_archiving(paused boolean) returns void
language sql set search_path = '' as $$
  update private.settings set value = to_jsonb(paused) where name = 'archive_paused'
$$;
comment on function private.pause_archiving is 'Stops or resumes archiving and expiry. What is sealed stays sealed.';

revoke all on function private.pause_archiving from public;
grant execute on function private.pause_archiving to service_role;

-- schemas/66_archive/02_archives.sql
-- archiving -> stored -> expiring -> expired, with a loop back: stored -> restoring -> restored -> archiving.
create type private.archive_phase as enum ('archiving', 'stored', 'restoring', 'restored', 'expiring', 'expired');

create table private.archives (
  month date not null,
  status public.operation_status not null,
  phase private.archive_phase not null default 'archiving',
  postgres_bytes bigint not null,
  rolled_up_days integer not null default 0,
  restored_files integer not null default 0,
  worked_at timestamptz not null default now(),
  held_until timestamptz,
  primary key (month, status),
  foreign key (month, status) references private.log_partitions
);
comment on table private.archives is 'How far each partition has come since it was sealed, so that any call can go on from there.';
comment on column private.archives.postgres_bytes is 'The size of the rows and their indexes when they were sealed.';
comment on column private.archives.held_until is 'A restore keeps the rows in the database, and the files in the bucket, until then.';

alter table private.archives enable row level security;
grant select, update on private.archives to service_role;

create function private.try_archive_lock() returns boolean
language sql set search_path = '' as $$
  select pg_try_advisory_xact_lock(hashtextextended('reviewops.archive', 0))
$$;
comment on function private.try_archive_lock is 'Each step of archiving, restoring and expiry is a transaction that holds this lock. A killed step frees it at once.';

revoke all on function private.try_archive_lock from public;
grant execute on function private.try_archive_lock to service_role;

-- schemas/66_archive/03_archive_files.sql
create table private.archive_files (
  month date not null,
  status public.operation_status not null,
  number integer not null,
  rows integer not null,
  bytes integer not null,
  verified boolean not null default false,
  first_created_at timestamptz not null,
  last_created_at timestamptz not null,
  last_id uuid not null,
  path text not null,
  sha256 text not null,
  primary key (month, status, number),
  foreign key (month, status) references private.archives
);
comment on table private.archive_files is 'The Parquet files that were uploaded. Each starts after the last time and id of the one before.';
comment on column private.archive_files.verified is 'It was read back from the bucket and held the same rows as the partition.';

alter table private.archive_files enable row level security;
grant select, insert, update (verified), delete on private.archive_files to service_role;

create function private.record_archive_file(
  month date, status public.operation_status, number integer, rows integer, bytes integer,
  first_created_at timestamptz, last_created_at timestamptz, last_id uuid, path text, sha256 text
) returns void
language sql set search_path = '' as $$
  insert into private.archive_files (month, status, number, rows, bytes, first_created_at, last_created_at, last_id, path, sha256)
  values (month, status, number, rows, bytes, first_created_at, last_created_at, last_id, path, sha256)
$$;
comment on function private.record_archive_file is 'Notes a file once it is uploaded.';

revoke all on function private.record_archive_file from public;
grant execute on function private.record_archive_file to service_role;

create function private.settle_archive_file(month date, status public.operation_status, number integer, matches boolean)
returns void
language plpgsql set search_path = '' as $$
#variable_conflict use_variable
begin
  if matches then
    update private.archive_files f set verified = true where (f.month, f.status, f.number) = (month, status, number);
  else
    delete from private.archive_files f where (f.month, f.status) = (month, status) and f.number >= number;
  end if;
end
$$;
comment on function private.settle_archive_file is 'Marks a file as verified, or forgets it and those after it, so that they are written again.';

revoke all on function private.settle_archive_file from public;
grant execute on function private.settle_archive_file to service_role;

-- schemas/66_archive/04_partition_lives.sql
create view private.partition_lives with (security_invoker) as
select
  p.month, p.status, p.table_name,
  coalesce(a.phase::text, 'open') as phase,
  private.month_outlives(p.month, case p.status when 'SUCCESS' then 'success_retention_days' else 'failure_retention_days' end) as due_at,
  private.month_outlives(p.month, 'archive_retention_days') as expires_at,
  a.held_until, a.postgres_bytes, f.files, f.rows, f.bytes
from private.log_partitions p
left join private.archives a using (month, status)
cross join lateral (
  select count(*)::integer as files, coalesce(sum(f.rows), 0) as rows, coalesce(sum(f.bytes), 0) as bytes
  from private.archive_files f
  where (f.month, f.status) = (p.month, p.status)
) f;
comment on view private.partition_lives is 'Each partition with its archive, when it leaves the database and when it leaves the bucket.';

grant select on private.partition_lives to service_role;

-- schemas/66_archive/05_next_archive_step.sql
create function private.next_archive_step(skipped text[] default '{}')
returns table (month date, status public.operation_status, table_name text, step text, file_number integer)
language plpgsql set search_path = '' set timezone = 'UTC' set plan_cache_mode = force_custom_plan as $$
#variable_conflict use_variable
declare
  archive private.archives;
  last_file private.archive_files;
  ends_at timestamptz;
begin
  select l.month, l.status, l.table_name into month, status, table_name
  from private.partition_lives l
  where (l.phase = 'archiving' or l.phase in ('open', 'restored') and greatest(l.due_at, l.held_until) <= now())
    and l.table_name <> all (skipped) and not private.setting('archive_paused')::boolean
  order by l.month, l.status
  limit 1;
  if not found then
    return;
  end if;

  ends_at := month + interval '1 month';
  select * into archive from private.archives a where (a.month, a.status) = (month, status);
  select * into last_file from private.archive_files f where (f.month, f.status) = (month, status) order by f.number desc limit 1;

  -- A file that was checked before a break in the work may have been deleted or changed since.
  if archive.phase = 'archiving' and archive.worked_at < now() - interval '1 hour' then
    update private.archive_files f set verified = false where (f.month, f.status) = (month, status) and f.verified;
  end if;
  update private.archives a set worked_at = now() where (a.month, a.status) = (month, status);

  if archive.phase is distinct from 'archiving' then
    step := 'seal';
  elsif exists (
    select from public.operation_logs l
    where l.status = status and l.created_at >= coalesce(last_file.last_created_at, month) and l.created_at < ends_at
      and (last_file.number is null or (l.created_at, l.id) > (last_file.last_created_at, last_file.last_id))
    order by l.created_at limit 1 offset 0 -- by the primary key, not by a scan that expects an early match
  ) then
    step := 'write';
    file_number := coalesce(last_file.number, 0) + 1;
  elsif month + archive.rolled_up_days < ends_at then
    step := 'summarize';
  else
    select min(f.number) into file_number from private.archive_files f where (f.month, f.status) = (month, status) and not f.verified;
    step := case when file_number is null then 'drop' else 'verify' end;
  end if;
  return next;
end
$$;
comment on function private.next_archive_step is 'What the oldest due partition needs next: seal, write, summarize, verify or drop. No row when nothing is due.';

revoke all on function private.next_archive_step from public;
grant execute on function private.next_archive_step to service_role;

-- schemas/66_archive/06_seal_log_partition.sql
-- Definer: no API role may change a partition's state.
create function private.seal_log_partition(month date, status public.operation_status) returns boolean
language plpgsql security definer set search_path = '' set lock_timeout = '2s' as $$
#variable_conflict use_variable
declare
  table_name text;
begin
  -- This waits for the batches in flight, so that every acknowledged row is in the archive.
  update private.log_partitions p set state = 'sealed'
  where (p.month, p.status) = (month, status) and p.state in ('open', 'restored')
  returning p.table_name into strict table_name;

  insert into private.archives (month, status, postgres_bytes)
  values (month, status, pg_total_relation_size(format('partitions.%I', table_name)::regclass))
  on conflict on constraint archives_pkey do update set phase = 'archiving', held_until = null;

  -- A restored partition has its files already, but they must prove themselves again.
  update private.archive_files f set verified = false where (f.month, f.status) = (month, status);
  return true;
exception when lock_not_available then
  return false;
end
$$;
comment on function private.seal_log_partition is 'Closes a partition to new entries. False when a long transaction is still writing to its month.';

revoke all on function private.seal_log_partition from public;
grant execute on function private.seal_log_partition to service_role;

-- schemas/66_archive/07_archived_columns.sql
create function private.archived_columns(names text[]) returns table (name text, type regtype, place bigint)
language plpgsql stable set search_path = '' as $$
declare
  column_row record;
begin
  for column_row in
    select coalesce(a.attname, n.name) as name, a.atttypid, n.place
    from (
      select attname::text, atttypid from pg_attribute
      where attrelid = 'public.operation_logs'::regclass and attnum > 0 and not attisdropped and attgenerated = ''
    ) a
    full join unnest(names) with ordinality n (name, place) on n.name = a.attname
  loop
    -- Otherwise a column that someone adds to the log would be dropped without ever being archived.
    if column_row.atttypid is null or column_row.place is null then
      perform private.fail(500, 'ARCHIVE_COLUMNS_DIFFER', format(
        'operation_logs and _shared/archive/columns.ts must have the same columns, but only one has "%s".', column_row.name
      ));
    end if;
    return query select column_row.name, column_row.atttypid::regtype, column_row.place;
  end loop;
end
$$;
comment on function private.archived_columns is 'The type and place of each column that an archive holds. Fails unless they are all of the log''s.';

revoke all on function private.archived_columns from public;

-- schemas/66_archive/08_read_sealed_logs.sql
-- Definer: it reads the partition itself, which no API role can.
create function private.read_sealed_logs(
  month date, status public.operation_status, file_number integer, columns text[], max_rows integer, max_bytes integer default null
) returns setof json
language plpgsql stable security definer set search_path = '' set timezone = 'UTC' set work_mem = '32MB' as $$
#variable_conflict use_variable
declare
  table_name text;
  previous private.archive_files;
  cells text;
  line json;
  bytes bigint := 0;
begin
  select p.table_name into strict table_name from private.log_partitions p where (p.month, p.status, p.state) = (month, status, 'sealed');
  select * into previous from private.archive_files f where (f.month, f.status, f.number) = (month, status, file_number - 1);

  -- A payload travels as text, since JavaScript would round its numbers.
  select string_agg(format(
    case c.type
      when 'jsonb'::regtype then '%I::text'
      when 'timestamptz'::regtype then 'to_char(%I, ''YYYY-MM-DD"T"HH24:MI:SS.US"Z"'')'
      else '%I'
    end, c.name
  ), ', ' order by c.place)
  into cells from private.archived_columns(columns) c;

  -- A loop, so that wide rows past the byte limit are never read.
  for line in execute
    format('select json_build_array(%s) from partitions.%I where (created_at, id) > ($1, $2) order by created_at, id limit $3', cells, table_name)
    using coalesce(previous.last_created_at, '-infinity'), previous.last_id, max_rows
  loop
    exit when bytes > 0 and bytes + octet_length(line::text) > max_bytes;
    bytes := bytes + octet_length(line::text);
    return next line;
  end loop;
end
$$;
comment on function private.read_sealed_logs is 'The rows that belong in one file of a sealed partition, oldest first, each as an array of these columns.';

revoke all on function private.read_sealed_logs from public;
grant execute on function private.read_sealed_logs to service_role;

-- schemas/66_archive/09_summarize_sealed_day.sql
-- Definer: no API role may write to the rollups.
create function private.summarize_sealed_day(month date, status public.operation_status) returns void
language plpgsql security definer set search_path = '' as $$
#variable_conflict use_variable
declare
  day date;
begin
  update private.archives a set rolled_up_days = a.rolled_up_days + 1
  where (a.month, a.status, a.phase) = (month, status, 'archiving') and a.month + a.rolled_up_days < a.month + interval '1 month'
  returning a.month + a.rolled_up_days - 1 into strict day;
  perform private.roll_up_organizations(day, status);
end
$$;
comment on function private.summarize_sealed_day is 'Writes the next day of the rollups that organizations'' reports need once the rows are gone.';

revoke all on function private.summarize_sealed_day from public;
grant execute on function private.summarize_sealed_day to service_role;

-- schemas/66_archive/10_seize_log_partition.sql
create function private.seize_log_partition(month date, status public.operation_status) returns boolean
language plpgsql set search_path = '' as $$
#variable_conflict use_variable
declare
  table_name text;
begin
  -- Whoever waits for a lock makes all who come later wait too, even under a lock timeout.
  -- So this never joins the queue: it takes every lock at once or none, and looks again for a second.
  for attempt in 1..40 loop
    begin
      select p.table_name into strict table_name from private.log_partitions p
      where (p.month, p.status) = (month, status) for no key update nowait;
      execute format(
        'lock table only partitions.%I, partitions.%I in access exclusive mode nowait',
        'operation_logs_' || to_char(month, 'YYYY_MM'), table_name
      );
      return true;
    exception when lock_not_available then
      perform pg_sleep(0.025);
    end;
  end loop;
  return false;
end
$$;
comment on function private.seize_log_partition is 'Takes the locks for dropping a partition. False while a long query uses its month.';

revoke all on function private.seize_log_partition from public;

-- schemas/66_archive/11_drop_archived_partition.sql
-- Definer: only its owner can drop a partition. It checks every condition itself, whatever the caller believes.
create function private.drop_archived_partition(month date, status public.operation_status) returns text
language plpgsql security definer set search_path = '' set lock_timeout = '2s' as $$
#variable_conflict use_variable
declare
  life private.partition_lives;
  rows_in_partition bigint;
begin
  select * into strict life from private.partition_lives l where (l.month, l.status) = (month, status);
  if life.phase <> 'archiving'
    or exists (select from private.archive_files f where (f.month, f.status) = (month, status) and not f.verified)
    or exists (select from private.archives a where (a.month, a.status) = (month, status) and a.month + a.rolled_up_days < a.month + interval '1 month')
  then
    perform private.fail(409, 'ARCHIVE_INCOMPLETE', life.table_name || ' is not yet summarized and verified.');
  end if;
  if private.has_unshipped_logs(month, status) then
    return 'unshipped';
  end if;

  -- The seal stops ingest but not the database's owner. This lock does, and lets readers pass.
  execute format('lock table partitions.%I in share mode', life.table_name);
  execute format('select count(*) from partitions.%I', life.table_name) into rows_in_partition;
  if rows_in_partition <> life.rows then
    delete from private.archive_files f where (f.month, f.status) = (month, status);
    update private.archives a set rolled_up_days = 0 where (a.month, a.status) = (month, status);
    return 'changed';
  end if;

  if not private.seize_log_partition(month, status) then
    return 'locked';
  end if;
  -- From here on readers of the month wait, so a caller that stalls before its commit is cut off.
  perform set_config('idle_in_transaction_session_timeout', '5s', true);
  execute format('drop table partitions.%I', life.table_name);
  update private.log_partitions p set state = 'archived' where (p.month, p.status) = (month, status);
  update private.archives a set phase = 'stored' where (a.month, a.status) = (month, status);
  return 'dropped';
exception when lock_not_available then
  return 'locked';
end
$$;
comment on function private.drop_archived_partition is 'Answers dropped, or why not: unshipped, locked, or changed, which starts the archive afresh.';

revoke all on function private.drop_archived_partition from public;
grant execute on function private.drop_archived_partition to service_role;

-- schemas/66_archive/12_begin_restore.sql
-- Definer: only the log's owner can make a table that may be attached to it.
create function private.begin_restore(month date, status public.operation_status, hold_days integer)
returns setof private.archives
language plpgsql security definer set search_path = '' set lock_timeout = '2s' as $$
#variable_conflict use_variable
declare
  life private.partition_lives;
  what text := format('The %s entries of %s', status, to_char(month, 'YYYY-MM'));
begin
  select * into life from private.partition_lives l where (l.month, l.status) = (month, status);
  if not found then
    perform private.fail(404, 'NOT_FOUND', what || ' have no archive.');
  elsif life.phase in ('open', 'archiving') then
    perform private.fail(409, 'NOT_ARCHIVED', what || ' are still in the database.');
  elsif life.phase in ('expiring', 'expired') then
    perform private.fail(410, 'ARCHIVE_EXPIRED', what || ' have outlived archive_retention_days, and their archive is deleted.');
  elsif life.phase = 'stored' then
    -- It is filled apart from the log, so that no report sees half a month. With the check, attaching needs no scan.
    execute format(
      'create table partitions.%I (like public.operation_logs including all, check (status = %L and created_at >= %L and created_at < %L))',
      life.table_name, status, to_char(month, 'YYYY-MM-DD"Z"'), to_char(month + interval '1 month', 'YYYY-MM-DD"Z"')
    );
    execute format('alter table partitions.%I enable row level security', life.table_name);
    execute format('revoke all on partitions.%I from public, anon, authenticated, service_role', life.table_name);
    update private.archives a set phase = 'restoring', restored_files = 0 where (a.month, a.status) = (month, status);
  end if;

  return query
  update private.archives a set held_until = now() + make_interval(days => hold_days)
  where (a.month, a.status) = (month, status)
  returning a.*;
end
$$;
comment on function private.begin_restore is 'Starts a restore or finds it under way, and holds it from the sweeps for this many days from now.';

revoke all on function private.begin_restore from public;
grant execute on function private.begin_restore to service_role;

-- schemas/66_archive/13_restore_archive_file.sql
-- Definer: it writes to the table itself, past ingest, so that no profile or rollup counts a row again.
create function private.restore_archive_file(month date, status public.operation_status, columns text[], lines jsonb)
returns void
language plpgsql security definer set search_path = '' as $$
#variable_conflict use_variable
declare
  table_name text;
  names text;
  cells text;
begin
  update private.archives a set restored_files = a.restored_files + 1
  from private.log_partitions p
  where (a.month, a.status, a.phase) = (month, status, 'restoring') and (p.month, p.status) = (month, status)
  returning p.table_name into strict table_name;

  select
    string_agg(format('%I', c.name), ', ' order by c.place),
    string_agg(format('(line ->> %s)::%s', c.place - 1, c.type), ', ' order by c.place)
  into names, cells
  from private.archived_columns(columns) c;
  execute format('insert into partitions.%I (%s) select %s from jsonb_array_elements($1) line', table_name, names, cells) using lines;
end
$$;
comment on function private.restore_archive_file is 'Loads the next file of a restore. Each line is an array of these columns.';

revoke all on function private.restore_archive_file from public;
grant execute on function private.restore_archive_file to service_role;

-- schemas/66_archive/14_finish_restore.sql
-- Definer: only the log's owner can attach a partition.
create function private.finish_restore(month date, status public.operation_status) returns void
language plpgsql security definer set search_path = '' set lock_timeout = '2s' as $$
#variable_conflict use_variable
declare
  life private.partition_lives;
  rows_loaded bigint;
begin
  select * into strict life from private.partition_lives l where (l.month, l.status, l.phase) = (month, status, 'restoring');
  execute format('select count(*) from partitions.%I', life.table_name) into rows_loaded;
  if rows_loaded <> life.rows then
    perform private.fail(409, 'RESTORE_INCOMPLETE', format('%s has %s of its %s rows.', life.table_name, rows_loaded, life.rows));
  end if;
  execute format('analyze partitions.%I', life.table_name);

  -- Attaching neither waits for readers and writers nor holds them up.
  execute format(
    'alter table partitions.%I attach partition partitions.%I for values in (%L)',
    'operation_logs_' || to_char(month, 'YYYY_MM'), life.table_name, status
  );
  update private.log_partitions p set state = 'restored' where (p.month, p.status) = (month, status);
  update private.archives a set phase = 'restored' where (a.month, a.status) = (month, status);
end
$$;
comment on function private.finish_restore is 'Makes a fully loaded table part of the log again, closed to new entries.';

revoke all on function private.finish_restore from public;
grant execute on function private.finish_restore to service_role;

-- schemas/66_archive/15_expire_archives.sql
-- Definer: it drops the tables of restores that were given up.
create function private.expire_archives() returns table (month date, status public.operation_status)
language plpgsql security definer set search_path = '' set lock_timeout = '2s' as $$
declare
  life private.partition_lives;
begin
  if private.setting('archive_paused')::boolean then
    return;
  end if;

  for life in select * from private.partition_lives l where l.phase = 'restoring' and l.held_until <= now() loop
    execute format('drop table partitions.%I', life.table_name);
    update private.archives a set phase = 'stored', held_until = null where (a.month, a.status) = (life.month, life.status);
  end loop;

  -- The phase is committed before any file goes, so that no restore can start on half an archive.
  update private.archives a set phase = 'expiring'
  where a.phase = 'stored' and private.month_outlives(a.month, 'archive_retention_days') <= now();

  return query select a.month, a.status from private.archives a where a.phase = 'expiring' order by a.month, a.status;
end
$$;
comment on function private.expire_archives is 'Marks the archives that are past their retention, and lists those whose files are to be deleted.';

revoke all on function private.expire_archives from public;
grant execute on function private.expire_archives to service_role;

create function private.forget_archive(month date, status public.operation_status) returns void
language sql set search_path = '' as $$
  with expired as (
    update private.archives a set phase = 'expired'
    where (a.month, a.status, a.phase) = (forget_archive.month, forget_archive.status, 'expiring')
    returning a.month, a.status
  )
  delete from private.archive_files f using expired e where (f.month, f.status) = (e.month, e.status)
$$;
comment on function private.forget_archive is 'Notes that an expiring archive''s files are gone. Its partition stays closed and its rollups stay.';

revoke all on function private.forget_archive from public;
grant execute on function private.forget_archive to service_role;

-- schemas/68_shipping/01_shipping.sql
create table private.shipping (
  singleton boolean primary key default true constraint shipping_has_one_row check (singleton),
  target uuid not null,
  started_at timestamptz not null default now()
);
comment on table private.shipping is 'One row while logs are shipped to ClickHouse, and none otherwise.';
comment on column private.shipping.target is 'The id that the ClickHouse table was made with. Another id means an empty table.';

alter table private.shipping enable row level security;
grant select, insert, delete on private.shipping to service_role;

-- schemas/68_shipping/02_shipping_outbox.sql
-- A cursor over created_at would miss rows that commit late or arrive with old times. This misses none,
-- since a batch's keys commit with its rows.
create table private.shipping_outbox (
  id bigint generated always as identity primary key,
  queued_at timestamptz not null default clock_timestamp(),
  period tstzrange not null,
  size integer not null,
  times timestamptz[] storage external not null, -- random keys are not worth compressing
  ids uuid[] storage external not null
);
comment on table private.shipping_outbox is 'The keys of each batch that ClickHouse has not acknowledged yet.';

alter table private.shipping_outbox enable row level security;
grant select, delete on private.shipping_outbox to service_role;

create function private.queue_for_shipping(stored private.stored_log[]) returns void
language plpgsql set search_path = '' as $$
begin
  if cardinality(stored) > 0 and exists (select from private.shipping) then
    insert into private.shipping_outbox (period, size, times, ids)
    select tstzrange(min(s.created_at), max(s.created_at), '[]'), count(*), array_agg(s.created_at), array_agg(s.id)
    from unnest(stored) s;
  end if;
end
$$;
comment on function private.queue_for_shipping is 'Notes new rows for ClickHouse, when shipping is on. The caller holds the ingest lock.';

revoke all on function private.queue_for_shipping from public;

-- schemas/68_shipping/03_shipping_gaps.sql
create table private.shipping_gaps (
  id bigint generated always as identity primary key,
  month date not null,
  status public.operation_status not null,
  after_created_at timestamptz not null default '-infinity',
  after_id uuid not null default '00000000-0000-0000-0000-000000000000',
  files_loaded integer not null default 0,
  unique (month, status),
  foreign key (month, status) references private.log_partitions on delete cascade
);
comment on table private.shipping_gaps is 'Each partition with rows that neither ClickHouse nor the outbox has, and how far copying its rows or its archive has come.';

alter table private.shipping_gaps enable row level security;
grant select, insert, update, delete on private.shipping_gaps to service_role;

create function private.has_unshipped_logs(month date, status public.operation_status) returns boolean
language sql stable set search_path = '' as $$
  select
    exists (
      select from private.shipping_gaps g where (g.month, g.status) = (has_unshipped_logs.month, has_unshipped_logs.status)
    )
    or exists (
      select from private.shipping_outbox o
      where o.period && tstzrange(month::timestamp at time zone 'UTC', (month + interval '1 month') at time zone 'UTC')
    )
$$;
comment on function private.has_unshipped_logs is 'True while ClickHouse still needs rows of this partition, which must then not be dropped. False when shipping is off.';

revoke all on function private.has_unshipped_logs from public;
grant execute on function private.has_unshipped_logs to service_role;

-- schemas/68_shipping/04_set_shipping_target.sql
create function private.set_shipping_target(target uuid) returns void
language plpgsql set search_path = '' set lock_timeout = '2s' as $$
begin
  if target is not distinct from (select s.target from private.shipping s) then
    return;
  end if;

  -- Under the ingest lock, each batch has either committed, and is in a gap, or will see the new row.
  perform pg_advisory_xact_lock(hashtextextended('reviewops.ingest_logs', 0));
  delete from private.shipping where true;
  delete from private.shipping_outbox where true;
  delete from private.shipping_gaps where true;
  if target is not null then
    insert into private.shipping (target) values (target);
    insert into private.shipping_gaps (month, status) select p.month, p.status from private.log_partitions p;
  end if;
end
$$;
comment on function private.set_shipping_target is 'Starts shipping afresh when the ClickHouse table is a new one. Null turns shipping off.';

revoke all on function private.set_shipping_target from public;
grant execute on function private.set_shipping_target to service_role;

-- schemas/68_shipping/05_shipping_lines.sql
-- The values are in the order of LOG_COLUMNS in functions/_shared/clickhouse/tables.ts.
create view private.shipping_lines with (security_invoker = true) as
select l.created_at, l.id, l.status, json_build_array(
  l.created_at, l.status, l.id, l.organization_id, l.account_id, l.execution_time_ms, l.retry_count,
  l.auth_type_detected, l.session_refreshed, l.platform, l.operation_type, l.proxy_used, l.error_type, l.error_code,
  l.error_message, l.resource_id, l.user_agent, l.screenshot_path, l.request_payload::text, l.response_summary::text
)::text as line
from public.operation_logs l;
comment on view private.shipping_lines is 'Each log as a line of ClickHouse''s JSONCompactEachRow, so that the function passes it on unparsed.';

grant select on private.shipping_lines to service_role;

-- schemas/68_shipping/06_next_shipment.sql
create function private.next_shipment(
  target uuid,
  max_bytes integer,
  out lines text,
  out size integer,
  out more boolean,
  out receipt jsonb
)
language plpgsql stable set search_path = '' set timezone = 'UTC' set plan_cache_mode = force_generic_plan as $$
declare
  page_size constant integer := 250; -- few enough that the largest entries cannot go far past max_bytes
  pieces text[] := '{}';
  bytes bigint := 0;
  batch_ids bigint[] := '{}';
  batch private.shipping_outbox;
  gap private.shipping_gaps;
  gap_closed boolean := false;
  piece text;
  page record;
begin
  if not exists (select from private.shipping s where s.target = next_shipment.target) then
    perform private.fail(409, 'SHIPPING_TARGET_CHANGED', 'Shipping was turned off, or pointed at another table.');
  end if;
  size := 0;

  -- New rows first, so that a long backfill does not make them late.
  for batch in select * from private.shipping_outbox o order by o.id loop
    select string_agg(l.line, E'\n') into piece
    from unnest(batch.times, batch.ids) k (created_at, id)
    cross join lateral (select s.line from private.shipping_lines s where s.created_at = k.created_at and s.id = k.id offset 0) l;
    pieces := pieces || piece;
    bytes := bytes + coalesce(octet_length(piece), 0);
    size := size + batch.size;
    batch_ids := batch_ids || batch.id;
    exit when bytes >= max_bytes;
  end loop;

  -- Then the newest partition that was there before shipping began.
  select g.* into gap
  from private.shipping_gaps g
  join private.log_partitions p using (month, status)
  where p.state <> 'archived'
  order by g.month desc, g.status
  limit 1;
  gap.after_created_at := greatest(gap.after_created_at, gap.month);
  while gap.id is not null and not gap_closed and bytes < max_bytes loop
    select
      string_agg(l.line, E'\n') as piece, count(*) as size, max(l.created_at) as last_created_at,
      (array_agg(l.id order by l.created_at desc, l.id desc))[1] as last_id
    into page
    from (
      select s.* from private.shipping_lines s
      where s.status = gap.status and s.created_at >= gap.after_created_at and s.created_at < gap.month + interval '1 month'
        and (s.created_at, s.id) > (gap.after_created_at, gap.after_id)
      order by s.created_at, s.id
      limit page_size
    ) l;
    gap_closed := page.size < page_size;
    exit when page.size = 0;
    pieces := pieces || page.piece;
    bytes := bytes + octet_length(page.piece);
    size := size + page.size;
    gap.after_created_at := page.last_created_at;
    gap.after_id := page.last_id;
  end loop;

  lines := array_to_string(pieces, E'\n');
  more := bytes >= max_bytes or gap.id is not null;
  receipt := jsonb_build_object(
    'batches', batch_ids, 'gap', gap.id, 'closed', gap_closed, 'time', gap.after_created_at, 'id', gap.after_id
  );
end
$$;
comment on function private.next_shipment is 'About max_bytes of rows that ClickHouse lacks. It changes nothing: they come again until the receipt is acknowledged.';

revoke all on function private.next_shipment from public;
grant execute on function private.next_shipment to service_role;

-- schemas/68_shipping/07_acknowledge_shipment.sql
-- Ids are never reused, so a receipt from before a change of target matches nothing.
create function private.acknowledge_shipment(receipt jsonb) returns void
language sql set search_path = '' as $$
  delete from private.shipping_outbox o
  where o.id = any (array(select jsonb_array_elements_text(receipt -> 'batches')::bigint));

  -- Forwards only, since two shippers may acknowledge in either order.
  update private.shipping_gaps g
  set after_created_at = (receipt ->> 'time')::timestamptz, after_id = (receipt ->> 'id')::uuid
  where g.id = (receipt ->> 'gap')::bigint
    and (g.after_created_at, g.after_id) < ((receipt ->> 'time')::timestamptz, (receipt ->> 'id')::uuid);

  -- A partition that was dropped just as shipping began also reads as finished, and is not.
  delete from private.shipping_gaps g
  using private.log_partitions p
  where g.id = (receipt ->> 'gap')::bigint and (receipt ->> 'closed')::boolean
    and (p.month, p.status) = (g.month, g.status) and p.state <> 'archived';
$$;
comment on function private.acknowledge_shipment is 'Records that ClickHouse has stored a shipment. Safe to repeat.';

create function public.record_loaded_archive(gap_id bigint, files_loaded integer, is_whole boolean) returns void
language sql set search_path = '' as $$
  update private.shipping_gaps g set files_loaded = record_loaded_archive.files_loaded where g.id = gap_id;
  delete from private.shipping_gaps g where g.id = gap_id and is_whole;
$$;
comment on function public.record_loaded_archive is 'How "reviewops clickhouse load-archives" keeps its place. For the secret key only.';

revoke all on function private.acknowledge_shipment, public.record_loaded_archive from public, anon, authenticated;
grant execute on function private.acknowledge_shipment, public.record_loaded_archive to service_role;

-- schemas/68_shipping/08_expire_shipped_month.sql
create function private.expire_shipped_month(month date) returns boolean
language plpgsql set search_path = '' as $$
#variable_conflict use_variable
begin
  if private.month_outlives(month, 'archive_retention_days') > now() or private.setting('archive_paused')::boolean
    or exists (select from private.log_partitions p where p.month = month and p.state <> 'archived') then
    return false;
  end if;
  -- The gaps send reports over this month back to the rollups.
  insert into private.shipping_gaps (month, status)
  select p.month, p.status from private.log_partitions p where p.month = month
  on conflict do nothing;
  return true;
end
$$;
comment on function private.expire_shipped_month is 'ClickHouse keeps rows as long as the archive does. True means: drop this month there.';

revoke all on function private.expire_shipped_month from public;
grant execute on function private.expire_shipped_month to service_role;

-- schemas/68_shipping/09_shipping_status.sql
create function public.shipping_status(
  out target uuid,
  out serves_reads boolean,
  out queued_rows bigint,
  out lag_seconds integer,
  out last_error text,
  out gaps jsonb
)
language sql stable set search_path = '' as $$
  select
    (select s.target from private.shipping s),
    private.setting('clickhouse_serves_reads')::boolean,
    coalesce(sum(o.size), 0),
    greatest(extract(epoch from now() - min(o.queued_at)), 0)::integer,
    (
      select r.results #>> '{shipping,error}' from private.maintenance_runs r
      where r.results ? 'shipping' order by r.id desc limit 1
    ),
    (
      select coalesce(jsonb_agg(jsonb_build_object(
        'id', g.id, 'month', to_char(g.month, 'YYYY-MM'), 'status', g.status,
        'archived', p.state = 'archived', 'files_loaded', g.files_loaded
      ) order by g.month desc, g.status), '[]')
      from private.shipping_gaps g
      join private.log_partitions p using (month, status)
      where p.state <> 'archived' or private.month_outlives(g.month, 'archive_retention_days') > now()
    )
  from private.shipping_outbox o
$$;
comment on function public.shipping_status is 'What ClickHouse still lacks. The target is null when shipping is off. For the secret key only.';

revoke all on function public.shipping_status from public, anon, authenticated;
grant execute on function public.shipping_status to service_role;

-- schemas/68_shipping/10_clickhouse_scope.sql
-- Definer: every read that may go to ClickHouse needs this, and it says nothing about any organization.
create function private.clickhouse_coverage(period tstzrange, out has_live_rows boolean, out has_all_rows boolean)
language plpgsql stable security definer set search_path = '' set timezone = 'UTC' as $$
#variable_conflict use_variable
declare
  due timestamptz := now() - make_interval(secs => private.setting('clickhouse_max_lag_seconds')::float8);
begin
  if not private.setting('clickhouse_serves_reads')::boolean or not exists (select from private.shipping) then
    return;
  end if;
  select count(*) filter (where p.state <> 'archived') = 0, count(*) = 0 into has_live_rows, has_all_rows
  from private.shipping_gaps g
  join private.log_partitions p using (month, status)
  where tstzrange(g.month, g.month + interval '1 month') && period;
  if exists (select from private.shipping_outbox o where o.queued_at <= due and o.period && period) then
    has_live_rows := false;
    has_all_rows := false;
  end if;
end
$$;
comment on function private.clickhouse_coverage is 'Whether ClickHouse has, within the allowed lag, the rows of a period that Postgres has, and the archived ones too. Nulls when it serves no reads.';

create function private.clickhouse_time(moment timestamptz) returns text
language sql stable strict set search_path = '' as $$
  select to_char(least(greatest(moment, '1970-01-02Z'), '2100-01-01Z') at time zone 'UTC', 'YYYY-MM-DD HH24:MI:SS.US')
$$;
comment on function private.clickhouse_time is 'A time as a ClickHouse parameter, kept within the years that its dates can hold.';

-- ClickHouse has no RLS. This runs as the caller, and what it returns bounds every query there.
create function private.clickhouse_scope(
  organization_id uuid default null,
  account_id uuid default null,
  range_from timestamptz default null,
  range_to timestamptz default null,
  before_created_at timestamptz default null
) returns table (
  organizations uuid[], since text, until text, before text,
  has_live_rows boolean, has_all_rows boolean, archived_until timestamptz
)
language plpgsql stable rows 1 set search_path = '' as $$
#variable_conflict use_variable
declare
  newest timestamptz := least(range_to, before_created_at + interval '1 microsecond');
  period tstzrange := case when range_from > newest then 'empty' else tstzrange(range_from, newest) end;
  owner uuid := (select a.organization_id from public.platform_accounts a where a.id = account_id);
begin
  select c.has_live_rows, c.has_all_rows into has_live_rows, has_all_rows from private.clickhouse_coverage(period) c;
  if has_live_rows is null then
    return;
  end if;

  organizations := private.visible_organizations(organization_id);
  -- An account narrows the search to its organization. Only those who read all may ask for a deleted one.
  if account_id is not null and (organizations is not null or owner is not null) then
    organizations := case when organizations is null or owner = any (organizations) then array[owner] else '{}' end;
  end if;
  since := private.clickhouse_time(coalesce(range_from, '-infinity'));
  until := private.clickhouse_time(coalesce(newest, 'infinity'));
  before := private.clickhouse_time(before_created_at);
  archived_until := (select max(upper(p.period)) from private.archived_periods() p where p.period && period);
  return next;
end
$$;
comment on function private.clickhouse_scope is 'What the caller may read from ClickHouse; null organizations means all. No row when it serves no reads.';

revoke all on function private.clickhouse_coverage, private.clickhouse_time, private.clickhouse_scope from public;
grant execute on function private.clickhouse_coverage, private.clickhouse_time, private.clickhouse_scope
to authenticated, service_role;

-- schemas/68_shipping/11_finish_reports.sql
-- ClickHouse only counts. Rates, rounding and percentiles come from the functions behind public.report_*.

create function private.counted_figures(counted jsonb)
returns table (
  total bigint, failed bigint, success_rate numeric, retries bigint,
  avg_ms numeric, p50_ms numeric, p95_ms numeric, p99_ms numeric
)
language sql stable rows 1 set search_path = '' as $$
  select * from private.operation_figures(array[jsonb_populate_record(
    null::private.log_summary,
    counted || jsonb_build_object('sketch', (
      select coalesce(sum(((bucket ->> 1) || 'e' || 12 * (bucket ->> 0)::integer)::numeric), 0)::text
      from jsonb_array_elements(counted -> 'buckets') bucket
    ))
  )])
$$;
comment on function private.counted_figures is 'The figures of one group that ClickHouse counted, whose sketch comes as [bucket, count] pairs.';

create function private.finish_operations_report(counts jsonb) returns setof json
language sql stable set search_path = '' as $$
  select row_to_json(line)
  from (
    select c ->> 'operation_type' as operation_type, f.*
    from jsonb_array_elements(counts) c, private.counted_figures(c) f
  ) line
  order by line.failed desc, line.total desc, line.operation_type
$$;
comment on function private.finish_operations_report is 'The lines of public.report_operations, from ClickHouse''s counts.';

create function private.finish_proxies_report(counts jsonb) returns setof json
language sql stable set search_path = '' as $$
  select row_to_json(line)
  from (
    select
      nullif(c ->> 'value', '') as proxy_used, f.*, w.low as success_rate_low, w.high as success_rate_high,
      (c ->> 'group_count')::bigint as proxy_count
    from jsonb_array_elements(counts) c, private.counted_figures(c) f, private.wilson_interval(f.total - f.failed, f.total) w
  ) line
  order by line.success_rate_low desc, line.total desc, line.proxy_used collate "C" nulls first
$$;
comment on function private.finish_proxies_report is 'The lines of public.report_proxies, from ClickHouse''s counts.';

create function private.finish_errors_report(counts jsonb) returns setof json
language sql stable set search_path = '' as $$
  select row_to_json(line)
  from (
    select c.operation_type, c.value as error_type, c.failed, private.success_rate(c.failed, c.all_failed) as share
    from jsonb_to_recordset(counts) c (operation_type text, value text, failed bigint, all_failed bigint)
  ) line
  order by line.failed desc, line.operation_type collate "C", line.error_type collate "C"
$$;
comment on function private.finish_errors_report is 'The lines of public.report_errors, from ClickHouse''s counts.';

revoke all on function
  private.counted_figures, private.finish_operations_report, private.finish_proxies_report, private.finish_errors_report
from public;
grant execute on function
  private.counted_figures, private.finish_operations_report, private.finish_proxies_report, private.finish_errors_report
to authenticated, service_role;

-- schemas/68_shipping/12_check_clickhouse_settings.sql
create function private.check_clickhouse_setting() returns trigger
language plpgsql set search_path = '' as $$
begin
  if new.name = 'clickhouse_serves_reads' and jsonb_typeof(new.value) <> 'boolean' then
    perform private.fail(400, 'INVALID_SETTING', new.name || ': must be true or false.');
  end if;
  if new.name = 'clickhouse_max_lag_seconds' and new.value::text !~ '^[0-9]{1,7}$' then
    perform private.fail(400, 'INVALID_SETTING', new.name || ': must be a whole number of seconds, from 0 to 9999999.');
  end if;
  return new;
end
$$;
comment on function private.check_clickhouse_setting is 'Refuses a value that would fail every log search and report.';

revoke all on function private.check_clickhouse_setting from public;

create trigger settings_check_clickhouse before update on private.settings
for each row execute function private.check_clickhouse_setting();

-- schemas/70_diagnosis/01_diagnosis_range.sql
create function private.diagnosis_range(
  inout range_from timestamptz,
  inout range_to timestamptz,
  whole_fleet boolean,
  row_limit bigint default 2000000
)
language plpgsql stable set search_path = '' as $$
begin
  -- The ends stay as given: a diagnosis reads rows, so it has no rollup edge to move to.
  range_to := coalesce(range_to, greatest(now(), range_from));
  range_from := coalesce(range_from, range_to - interval '24 hours');
  perform public.report_range(range_from, range_to);

  -- The newest hours of the fleet that one statement has time to read.
  if whole_fleet then
    select greatest(range_from, max(h.starts_at)) into range_from
    from (
      select r.starts_at, sum(sum(r.total)) over (order by r.starts_at desc) as rows_since
      from private.log_rollups r
      where r.dimension = 'operation' and r.grain = '1 hour' and r.starts_at >= range_from and r.starts_at < range_to
      group by r.starts_at
    ) h
    where h.rows_since > row_limit;
  end if;

  -- A month that has lost its successes to the archive would look like an outage.
  select least(range_to, greatest(range_from, max(upper(p.period)))) into range_from
  from private.archived_periods() p
  where p.period && tstzrange(range_from, range_to);
end
$$;
comment on function private.diagnosis_range is 'The part of a range that a diagnosis reads.';

revoke all on function private.diagnosis_range from public;
grant execute on function private.diagnosis_range to authenticated, service_role;

-- schemas/70_diagnosis/02_diagnosis_cells.sql
-- The answer is bounded whatever the traffic: large ranges are sampled, and a value that failed too
-- seldom to be blamed is not listed, which leaves at most about 400 values for each dimension.
create function private.diagnosis_cells(
  range_from timestamptz default null,
  range_to timestamptz default null,
  organization_id uuid default null,
  platform text default null,
  account_id uuid default null,
  sample_size integer default 20000
) returns json
language plpgsql stable
set search_path = '' set plan_cache_mode = force_custom_plan set jit = off set work_mem = '64MB' set timezone = 'UTC' as $$
#variable_conflict use_variable
declare
  organizations uuid[] := private.visible_organizations(organization_id);
begin
  select r.range_from, r.range_to into range_from, range_to
  from private.diagnosis_range(range_from, range_to, organizations is null and account_id is null) r;

  return (
    with scope as not materialized (
      select l.* from public.operation_logs l
      where l.created_at >= range_from and l.created_at < range_to
        and (platform is null or l.platform = platform)
        and (account_id is null or l.account_id = account_id)
        and (organizations is null or l.organization_id = any (organizations)
          and l.created_hour >= date_trunc('hour', range_from) and l.created_hour < range_to)
    ),
    totals as materialized (
      -- Failures are scarce, so they and the successes each get a sample of their own.
      select t.*,
        least(1, sample_size::float8 / greatest(t.failed, 1)) as failure_share,
        least(1, sample_size::float8 / greatest(t.total - t.failed, 1)) as success_share,
        greatest(4, least(t.failed, sample_size) / 400) as min_failures
      from (select count(*) as total, count(*) filter (where s.status = 'FAILED') as failed from scope s) t
    ),
    sample as materialized (
      -- Chosen by a hash of the id, so that the same rows give the same answer. '' stands for no proxy.
      select
        s.created_at, s.status = 'FAILED' as failed, coalesce(s.proxy_used, '') as proxy, s.account_id::text as account,
        s.operation_type as operation, s.platform, s.auth_type_detected::text as auth, s.user_agent as agent
      from scope s
      where uuid_hash(s.id) & 1048575 < case s.status
        when 'FAILED' then (select t.failure_share * 1048576 from totals t)
        else (select t.success_share * 1048576 from totals t)
      end
    ),
    slices as materialized (
      -- Up to 48 slices of time with about as many operations each.
      select array(
        select distinct start from unnest((
          select percentile_disc(array(select n / 48.0::float8 from generate_series(0, 47) n))
            within group (order by s.created_at)
          from sample s
        )) start
        order by start
      ) as starts
    ),
    listed as materialized (
      select v.dimension, v.value, row_number() over (partition by v.dimension order by v.value collate "C") - 1 as index
      from sample s, lateral (values
        ('proxyUsed', s.proxy), ('accountId', s.account), ('operationType', s.operation),
        ('platform', s.platform), ('authTypeDetected', s.auth), ('userAgent', s.agent)
      ) v (dimension, value)
      where s.failed and v.value is not null
      group by v.dimension, v.value
      having count(*) >= (select t.min_failures from totals t)
    ),
    indexes as materialized (
      -- Looking values up in one object each costs the same whatever the planner guesses of their number.
      select coalesce(jsonb_object_agg(d.dimension, d.lookup), '{}') as lookups
      from (select l.dimension, jsonb_object_agg(l.value, l.index) as lookup from listed l group by l.dimension) d
    ),
    cells as (
      select
        width_bucket(s.created_at, (select starts from slices)) - 1 as slice,
        array[
          ((select lookups -> 'proxyUsed' from indexes) -> s.proxy)::integer,
          ((select lookups -> 'accountId' from indexes) -> s.account)::integer,
          ((select lookups -> 'operationType' from indexes) -> s.operation)::integer,
          ((select lookups -> 'platform' from indexes) -> s.platform)::integer,
          ((select lookups -> 'authTypeDetected' from indexes) -> s.auth)::integer,
          ((select lookups -> 'userAgent' from indexes) -> s.agent)::integer
        ] as value_indexes,
        count(*)::integer as total, count(*) filter (where s.failed)::integer as failed
      from sample s
      group by 1, 2
    )
    select json_build_object(
      'from', range_from, 'to', range_to, 'total', t.total, 'failed', t.failed,
      'failureShare', t.failure_share, 'successShare', t.success_share, 'minFailures', t.min_failures,
      'sliceStarts', (select starts from slices),
      'values', (
        select coalesce(json_object_agg(d.dimension, d.list), '{}')
        from (select l.dimension, json_agg(nullif(l.value, '') order by l.index) as list from listed l group by 1) d
      ),
      'cells', (
        select coalesce(json_agg(array[c.slice, c.total, c.failed] || array_replace(c.value_indexes, null, -1)), '[]')
        from cells c
      )
    )
    from totals t
  );
end
$$;
comment on function private.diagnosis_cells is 'A range of logs counted by slice of time and by every dimension that can be blamed.';

revoke all on function private.diagnosis_cells from public;
grant execute on function private.diagnosis_cells to authenticated, service_role;

-- schemas/70_diagnosis/03_diagnosis_evidence.sql
create function private.diagnosis_evidence(
  conditions jsonb,
  range_from timestamptz,
  range_to timestamptz,
  organization_id uuid default null,
  platform text default null,
  account_id uuid default null,
  -- An incident that began or ended inside the range: roughly when, and the failure rate that divides it from health.
  began_within tstzrange default null,
  ended_within tstzrange default null,
  dividing_rate float8 default null
) returns json
language plpgsql stable
set search_path = '' set plan_cache_mode = force_custom_plan set jit = off set timezone = 'UTC' as $$
#variable_conflict use_variable
declare
  organizations uuid[] := private.visible_organizations(organization_id);
  account uuid := coalesce((conditions ->> 'accountId')::uuid, account_id);
begin
  return (
    with covered as not materialized (
      select l.created_at, l.status, l.error_type, l.error_message, (l.status = 'FAILED')::integer - dividing_rate as excess
      from public.operation_logs l
      where l.created_at >= range_from and l.created_at < range_to
        and (platform is null or l.platform = platform)
        and (account is null or l.account_id = account)
        and (organizations is null or l.organization_id = any (organizations)
          and l.created_hour >= date_trunc('hour', range_from) and l.created_hour < range_to)
        and (not conditions ? 'proxyUsed' or coalesce(l.proxy_used, '') = coalesce(conditions ->> 'proxyUsed', ''))
        and (not conditions ? 'operationType' or l.operation_type = conditions ->> 'operationType')
        and (not conditions ? 'platform' or l.platform = conditions ->> 'platform')
        and (not conditions ? 'authTypeDetected' or l.auth_type_detected::text = conditions ->> 'authTypeDetected')
        and (not conditions ? 'userAgent' or l.user_agent = conditions ->> 'userAgent')
    ),
    rise as (
      -- The change point: the operation from which on the failures most exceed the dividing rate.
      select c.created_at from covered c
      where c.created_at >= lower(began_within) and c.created_at < upper(began_within)
      order by sum(c.excess) over (order by c.created_at desc) desc
      limit 1
    ),
    began as (
      -- The rough period may be too wide. The counts go with the times that are reported, which are failures'.
      select c.created_at from covered c
      where began_within is not null and c.status = 'FAILED'
        and c.created_at >= coalesce((select r.created_at from rise r), lower(began_within))
      order by c.created_at
      limit 1
    ),
    fall as (
      select c.created_at from covered c
      where c.created_at >= lower(ended_within) and c.created_at < upper(ended_within)
        and c.created_at >= coalesce((select b.created_at from began b), range_from)
      order by sum(c.excess) over (order by c.created_at) desc
      limit 1
    ),
    ended as (
      select c.created_at from covered c
      where ended_within is not null and c.status = 'FAILED'
        and c.created_at <= coalesce((select f.created_at from fall f), upper(ended_within))
      order by c.created_at desc
      limit 1
    ),
    incident as not materialized (
      select c.* from covered c
      where c.created_at between coalesce((select b.created_at from began b), range_from)
        and coalesce((select e.created_at from ended e), range_to)
    ),
    newest_errors as (
      select coalesce(i.error_type, 'UNKNOWN') as error_type, i.error_message from incident i
      where i.status = 'FAILED'
      order by i.created_at desc
      limit 1000
    ),
    usual_error as (
      -- The commonest pattern of the commonest type.
      select
        e.error_type as "errorType", private.error_pattern(e.error_message) as pattern,
        left(min(e.error_message), 300) as example,
        private.success_rate(sum(count(*)) over (partition by e.error_type), sum(count(*)) over ()) as share
      from newest_errors e
      group by 1, 2
      order by share desc, count(*) desc, 1, 2
      limit 1
    )
    select json_build_object(
      'total', count(*),
      'failed', count(*) filter (where i.status = 'FAILED'),
      'firstFailureAt', min(i.created_at) filter (where i.status = 'FAILED'),
      'lastFailureAt', max(i.created_at) filter (where i.status = 'FAILED'),
      'usualError', (select to_json(u) from usual_error u)
    )
    from incident i
  );
end
$$;
comment on function private.diagnosis_evidence is 'Exact counts, times and the usual error of the operations that meet conditions such as {"proxyUsed": "a:1"}.';

revoke all on function private.diagnosis_evidence from public;
grant execute on function private.diagnosis_evidence to authenticated, service_role;

-- schemas/75_alerts/01_alerts.sql
create type public.alert_severity as enum ('warning', 'critical');

create table public.alerts (
  id uuid primary key default gen_random_uuid(),
  organization_id uuid references public.organizations on delete cascade,
  kind text not null,
  subject text not null,
  severity public.alert_severity not null,
  summary text not null,
  details jsonb not null default '{}',
  diagnosis jsonb,
  opened_at timestamptz not null default now(),
  resolved_at timestamptz,
  constraint alerts_are_announced_before_they_resolve check (resolved_at is null or diagnosis is not null)
);
comment on table public.alerts is 'One row for each time that something went wrong, from opening to resolution.';
comment on column public.alerts.organization_id is 'Null for an alert about the whole fleet, which only staff see.';
comment on column public.alerts.subject is 'What tells alerts of one kind apart, such as an account''s id. Often empty.';
comment on column public.alerts.diagnosis is 'Findings as of its opening. Null while they are awaited, and it is announced once they are set.';

create unique index alerts_one_open_per_subject_idx on public.alerts (kind, subject, organization_id)
nulls not distinct where resolved_at is null;
create index alerts_organization_id_opened_at_idx on public.alerts (organization_id, opened_at);

alter table public.alerts enable row level security;

create policy "Members read their organization's alerts, and staff read all" on public.alerts
for select to authenticated
using (organization_id = any ((select private.my_organizations())::uuid[]) or (select private.is_staff()));

revoke all on public.alerts from anon, authenticated, service_role;
grant select on public.alerts to authenticated;
grant select, insert, update (diagnosis, resolved_at) on public.alerts to service_role;

-- schemas/75_alerts/02_list_alerts.sql
create function public.list_alerts(
  organization_id uuid default null,
  account_id uuid default null,
  kind text default null,
  is_open boolean default null,
  before_opened_at timestamptz default null,
  before_id uuid default null,
  page_size integer default 100
) returns setof public.alerts
language sql stable set search_path = '' as $$
  select a.* from public.alerts a
  where (list_alerts.organization_id is null or a.organization_id = list_alerts.organization_id)
    and (account_id is null or a.subject = account_id::text)
    and (list_alerts.kind is null or a.kind = list_alerts.kind)
    and (is_open is null or is_open = (a.resolved_at is null))
    and (before_id is null or (a.opened_at, a.id) < (before_opened_at, before_id))
  order by a.opened_at desc, a.id desc
  limit page_size
$$;
comment on function public.list_alerts is 'A page of alerts, newest first.';

revoke all on function public.list_alerts from public, anon;
grant execute on function public.list_alerts to authenticated, service_role;

-- schemas/75_alerts/03_set_alert.sql
create function private.set_alert(
  kind text,
  subject text,
  firing boolean,
  summary text,
  details jsonb default '{}',
  organization_id uuid default null,
  severity text default 'warning',
  needs_diagnosis boolean default false
) returns void
language sql set search_path = '' as $$
  insert into public.alerts (kind, subject, summary, details, organization_id, severity, diagnosis)
  select kind, subject, summary, details, organization_id, severity::public.alert_severity,
    case when not needs_diagnosis then '[]'::jsonb end
  where firing
  on conflict do nothing;

  update public.alerts a
  set resolved_at = now(), diagnosis = coalesce(a.diagnosis, '[]')
  where not firing and a.resolved_at is null and a.kind = set_alert.kind and a.subject = set_alert.subject
    and a.organization_id is not distinct from set_alert.organization_id;
$$;
comment on function private.set_alert is 'Opens an alert unless it is open, or resolves it if it is. A null "firing" changes nothing.';

revoke all on function private.set_alert from public;
grant execute on function private.set_alert to service_role;

-- schemas/75_alerts/04_webhooks.sql
create type private.webhook_format as enum ('json', 'slack');

-- Not for an organization's own admins: anyone can become one, and could then aim requests from our network.
create table private.webhooks (
  id uuid primary key default gen_random_uuid(),
  organization_id uuid references public.organizations on delete cascade,
  url text not null constraint webhooks_url_is_http check (url ~* '^https?://'),
  format private.webhook_format not null default 'json',
  secret text not null,
  created_at timestamptz not null default now()
);
comment on table private.webhooks is 'Where alerts are sent. Only the secret key manages them.';
comment on column private.webhooks.organization_id is 'Null to receive every alert.';

create index webhooks_organization_id_idx on private.webhooks (organization_id);

alter table private.webhooks enable row level security;

grant select, insert, delete on private.webhooks to service_role;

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
  delete from private.webhooks w where w.id = remove_webhook.id returning w.id
$$;

revoke all on function private.add_webhook, private.remove_webhook from public;
grant execute on function private.add_webhook, private.remove_webhook to service_role;

-- schemas/75_alerts/05_events.sql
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

alter table public.events enable row level security;

create policy "Members read their organization's events, and staff read all" on public.events
for select to authenticated
using (organization_id = any ((select private.my_organizations())::uuid[]) or (select private.is_staff()));

revoke all on public.events from anon, authenticated, service_role;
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

-- schemas/75_alerts/06_events_since.sql
-- The cursor is a snapshot, since ids and times are not in the order of commit and would skip events.
create function private.events_since(seen pg_snapshot default null, organization_id uuid default null) returns jsonb
language sql stable set search_path = '' as $$
  select jsonb_build_object(
    'items', coalesce(jsonb_agg(newest.message order by newest.id), '[]'),
    'nextCursor', pg_current_snapshot()::text
  )
  from (
    select e.id, private.event_message(e) as message
    from public.events e
    where e.transaction_id >= pg_snapshot_xmin(seen) and not pg_visible_in_snapshot(e.transaction_id, seen)
      and (events_since.organization_id is null or e.organization_id = events_since.organization_id)
    order by e.id desc
    limit 1000
  ) newest
$$;
comment on function private.events_since is 'The newest 1,000 events committed since a snapshot, oldest first, and the snapshot to ask with next.';

revoke all on function private.events_since from public;
grant execute on function private.events_since to authenticated, service_role;

-- schemas/75_alerts/07_webhook_deliveries.sql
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

-- schemas/75_alerts/08_webhook_states.sql
create view private.webhook_states with (security_invoker = true) as
select
  w.id, w.organization_id, w.url, w.format, w.created_at,
  count(d.next_attempt_at) as pending,
  count(d.id) filter (where d.next_attempt_at is null and d.delivered_at is null) as abandoned,
  max(d.delivered_at) as last_delivered_at,
  (array_agg(d.last_error order by d.event_id desc) filter (where d.attempts > 0))[1] as last_error
from private.webhooks w
left join private.webhook_deliveries d on d.webhook_id = w.id
group by w.id;
comment on view private.webhook_states is 'Each webhook, without its secret, and how the last week''s deliveries went.';

grant select on private.webhook_states to service_role;

-- schemas/75_alerts/09_announce.sql
create function private.announce(type public.event_type, organization_id uuid, data jsonb) returns void
language plpgsql set search_path = '' as $$
#variable_conflict use_variable
declare
  event public.events;
begin
  insert into public.events (type, organization_id, data) values (type, organization_id, data) returning * into event;

  if organization_id is not null then
    perform realtime.send(private.event_message(event), type::text, 'organization:' || organization_id, true);
  end if;
  -- Alerts, unlike grade changes, are few enough for staff to follow across the fleet.
  if type <> 'grade.changed' then
    perform realtime.send(private.event_message(event), type::text, 'fleet', true);
    insert into private.webhook_deliveries (webhook_id, event_id, alert_id)
    select w.id, event.id, (data ->> 'id')::uuid from private.webhooks w
    where w.organization_id is null or w.organization_id = organization_id;
  end if;
end
$$;
comment on function private.announce is 'Records an event, broadcasts it and queues its webhooks, all in the caller''s transaction.';

revoke all on function private.announce from public;

-- Guard: Realtime makes this table when it first starts. private.add_realtime_policy() makes up for it later.
do $guard$ begin if to_regclass('realtime.messages') is not null and to_regprocedure('realtime.topic()') is not null then
-- End of guard.
create policy "Members and staff receive an organization's events" on realtime.messages
for select to authenticated
using (
  extension = 'broadcast' and topic = (select realtime.topic()) and (
    (select realtime.topic()) in (select 'organization:' || mine from unnest(private.my_organizations()) mine)
    or (select realtime.topic() ~ '^(fleet$|organization:)' and private.is_staff())
  )
);
-- Guard:
end if; end $guard$;
-- End of guard.

-- schemas/75_alerts/10_announce_alert.sql
-- Definer: no API role may write an event itself.
create function private.announce_alert() returns trigger
language plpgsql security definer set search_path = '' set timezone = 'UTC' as $$
declare
  alert jsonb := jsonb_build_object(
    'id', new.id, 'organizationId', new.organization_id, 'kind', new.kind, 'subject', new.subject,
    'severity', new.severity, 'summary', new.summary, 'details', new.details, 'diagnosis', new.diagnosis,
    'openedAt', new.opened_at, 'resolvedAt', new.resolved_at
  );
begin
  if old.diagnosis is null and new.diagnosis is not null then
    perform private.announce('alert.opened', new.organization_id, alert || '{"resolvedAt": null}');
  end if;
  if old.resolved_at is null and new.resolved_at is not null then
    perform private.announce('alert.resolved', new.organization_id, alert);
  end if;
  return null;
end
$$;

revoke all on function private.announce_alert from public;

create trigger alerts_are_announced after insert or update on public.alerts
for each row execute function private.announce_alert();

-- schemas/75_alerts/11_announce_grade.sql
create function private.announce_grade() returns trigger
language plpgsql set search_path = '' as $$
begin
  perform private.announce('grade.changed', new.organization_id, jsonb_build_object(
    'accountId', new.account_id, 'previousGrade', old.grade, 'grade', new.grade, 'stabilityScore', new.stability_score
  ));
  return null;
end
$$;

revoke all on function private.announce_grade from public;

-- The condition is tested without a call, so ingest pays only when a grade really changes.
create trigger session_profiles_announce_a_new_grade after update on public.session_profiles
for each row when (old.grade <> new.grade) execute function private.announce_grade();

-- schemas/75_alerts/12_traffic_readings.sql
create type private.alert_reading as (
  kind text,
  subject text,
  organization_id uuid,
  firing boolean,
  severity text,
  summary text,
  details jsonb
);
comment on type private.alert_reading is 'What a rule says now. A null "firing" lies between opening and resolving, and leaves the alert as it is.';

-- As in Prometheus, a rule looks at five minutes and must hold for a while. The past windows are
-- counted again from the rows, so a missed run or a late batch needs no state to be right.
create function private.traffic_readings(at timestamptz) returns setof private.alert_reading
language plpgsql stable set search_path = '' set plan_cache_mode = force_custom_plan set jit = off as $$
declare
  min_operations integer := private.setting('alert_min_operations');
  min_success_rate numeric := private.setting('alert_success_rate');
  max_p99_ms integer := private.setting('alert_p99_ms');
  max_auth_errors numeric := private.setting('alert_auth_errors_per_second');
  success_minutes integer := private.setting('alert_success_rate_minutes');
  latency_minutes integer := private.setting('alert_p99_minutes');
  auth_minutes integer := private.setting('alert_auth_errors_minutes');
  resolve_minutes integer := private.setting('alert_resolve_minutes');
  oldest integer := greatest(success_minutes, latency_minutes, auth_minutes, resolve_minutes);
begin
  return query
  with minutes as (
    -- Each organization, and the fleet as null, by whole minutes before now.
    select
      l.organization_id, floor(date_part('epoch', at - l.created_at) / 60)::integer as age,
      count(*) as total, count(*) filter (where l.status = 'FAILED') as failed,
      count(l.execution_time_ms) as timed, count(*) filter (where l.execution_time_ms > max_p99_ms) as slow,
      count(*) filter (where l.status = 'FAILED' and l.error_type = 'AUTH_REQUIRED') as auth_errors
    from public.operation_logs l
    where l.created_at > at - make_interval(mins => oldest + 5) and l.created_at <= at
    group by 2, rollup (1)
  ),
  windows as (
    select
      m.organization_id, ago, sum(m.total) as total, sum(m.failed) as failed,
      sum(m.timed) as timed, sum(m.slow) as slow, sum(m.auth_errors) as auth_errors
    from minutes m, generate_series(greatest(m.age - 4, 0), m.age) ago
    group by 1, 2
  ),
  checks as (
    -- p99 is over a limit exactly when more than 1% of the durations are.
    select w.organization_id, w.ago, rule.* from windows w, lateral (values
      ('LowSuccessRate', 'critical', success_minutes, w.total, 100 * (w.total - w.failed) < min_success_rate * w.total,
        private.success_rate(w.total - w.failed, w.total), min_success_rate,
        'The success rate is %s%% over five minutes, under the limit of %s%%.'),
      ('HighLatency', 'warning', latency_minutes, w.timed, 100 * w.slow > w.timed,
        private.success_rate(w.slow, w.timed), max_p99_ms,
        'p99 latency is over its limit: %s%% of operations took more than %s ms over five minutes.'),
      ('AuthErrorSpike', 'critical', auth_minutes, w.total, w.auth_errors > max_auth_errors * 300,
        round(w.auth_errors / 300, 2), max_auth_errors,
        'Auth errors run at %s a second over five minutes, above the limit of %s.')
    ) rule (kind, severity, for_minutes, operations, breached, value, threshold, wording)
  )
  select
    c.kind, '', c.organization_id,
    case when count(*) filter (where c.ago <= c.for_minutes and c.operations >= min_operations) > c.for_minutes then true end,
    c.severity,
    format(c.wording, trim_scale(max(c.value) filter (where c.ago = 0)), c.threshold),
    jsonb_build_object('value', max(c.value) filter (where c.ago = 0), 'threshold', c.threshold)
  from checks c
  where c.breached
  group by c.kind, c.organization_id, c.severity, c.for_minutes, c.threshold, c.wording
  having min(c.ago) <= resolve_minutes;
end
$$;
comment on function private.traffic_readings is 'Success rate, latency and auth errors. A rule that has been clear for long enough gives no row.';

revoke all on function private.traffic_readings from public;
grant execute on function private.traffic_readings to service_role;

-- schemas/75_alerts/13_login_readings.sql
create function private.login_readings() returns setof private.alert_reading
language sql stable set search_path = '' as $$
  select
    'ConsecutiveLoginFailures', a.id::text, a.organization_id, true, 'warning',
    format('Account %s on %s has failed to log in %s times in a row.', a.external_id, a.platform, p.consecutive_failures),
    jsonb_build_object('accountId', a.id, 'value', p.consecutive_failures, 'lastFailure', (
      select jsonb_build_object(
        'accountId', l.account_id, 'platform', l.platform, 'operationType', l.operation_type, 'proxyUsed', l.proxy_used,
        'authTypeDetected', l.auth_type_detected, 'userAgent', l.user_agent,
        'errorType', l.error_type, 'errorMessage', left(l.error_message, 300)
      )
      from public.operation_logs l
      where l.created_at = p.recent_logins[1].created_at and l.id = p.recent_logins[1].id and l.status = 'FAILED'
    ))
  from public.session_profiles p
  join public.platform_accounts a on a.id = p.account_id
  where p.consecutive_failures >= (select private.setting('alert_failed_logins')::integer)
$$;
comment on function private.login_readings is 'Each account whose logins keep failing. Only its own success ends the run.';

revoke all on function private.login_readings from public;
grant execute on function private.login_readings to service_role;

-- schemas/75_alerts/14_silence_readings.sql
create function private.maintained_at() returns timestamptz
language sql stable set search_path = '' as $$
  select coalesce(
    (select m.last_succeeded_at from private.last_full_maintenance m),
    (select min(r.started_at) from private.maintenance_runs r)
  )
$$;
comment on function private.maintained_at is 'When the daily maintenance last succeeded or, until it has, when any job first ran.';

create function private.silence_readings(at timestamptz) returns setof private.alert_reading
language plpgsql stable set search_path = '' set timezone = 'UTC' as $$
declare
  ingest_minutes integer := private.setting('alert_ingest_silent_minutes');
  maintenance_hours integer := private.setting('alert_maintenance_silent_hours');
  -- One entry from a clock that is far ahead must not hide a silence.
  last_entry_at timestamptz := (
    select max(l.created_at) from public.operation_logs l where l.created_at <= at + interval '5 minutes'
  );
  maintained_at timestamptz := private.maintained_at();
begin
  -- A project that has never had an entry is new, not silent.
  return query
  select 'IngestSilent', '', null::uuid, true, 'critical',
    format('No log entry has arrived for %s minutes.', ingest_minutes), jsonb_build_object('lastEntryAt', last_entry_at)
  where ingest_minutes > 0 and last_entry_at < at - make_interval(mins => ingest_minutes);

  return query
  select 'MaintenanceSilent', '', null::uuid, true, 'critical',
    format('The daily maintenance has not succeeded for %s hours.', maintenance_hours), jsonb_build_object('since', maintained_at)
  where maintained_at < at - make_interval(hours => maintenance_hours);
end
$$;
comment on function private.silence_readings is 'Ingest and the daily maintenance, when either has stopped.';

revoke all on function private.maintained_at, private.silence_readings from public;
grant execute on function private.maintained_at, private.silence_readings to service_role;

-- schemas/75_alerts/15_evaluate_alerts.sql
create function private.evaluate_alerts(at timestamptz default now(), out opened integer, out resolved integer)
language plpgsql set search_path = '' as $$
declare
  -- Alerts of other kinds belong to whoever raised them.
  kinds text[] := '{LowSuccessRate, HighLatency, AuthErrorSpike, ConsecutiveLoginFailures, IngestSilent, MaintenanceSilent}';
  change record;
begin
  -- Runs take turns, so that a slow one cannot undo a newer one's verdict.
  perform pg_advisory_xact_lock(hashtextextended('reviewops.evaluate_alerts', 0));
  opened := 0;
  resolved := 0;

  for change in
    select r.firing is not null as firing, r.summary, r.details, r.severity,
      coalesce(r.kind, a.kind) as kind, coalesce(r.subject, a.subject) as subject,
      coalesce(r.organization_id, a.organization_id) as organization_id
    from (
      select * from private.traffic_readings(at)
      union all select * from private.login_readings()
      union all select * from private.silence_readings(at)
    ) r
    full join (select * from public.alerts a where a.resolved_at is null and a.kind = any (kinds)) a
      on a.kind = r.kind and a.subject = r.subject
      and coalesce(a.organization_id::text, '') = coalesce(r.organization_id::text, '')
    -- Logs outlive a deleted organization, and an alert cannot.
    where r.kind is null or a.id is null and r.firing
      and (r.organization_id is null or r.organization_id in (select o.id from public.organizations o))
    -- A mass failure is worked off over several runs, each within the statement timeout.
    order by r.subject nulls first
    limit 2000
  loop
    perform private.set_alert(
      change.kind, change.subject, change.firing, change.summary, change.details, change.organization_id,
      coalesce(change.severity, 'warning'), needs_diagnosis => change.kind not like '%Silent'
    );
    opened := opened + change.firing::integer;
    resolved := resolved + (not change.firing)::integer;
  end loop;

  -- Better told without a cause than not told.
  update public.alerts a set diagnosis = '[]'
  where a.resolved_at is null and a.diagnosis is null and a.opened_at < at - interval '150 seconds';

  delete from public.events e where e.created_at < now() - interval '7 days';
end
$$;
comment on function private.evaluate_alerts is 'Opens and resolves alerts by the rules, and says how many. Safe to repeat.';

revoke all on function private.evaluate_alerts from public;
grant execute on function private.evaluate_alerts to service_role;

-- schemas/75_alerts/16_attach_diagnosis.sql
create function private.attach_diagnosis(alert_id uuid, findings jsonb) returns void
language sql set search_path = '' as $$
  update public.alerts a set diagnosis = findings where a.id = alert_id and a.diagnosis is null
$$;
comment on function private.attach_diagnosis is 'Gives a new alert its findings, which announces it. Only the first call counts.';

revoke all on function private.attach_diagnosis from public;
grant execute on function private.attach_diagnosis to service_role;

-- schemas/78_metrics/01_counter_samples.sql
create type private.metric_sample as (name text, labels text[], value numeric);
comment on type private.metric_sample is 'One line of a scrape. The metrics function holds the names of the labels, in this order.';

-- From the all-time rollups, which no retention touches: a counter never falls, and no log row is read.
create function private.counter_samples() returns setof private.metric_sample
language sql stable set search_path = '' as $$
  with operations as materialized (
    -- Every series exists from the start, since Prometheus does not see the increase that creates one.
    select
      array[p.id, t.id] as labels, coalesce(r.total, 0) as total, coalesce(r.failed, 0) as failed,
      coalesce(r.retries, 0) as retries, coalesce(r.timed, 0) as timed,
      coalesce(r.duration_sum_ms, 0) as duration_sum_ms, coalesce(r.sketch, 0) as sketch
    from public.platforms p
    cross join public.operation_types t
    left join private.log_rollups r
      on r.dimension = 'operation' and r.grain = '0' and r.platform = p.id and r.operation_type = t.id
  ),
  error_types (error_type) as (
    -- Callers may send any type, so only these get a series. A list that changed with the traffic
    -- would move counts out of OTHER and make it fall.
    select unnest('{TIMEOUT, SELECTOR_NOT_FOUND, AUTH_REQUIRED, RATE_LIMIT, NETWORK, PROXY, CAPTCHA, UNKNOWN, OTHER}'::text[])
  ),
  errors as (
    select array[r.platform, r.operation_type, coalesce(known.error_type, 'OTHER')] as labels, sum(r.failed) as failed
    from private.log_rollups r
    left join error_types known on known.error_type = r.value
    where r.dimension = 'error' and r.grain = '0'
    group by 1
  )
  select s.name, o.labels || s.label, s.value
  from operations o, lateral (
    values
      ('operations_total', '{SUCCESS}'::text[], (o.total - o.failed)::numeric),
      ('operations_total', '{FAILED}', o.failed),
      ('retries_total', '{}', o.retries),
      ('operation_duration_ms_sum', '{}', o.duration_sum_ms),
      ('operation_duration_ms_count', '{}', o.timed)
    union all
    select 'operation_duration_ms_bucket', array[limit_ms::text], private.sketch_count_up_to(o.sketch, limit_ms)
    from unnest('{50, 100, 250, 500, 1000, 2500, 5000, 10000, 30000, 60000}'::integer[]) limit_ms
    union all
    select 'operation_duration_ms_bucket', '{+Inf}', o.timed
  ) s (name, label, value)
  union all
  select 'errors_total', o.labels || t.error_type, coalesce(e.failed, 0)
  from operations o
  cross join error_types t
  left join errors e on e.labels = o.labels || t.error_type
$$;
comment on function private.counter_samples is 'Operations, durations, errors and retries since the first entry.';

revoke all on function private.counter_samples from public;
grant execute on function private.counter_samples to service_role;

-- schemas/78_metrics/02_gauge_samples.sql
create function private.gauge_samples() returns setof private.metric_sample
language sql stable set search_path = '' as $$
  with ranked_proxies as (
    select r.value, sum(r.total) as total, sum(r.failed) as failed,
      row_number() over (order by sum(r.total) desc, r.value) as rank
    from private.log_rollups r
    where r.dimension = 'proxy' and r.grain = '1 hour' and r.starts_at between now() - interval '2 hours' and now()
    group by r.value
  ),
  proxies as (
    -- Callers name the proxies, so only the busiest get a series.
    select
      array[case when p.rank > 25 then '(other)' when p.value = '' then '(none)' else p.value end] as labels,
      sum(p.total) as total, sum(p.failed) as failed
    from ranked_proxies p
    group by 1
  )
  select 'proxy_operations', p.labels, p.total from proxies p
  union all
  select 'proxy_success_ratio', p.labels, round(1 - p.failed / p.total, 4) from proxies p
  union all
  select 'accounts', array[g.grade::text], count(p.grade)
  from unnest(enum_range(null::public.session_grade)) g (grade)
  left join public.session_profiles p on p.grade = g.grade
  group by g.grade
  union all
  select 'reply_backlog', '{}', count(*) from public.replies r where r.due_at is not null
  union all
  select 'reply_oldest_due_seconds', '{}', greatest(0, round(extract(epoch from now() - min(r.due_at))))
  from public.replies r where r.due_at is not null
  union all
  select 'alerts_open', array[s.severity::text], count(a.id)
  from unnest(enum_range(null::public.alert_severity)) s (severity)
  left join public.alerts a on a.severity = s.severity and a.resolved_at is null
  group by s.severity
  union all
  select ages.name, '{}', greatest(0, round(extract(epoch from now() - ages.since)))
  from (values
    ('maintenance_last_run_age_seconds', (select max(r.answered_at) from private.maintenance_runs r)),
    ('maintenance_last_success_age_seconds', private.maintained_at())
  ) ages (name, since)
  where ages.since is not null
$$;
comment on function private.gauge_samples is 'Proxies, grades, the reply backlog, open alerts and maintenance, as they stand.';

revoke all on function private.gauge_samples from public;
grant execute on function private.gauge_samples to service_role;

-- schemas/80_health/01_schema_finding.sql
-- error: data may be open to the wrong people. warning: a risk or a cost. note: against our conventions.
create type private.finding_level as enum ('error', 'warning', 'note');

create type private.schema_finding as (
  rule text,
  level private.finding_level,
  object text,
  problem text,
  remedy text,
  object_comment text
);
comment on type private.schema_finding is 'One object that breaks one rule, and how to mend it.';

create function private.is_project_object(catalog regclass, id oid, namespace oid) returns boolean
language sql stable set search_path = '' as $$
  select namespace::regnamespace::text !~ '^(pg_|_|supabase_)'
    and namespace::regnamespace::text not in (
      'information_schema', 'auth', 'storage', 'realtime', 'extensions', 'graphql', 'graphql_public',
      'vault', 'pgsodium', 'pgsodium_masks', 'pgbouncer', 'net', 'cron', 'pgmq', 'tests'
    )
    and not exists (select from pg_catalog.pg_depend d where d.classid = catalog and d.objid = id and d.deptype = 'e')
$$;
comment on function private.is_project_object is 'False for what belongs to Postgres, Supabase, an extension or the pgTAP tests.';

create function private.project_relations()
returns table (id oid, name text, kind "char", is_partition boolean, is_guarded boolean, comment text)
language sql stable set search_path = '' as $$
  select c.oid, c.oid::regclass::text, c.relkind, c.relispartition,
    c.relnamespace::regnamespace::text in ('public', 'private', 'partitions') or exists (
      select from unnest('{anon,authenticated}'::text[]) api_role
      where has_schema_privilege(api_role, c.relnamespace, 'usage')
        and (has_any_column_privilege(api_role, c.oid, 'select, insert, update') or has_table_privilege(api_role, c.oid, 'delete'))
    ),
    obj_description(c.oid, 'pg_class')
  from pg_catalog.pg_class c
  where c.relkind in ('r', 'p', 'v', 'm') and private.is_project_object('pg_catalog.pg_class', c.oid, c.relnamespace)
$$;
comment on function private.project_relations is 'The tables and views to check. Guarded ones are in our schemas, or in reach of a visitor or a user.';

revoke all on function private.is_project_object, private.project_relations from public;
grant execute on function private.is_project_object, private.project_relations to service_role;

-- schemas/80_health/02_table_findings.sql
create function private.table_findings() returns setof private.schema_finding
language sql stable set search_path = '' as $$
  with relation as (
    select r.*, c.relrowsecurity, c.reloptions,
      case when r.is_guarded then 'error' else 'note' end::private.finding_level as level
    from private.project_relations() r join pg_catalog.pg_class c on c.oid = r.id
  )
  select 'table_without_rls', level, name, 'has no row level security',
    format('alter table %s enable row level security;', name), comment
  from relation where kind in ('r', 'p') and not relrowsecurity

  union all
  select 'view_bypasses_rls', level, name, 'reads with its owner''s rights, past RLS',
    format('alter view %s set (security_invoker = true);', name), comment
  from relation
  where kind = 'v' and not exists (
    select from pg_options_to_table(reloptions) o
    where case when o.option_name = 'security_invoker' then o.option_value::boolean end
  )

  -- A materialized view has no RLS, and a partition does not inherit its parent's.
  union all
  select case when kind = 'm' then 'view_bypasses_rls' else 'partition_open_to_api' end, level, name,
    'can be read directly, past the policies of the table that its rows come from',
    format('revoke all on %s from public, anon, authenticated;', name), comment
  from relation
  where (kind = 'm' or name like 'partitions.%')
    and (has_any_column_privilege('anon', id, 'select') or has_any_column_privilege('authenticated', id, 'select'))

  union all
  select 'open_to_anon', 'note', name, 'has a grant for visitors who are not signed in',
    format('revoke all on %s from public, anon;', name), comment
  from relation
  where has_any_column_privilege('anon', id, 'select, insert, update') or has_table_privilege('anon', id, 'delete')

  union all
  select 'grant_past_rls', 'note', name, 'can be truncated, or have things attached to it, by an API role',
    format('revoke truncate, trigger, references on %s from public, anon, authenticated, service_role;', name), comment
  from relation
  where exists (
    select from unnest('{anon,authenticated,service_role}'::text[]) api_role
    where has_table_privilege(api_role, id, 'truncate, trigger, references')
  )

  union all
  select 'public_bucket', 'error', 'bucket ' || b.id, 'gives its files to anyone who has their address',
    format('update storage.buckets set public = false where id = %L;', b.id), null
  from storage.buckets b where b.public and b.id in ('archives', 'screenshots', 'review-photos')
$$;
comment on function private.table_findings is 'Tables, views and buckets that RLS does not protect.';

revoke all on function private.table_findings from public;
grant execute on function private.table_findings to service_role;

-- schemas/80_health/03_policy_findings.sql
create function private.policy_findings() returns setof private.schema_finding
language sql stable set search_path = '' as $$
  with policy as (
    select p.*, format('%I on %s', p.polname, p.polrelid::regclass) as name, obj_description(p.oid, 'pg_policy') as comment
    from pg_catalog.pg_policy p join pg_catalog.pg_class c on c.oid = p.polrelid
    where c.relnamespace::regnamespace::text in ('storage', 'realtime')
      or private.is_project_object('pg_catalog.pg_class', c.oid, c.relnamespace)
  )
  select 'policy_open_to_all', 'error'::private.finding_level, 'policy ' || name, 'lets everyone at every row',
    format('Make it test the caller against the row, or: drop policy %s;', name), comment
  from policy p
  where p.polpermissive and p.polroles && array[0, 'anon'::regrole, 'authenticated'::regrole]::oid[]
    and exists (
      select from unnest(array[pg_get_expr(p.polqual, p.polrelid), pg_get_expr(p.polwithcheck, p.polrelid)]) condition
      -- true, x = x, or "... or true"
      where condition ~ '^true$|^\(([^ ]+) = \1\)$|^\(true OR | OR true\)$'
        -- Anyone can sign up, so on a tenant's table "is signed in" is no condition.
        or condition ~ '^[( ]*(SELECT )?auth\.(uid|role)\(\)( AS \w+\))? (IS NOT NULL|= ''authenticated''::text)\)$'
          and exists (select from pg_catalog.pg_attribute a where a.attrelid = p.polrelid and a.attname = 'organization_id')
    )

  union all
  select 'name_against_conventions', 'note', 'policy ' || name, 'is not named as a sentence',
    'Say who may do what, as in "Members read their organization''s shops".', comment
  from policy where polname !~ '^[A-Z]\S* \S+ \S'
$$;
comment on function private.policy_findings is 'Policies that keep nobody out, or do not say what they allow.';

revoke all on function private.policy_findings from public;
grant execute on function private.policy_findings to service_role;

-- schemas/80_health/04_function_findings.sql
create function private.function_findings() returns setof private.schema_finding
language sql stable set search_path = '' as $$
  with routine as (
    select p.oid, p.oid::regprocedure::text as name, p.prosecdef, p.pronamespace, p.prokind,
      (select o.option_value from pg_options_to_table(p.proconfig) o where o.option_name = 'search_path') as search_path,
      obj_description(p.oid, 'pg_proc') as comment
    from pg_catalog.pg_proc p
    where private.is_project_object('pg_catalog.pg_proc', p.oid, p.pronamespace)
  )
  select 'definer_without_search_path', 'error'::private.finding_level, name,
    'runs with its owner''s rights on its caller''s search path',
    format('Qualify the names in it, then: alter routine %s set search_path = '''';', name), comment
  from routine where prosecdef and search_path is null

  union all
  select 'search_path_not_empty', 'note', name, 'does not have an empty search path',
    format('Qualify the names in it, then: alter routine %s set search_path = '''';', name), comment
  from routine where prokind <> 'a' and coalesce(search_path <> '""', not prosecdef)

  union all
  select 'definer_exposed', 'warning', name, 'runs with its owner''s rights in the schema that the Data API exposes',
    format('alter routine %s set schema private;', name), comment
  from routine where prosecdef and pronamespace = 'public'::regnamespace

  union all
  select 'open_to_anon', 'note', name, 'can be run by visitors who are not signed in',
    format('revoke all on routine %s from public, anon;', name), comment
  from routine where has_function_privilege('anon', oid, 'execute')
$$;
comment on function private.function_findings is 'Functions that lend their owner''s rights carelessly, or that anyone can run.';

revoke all on function private.function_findings from public;
grant execute on function private.function_findings to service_role;

-- schemas/80_health/05_foreign_key_findings.sql
create function private.foreign_key_findings() returns setof private.schema_finding
language sql stable set search_path = '' as $$
  select 'foreign_key_without_index', 'warning'::private.finding_level, format('constraint %I on %s', k.conname, r.name),
    format('has no index, so each delete from %s scans the table', k.confrelid::regclass),
    format('create index on %s (%s);', r.name, key.columns), obj_description(k.oid, 'pg_constraint')
  from private.project_relations() r
  join pg_catalog.pg_constraint k on k.conrelid = r.id and k.contype = 'f' and k.conparentid = 0
  cross join lateral (
    select string_agg(quote_ident(a.attname), ', ' order by array_position(k.conkey, a.attnum)) as columns
    from pg_catalog.pg_attribute a where a.attrelid = r.id and a.attnum = any (k.conkey)
  ) key
  where not exists (
    select from pg_catalog.pg_index i
    where i.indrelid = r.id and i.indisvalid
      -- The key's columns must lead the index, in any order.
      and (i.indkey::smallint[])[0:least(cardinality(k.conkey), i.indnkeyatts) - 1] @> k.conkey
      and (i.indpred is null or pg_get_expr(i.indpred, r.id) = format('(%s IS NOT NULL)', key.columns))
  )
$$;
comment on function private.foreign_key_findings is 'Foreign keys that no index serves.';

revoke all on function private.foreign_key_findings from public;
grant execute on function private.foreign_key_findings to service_role;

-- schemas/80_health/06_name_findings.sql
create function private.name_findings() returns setof private.schema_finding
language sql stable set search_path = '' as $$
  with relation as (
    select * from private.project_relations() where not is_partition
  ),
  named (kind, name, object, comment) as (
    select 'table', c.relname, r.name, r.comment
    from relation r join pg_catalog.pg_class c on c.oid = r.id
    union all
    select 'column', a.attname, format('%s.%I', r.name, a.attname), col_description(r.id, a.attnum)
    from relation r join pg_catalog.pg_attribute a on a.attrelid = r.id and a.attnum > 0 and not a.attisdropped
    union all
    select 'constraint', k.conname, format('constraint %I on %s', k.conname, r.name), obj_description(k.oid, 'pg_constraint')
    from relation r join pg_catalog.pg_constraint k on k.conrelid = r.id
    union all
    select 'index', c.relname, c.oid::regclass::text, obj_description(c.oid, 'pg_class')
    from relation r join pg_catalog.pg_index i on i.indrelid = r.id join pg_catalog.pg_class c on c.oid = i.indexrelid
    where not exists (select from pg_catalog.pg_constraint k where k.conindid = c.oid and k.conrelid = r.id)
    union all
    select 'trigger', t.tgname, format('trigger %I on %s', t.tgname, r.name), obj_description(t.oid, 'pg_trigger')
    from relation r join pg_catalog.pg_trigger t on t.tgrelid = r.id and not t.tgisinternal
    union all
    select 'function', p.proname, p.oid::regprocedure::text, obj_description(p.oid, 'pg_proc')
    from pg_catalog.pg_proc p where private.is_project_object('pg_catalog.pg_proc', p.oid, p.pronamespace)
    union all
    select 'type', t.typname, t.oid::regtype::text, obj_description(t.oid, 'pg_type')
    from pg_catalog.pg_type t left join pg_catalog.pg_class c on c.oid = t.typrelid
    where (t.typtype in ('e', 'd', 'r') or c.relkind = 'c') and private.is_project_object('pg_catalog.pg_type', t.oid, t.typnamespace)
  )
  select 'name_against_conventions', 'note'::private.finding_level, object, 'is not named in snake_case',
    'Rename it with lowercase letters, digits and underscores.', comment
  from named where name !~ '^[a-z][a-z0-9]*(_[a-z0-9]+)*$'

  union all
  select 'name_against_conventions', 'note', object, 'is an index whose name does not end in _idx',
    'Name it <table>_<columns or purpose>_idx.', comment
  from named where kind = 'index' and name !~ '_idx\d*$'
$$;
comment on function private.name_findings is 'Names that break the conventions of docs/schema.md.';

revoke all on function private.name_findings from public;
grant execute on function private.name_findings to service_role;

-- schemas/80_health/07_schema_findings.sql
create function private.schema_findings()
returns table (rule text, level private.finding_level, object text, problem text, remedy text)
language sql stable set search_path = '' set jit = off as $$
  select f.rule, f.level, f.object, f.problem, f.remedy
  from (
    select * from private.table_findings()
    union all select * from private.policy_findings()
    union all select * from private.function_findings()
    union all select * from private.foreign_key_findings()
    union all select * from private.name_findings()
  ) f
  -- An exception lives in the object's own comment, so it is reviewed with it and reaches every environment.
  where coalesce(f.object_comment, '') !~ ('APPROVED ' || f.rule || ': *\S')
  order by f.level, f.rule, f.object
$$;
comment on function private.schema_findings is 'Every security and convention check. The tests, the pre-commit hook, doctor and maintenance all call this.';

revoke all on function private.schema_findings from public;
grant execute on function private.schema_findings to service_role;

-- schemas/80_health/08_budget_use.sql
create function private.budget_use()
returns table (resource text, setting text, used_bytes bigint, budget_bytes bigint, percent numeric, level private.finding_level)
language sql stable set search_path = '' as $$
  select u.resource, u.setting, u.bytes, budget.bytes, share.percent,
    case when share.percent >= 90 then 'error' when share.percent >= 75 then 'warning' end::private.finding_level
  from (
    values
      ('Database', 'database_budget_mb', pg_database_size(current_database())),
      ('Storage', 'storage_budget_mb', (select coalesce(sum((o.metadata ->> 'size')::bigint), 0)::bigint from storage.objects o))
  ) u (resource, setting, bytes),
    lateral (select nullif(private.setting(u.setting)::bigint, 0) * 1024 * 1024 as bytes) budget,
    lateral (select trunc(100.0 * u.bytes / budget.bytes, 1) as percent) share
$$;
comment on function private.budget_use is 'Database and Storage use against their budgets: a warning from 75%, an error from 90%.';

revoke all on function private.budget_use from public;
grant execute on function private.budget_use to service_role;

-- schemas/80_health/09_check_health.sql
create function private.check_health(out security_errors integer, out database_percent numeric, out storage_percent numeric)
language plpgsql set search_path = '' as $$
declare
  subjects text[] := '{}';
  finding record;
  budget record;
begin
  -- Runs take turns, so that a slow one cannot undo a newer one's verdict.
  perform pg_advisory_xact_lock(hashtextextended('reviewops.check_health', 0));

  -- One alert for each fault, so that an old one cannot hide a new one.
  for finding in select f.*, f.rule || ' ' || f.object as subject from private.schema_findings() f where f.level = 'error' loop
    subjects := subjects || finding.subject;
    perform private.set_alert(
      'SecurityCheck', finding.subject, true, format('%s %s.', finding.object, finding.problem),
      jsonb_build_object('rule', finding.rule, 'remedy', finding.remedy), severity => 'critical'
    );
  end loop;
  perform private.set_alert(a.kind, a.subject, false, a.summary)
  from public.alerts a where a.kind = 'SecurityCheck' and a.resolved_at is null and a.subject <> all (subjects);
  security_errors := cardinality(subjects);

  -- An open alert never changes, so each level has its own.
  for budget in select * from private.budget_use() loop
    perform private.set_alert(
      budget.resource || 'Budget', step.severity, coalesce(budget.level <= step.level, false),
      format('%s use is %s, which is %s%% of its budget.', budget.resource, pg_size_pretty(budget.used_bytes), budget.percent),
      jsonb_build_object('usedBytes', budget.used_bytes, 'budgetBytes', budget.budget_bytes, 'setting', budget.setting),
      severity => step.severity
    )
    from (values ('warning'::private.finding_level, 'warning'), ('error', 'critical')) step (level, severity);
    if budget.resource = 'Database' then
      database_percent := budget.percent;
    else
      storage_percent := budget.percent;
    end if;
  end loop;
end
$$;
comment on function private.check_health is 'Opens and resolves the alerts about security and budgets. Safe to repeat.';

revoke all on function private.check_health from public;
grant execute on function private.check_health to service_role;

-- schemas/80_health/10_change_setting.sql
create function public.list_settings() returns table (name text, value jsonb, description text)
language sql stable set search_path = '' as $$
  select s.name, s.value, s.description from private.settings s order by s.name
$$;
comment on function public.list_settings is 'Every setting, for the secret key.';

create function private.setting_fault(name text, present jsonb, wanted jsonb) returns text
language plpgsql immutable set search_path = '' as $$
declare
  is_whole boolean := name not in ('alert_success_rate', 'alert_auth_errors_per_second');
  -- Past these a value overflows the integer or the date that it is used in.
  most bigint := case
    when name = 'alert_success_rate' then 100
    when name = 'key_monthly_quota' then 1e15
    when name ~ '_(days|hours|minutes)$' then 99999
    else 1e9
  end;
begin
  if jsonb_typeof(present) = 'number' then
    if wanted::text !~ (case when is_whole then '^\d+$' else '^\d+(\.\d+)?$' end) or wanted > to_jsonb(most) then
      return format('must be a %snumber from 0 to %s', case when is_whole then 'whole ' end, most);
    end if;
  elsif jsonb_typeof(present) = 'array' then
    if jsonb_typeof(wanted) <> 'array' or wanted @? 'strict $[*] ? (@.type() != "string")' then
      return 'must be a JSON list of strings, such as ["A", "B"]';
    end if;
  elsif jsonb_typeof(wanted) <> jsonb_typeof(present) then
    return 'must be ' || case jsonb_typeof(present) when 'boolean' then 'true or false' else 'a JSON ' || jsonb_typeof(present) end;
  end if;
  return null;
end
$$;
comment on function private.setting_fault is 'Why a setting cannot take a value, or null. A setting keeps the type that it has.';

create function public.change_setting(name text, value text) returns jsonb
language plpgsql set search_path = '' as $$
declare
  wanted jsonb := case when value is json then value::jsonb else coalesce(to_jsonb(value), 'null') end;
  present jsonb;
  fault text;
begin
  select s.value into present from private.settings s where s.name = change_setting.name for update;
  if not found then
    perform private.fail(404, 'SETTING_NOT_FOUND', format('There is no setting "%s". "reviewops settings" lists them.', name));
  end if;
  fault := private.setting_fault(name, present, wanted);
  if fault is not null then
    perform private.fail(400, 'INVALID_SETTING', format('%s: %s.', name, fault));
  end if;

  update private.settings s set value = wanted where s.name = change_setting.name;
  return jsonb_build_object('name', name, 'value', wanted, 'previous', present);
end
$$;
comment on function public.change_setting is 'Sets a setting from JSON text, for the secret key, and says what it was.';

revoke all on function public.list_settings, public.change_setting, private.setting_fault from public, anon, authenticated;
grant execute on function public.list_settings, public.change_setting, private.setting_fault to service_role;
