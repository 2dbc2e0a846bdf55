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
