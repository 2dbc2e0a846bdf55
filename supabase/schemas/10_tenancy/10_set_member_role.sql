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
