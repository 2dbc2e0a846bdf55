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
