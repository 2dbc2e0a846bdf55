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
