create view private.staff_members with (security_invoker = true) as
select s.user_id, p.email, s.role, s.created_at
from private.staff s
join public.profiles p on p.id = s.user_id;
comment on view private.staff_members is 'Staff with their emails.';

grant select on private.staff_members to service_role;

-- Definer: it reads auth.users, since anyone can sign up under an address that they have not confirmed.
create function private.appoint_staff(email text, role private.staff_role) returns private.staff_members
language plpgsql security definer set search_path = '' as $$
#variable_conflict use_variable
declare
  people uuid[] := array(select u.id from auth.users u where lower(u.email) = lower(email) and u.email_confirmed_at is not null);
begin
  if cardinality(people) = 0 then
    perform private.fail(404, 'NOT_FOUND', format('No one has signed up as %s and confirmed the address.', email));
  elsif cardinality(people) > 1 then
    perform private.fail(409, 'CONFLICT', format('Several people have the address %s. Insert the right one into private.staff.', email));
  end if;
  insert into private.staff (user_id, role) values (people[1], role)
  on conflict on constraint staff_pkey do update set role = excluded.role;
  return (select s from private.staff_members s where s.user_id = people[1]);
end
$$;
comment on function private.appoint_staff is 'Makes a person staff, or changes their staff role.';

create function private.dismiss_staff(user_id uuid) returns setof private.staff_members
language sql set search_path = '' as $$
  delete from private.staff s using private.staff_members m
  where s.user_id = dismiss_staff.user_id and m.user_id = s.user_id
  returning m.*
$$;
comment on function private.dismiss_staff is 'Ends a person''s staff rights, from their next request.';

-- The secret key alone, so that no person can appoint themselves.
revoke all on function private.appoint_staff, private.dismiss_staff from public;
grant execute on function private.appoint_staff, private.dismiss_staff to service_role;
