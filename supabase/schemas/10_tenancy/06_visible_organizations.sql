create function private.reads_every_organization() returns boolean
language plpgsql stable set search_path = '' as $$
begin
  return not row_security_active('public.organizations') or private.is_staff();
end
$$;
comment on function private.reads_every_organization is 'True for staff and for the secret key.';

-- RLS alone would give the right rows, but its "mine or staff" test cannot use an index.
-- Queries over large tables therefore also filter on this list.
create function private.visible_organizations(organization_id uuid default null) returns uuid[]
language plpgsql stable set search_path = '' as $$
begin
  if private.reads_every_organization() then
    return case when organization_id is not null then array[organization_id] end;
  end if;
  return array(
    select mine from unnest(private.my_organizations()) mine
    where organization_id is null or mine = organization_id
  );
end
$$;
comment on function private.visible_organizations is 'The organizations that a query should cover. Null means all.';

revoke all on function private.reads_every_organization, private.visible_organizations from public;
grant execute on function private.reads_every_organization, private.visible_organizations to authenticated, service_role;
