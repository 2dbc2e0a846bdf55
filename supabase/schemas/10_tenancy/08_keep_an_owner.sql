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
