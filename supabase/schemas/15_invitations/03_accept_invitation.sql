create function private.is_backed(invitation private.invitations) returns boolean
language sql stable set search_path = '' as $$
  select invitation.invited_by is null
    or private.role_held(invitation.invited_by, invitation.organization_id) >= greatest(invitation.role, 'admin') is true
$$;
comment on function private.is_backed is 'Whether its sender could still send an invitation. One from the secret key has no sender.';

revoke all on function private.is_backed from public;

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
  elsif not private.is_backed(invitation) then
    perform private.fail(403, 'FORBIDDEN', 'The sender of this invitation may no longer give its role. Ask for a new one.');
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
