-- Definers: a person can read neither the staff table nor auth.users. Both touch the caller's own rows only.
create function private.who_am_i(
  out profile public.profiles,
  out organizations json,
  out staff_role private.staff_role,
  out staff_needs_second_factor boolean
)
language plpgsql stable security definer set search_path = '' as $$
begin
  select * into profile from public.profiles p where p.id = auth.uid();
  if not found then
    perform private.fail(401, 'UNAUTHORIZED', 'This needs the token of a signed-in person who still exists.');
  end if;

  select coalesce(json_agg(json_build_object('id', o.id, 'name', o.name, 'role', m.role) order by o.name, o.id), '[]')
  into organizations
  from public.memberships m
  join public.organizations o on o.id = m.organization_id
  where m.user_id = profile.id;

  staff_role := private.staff_role();
  staff_needs_second_factor := staff_role is null and exists (select from private.staff s where s.user_id = profile.id);
end
$$;
comment on function private.who_am_i is 'The caller''s profile, organizations and staff rights.';

create function private.delete_me() returns public.profiles
language plpgsql security definer set search_path = '' as $$
declare
  profile public.profiles := (private.who_am_i()).profile;
begin
  delete from auth.users u where u.id = profile.id;
  return profile;
end
$$;
comment on function private.delete_me is 'Deletes the caller, unless they are an organization''s last owner.';

revoke all on function private.who_am_i, private.delete_me from public;
grant execute on function private.who_am_i, private.delete_me to authenticated;
