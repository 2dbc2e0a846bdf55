create type private.staff_role as enum ('support', 'admin');

create table private.staff (
  user_id uuid primary key references auth.users on delete cascade,
  role private.staff_role not null,
  created_at timestamptz not null default now()
);
comment on table private.staff is 'People who read every organization. A table, so that a change needs no new token.';

alter table private.staff enable row level security;
grant select, delete on private.staff to service_role;

-- Definer: policies call it, and callers cannot read the staff table.
create function private.staff_role() returns private.staff_role
language plpgsql stable security definer set search_path = '' as $$
begin
  return (
    select s.role from private.staff s
    where s.user_id = auth.uid()
      and (auth.jwt() ->> 'aal' = 'aal2' or not private.setting('staff_requires_mfa')::boolean)
  );
end
$$;
comment on function private.staff_role is 'The caller''s staff role. Null for others, and for staff without a second factor.';

create function private.is_staff() returns boolean
language plpgsql stable set search_path = '' as $$
begin
  return private.staff_role() is not null;
end
$$;
comment on function private.is_staff is 'Whether the caller has staff rights in this session.';

revoke all on function private.staff_role, private.is_staff from public;
grant execute on function private.staff_role, private.is_staff to authenticated, service_role;
