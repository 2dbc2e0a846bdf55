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
  delete from private.invitations i where i.invited_by = old.user_id and not private.is_backed(i);
  return null;
end
$$;
comment on function private.revoke_unbacked_invitations is 'Revokes the invitations that their sender could no longer send, so that none is a way back in.';

revoke all on function private.revoke_unbacked_invitations from public;

create trigger revoke_unbacked_invitations
after update of role or delete on public.memberships
for each row execute function private.revoke_unbacked_invitations();

create trigger revoke_unbacked_invitations
after update of role or delete on private.staff
for each row execute function private.revoke_unbacked_invitations();
