create view public.members with (security_invoker = true) as
select m.organization_id, m.user_id, m.role, p.email, p.display_name, m.created_at
from public.memberships m
join public.profiles p on p.id = m.user_id;
comment on view public.members is 'A membership with its person''s email and name.';

revoke all on public.members from anon, authenticated, service_role;
grant select on public.members to authenticated, service_role;

create function private.member_within_reach(organization_id uuid, user_id uuid, acting_as public.membership_role)
returns public.members
language plpgsql set search_path = '' as $$
#variable_conflict use_variable
declare
  member public.members;
begin
  select * into member from public.members m where m.organization_id = organization_id and m.user_id = user_id;
  if not found then
    perform private.fail(404, 'NOT_FOUND', format('The organization has no member %s.', user_id));
  elsif member.role > acting_as then
    perform private.fail(403, 'FORBIDDEN', 'You cannot change or remove someone whose role is above your own.');
  end if;
  return member;
end
$$;
comment on function private.member_within_reach is 'A member whom someone with this role may change or remove.';

revoke all on function private.member_within_reach from public;
