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
