-- An owner's keys outlive the owner, since the organization chose that person and can revoke them. It never chose staff.
-- Definer: Auth's own role fires it when a person is deleted.
create function private.revoke_staff_keys() returns trigger
language plpgsql security definer set search_path = '' as $$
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
$$;
comment on function private.revoke_staff_keys is 'Revokes the keys that a departing staff admin issued for organizations that they do not own.';

revoke all on function private.revoke_staff_keys from public;

-- Before, since deleting a person also clears created_by.
create trigger revoke_staff_keys
before update of role or delete on private.staff
for each row when (old.role = 'admin') execute function private.revoke_staff_keys();
