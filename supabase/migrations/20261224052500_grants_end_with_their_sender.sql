SET local check_function_bodies = off;

CREATE OR REPLACE FUNCTION private.accept_invitation (
  token_hash bytea
)
  RETURNS public.members
  LANGUAGE plpgsql
  SECURITY DEFINER
  SET search_path TO ''
  AS $function$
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
$function$;

CREATE OR REPLACE FUNCTION private.is_backed (
  invitation private.invitations
)
  RETURNS boolean
  LANGUAGE sql
  STABLE
  SET search_path TO ''
  AS $function$
  select invitation.invited_by is null
    or private.role_held(invitation.invited_by, invitation.organization_id) >= greatest(invitation.role, 'admin') is true
$function$;

CREATE OR REPLACE FUNCTION private.revoke_staff_keys()
  RETURNS TRIGGER
  LANGUAGE plpgsql
  SECURITY DEFINER
  SET search_path TO ''
  AS $function$
begin
  if tg_op = 'DELETE' or new.role <> 'admin' then
    update private.tenant_keys k set revoked_at = now()
    where k.created_by = old.user_id and k.created_at >= old.created_at and k.revoked_at is null and not exists (
      select from public.memberships m
      where m.organization_id = k.organization_id and m.user_id = old.user_id and m.role = 'owner'
    );
  end if;
  return coalesce(new, old);
end
$function$;

CREATE OR REPLACE FUNCTION private.revoke_unbacked_invitations()
  RETURNS TRIGGER
  LANGUAGE plpgsql
  SECURITY DEFINER
  SET search_path TO ''
  AS $function$
begin
  delete from private.invitations i where i.invited_by = old.user_id and not private.is_backed(i);
  return null;
end
$function$;

CREATE OR REPLACE FUNCTION private.role_held (
  user_id         uuid,
  organization_id uuid
)
  RETURNS public.membership_role
  LANGUAGE sql
  STABLE
  SET search_path TO ''
  AS $function$
  select coalesce(
    (select 'owner'::public.membership_role from private.staff s where s.user_id = role_held.user_id and s.role = 'admin'),
    (select m.role from public.memberships m where m.user_id = role_held.user_id and m.organization_id = role_held.organization_id)
  )
$function$;

CREATE TRIGGER revoke_staff_keys
  BEFORE DELETE OR UPDATE OF ROLE ON private.staff
  FOR EACH ROW
  WHEN ((old.role = 'admin'::private.staff_role))
  EXECUTE FUNCTION private.revoke_staff_keys();

CREATE TRIGGER revoke_unbacked_invitations
  AFTER DELETE OR UPDATE OF ROLE ON private.staff
  FOR EACH ROW
  EXECUTE FUNCTION private.revoke_unbacked_invitations();

COMMENT ON FUNCTION "private"."is_backed"(private.invitations) IS 'Whether its sender could still send an invitation. One from the secret key has no sender.';

COMMENT ON FUNCTION "private"."revoke_staff_keys"() IS 'Revokes the keys that a departing staff admin issued for organizations that they do not own.';

COMMENT ON FUNCTION "private"."role_held"(uuid, uuid) IS 'The role that a person could act with today, as a member or a staff admin. For checking what they granted earlier.';

REVOKE ALL ON FUNCTION "private"."is_backed"(private.invitations) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."revoke_staff_keys"() FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."role_held"(uuid, uuid) FROM PUBLIC;
