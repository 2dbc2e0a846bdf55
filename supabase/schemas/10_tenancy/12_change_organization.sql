-- Definers: no API role may write to organizations directly.
create function private.rename_organization(organization_id uuid, name text) returns public.organizations
language plpgsql security definer set search_path = '' as $$
#variable_conflict use_variable
declare
  organization public.organizations;
begin
  perform private.lock_organization(organization_id, 'admin');
  update public.organizations o set name = btrim(name) where o.id = organization_id returning * into organization;
  return organization;
end
$$;
comment on function private.rename_organization is 'Renames an organization, for an admin or owner.';

create function private.delete_organization(organization_id uuid) returns public.organizations
language plpgsql security definer set search_path = '' as $$
declare
  organization public.organizations;
begin
  perform private.lock_organization(organization_id, 'owner');
  -- Reviews take the longest. They go first, so that the accounts, which ingest updates, are locked only briefly.
  delete from public.shops s where s.organization_id = delete_organization.organization_id;
  delete from public.organizations o where o.id = organization_id returning * into organization;
  return organization;
end
$$;
comment on function private.delete_organization is 'Deletes an organization and all that refers to it, for an owner. Its logs have no foreign key: they stay, for staff alone, until retention takes them.';

revoke all on function private.rename_organization, private.delete_organization from public;
grant execute on function private.rename_organization, private.delete_organization to authenticated, service_role;
