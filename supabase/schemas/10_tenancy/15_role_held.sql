create function private.role_held(user_id uuid, organization_id uuid) returns public.membership_role
language sql stable set search_path = '' as $$
  select coalesce(
    (select 'owner'::public.membership_role from private.staff s where s.user_id = role_held.user_id and s.role = 'admin'),
    (select m.role from public.memberships m where m.user_id = role_held.user_id and m.organization_id = role_held.organization_id)
  )
$$;
comment on function private.role_held is 'The role that a person could act with today, as a member or a staff admin. For checking what they granted earlier.';

revoke all on function private.role_held from public;
