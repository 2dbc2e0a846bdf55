create table public.profiles (
  id uuid primary key references auth.users on delete cascade,
  email text,
  display_name text constraint profiles_display_name_has_up_to_200_characters check (length(display_name) <= 200),
  created_at timestamptz not null default now()
);
comment on table public.profiles is 'A person. Follows auth.users, which API roles cannot read.';

alter table public.profiles enable row level security;

create policy "People read themselves and their colleagues; staff read all" on public.profiles
for select to authenticated
using (
  id = (select auth.uid())
  or (select private.is_staff())
  or id in (select m.user_id from public.memberships m)
);

create policy "People rename themselves" on public.profiles
for update to authenticated
using (id = (select auth.uid()))
with check (id = (select auth.uid()));

revoke all on public.profiles from anon, authenticated, service_role;
grant select, update (display_name) on public.profiles to authenticated, service_role;

-- Definer: Auth's own role fires it, and has no rights on public.
create function private.copy_user_to_profile() returns trigger
language plpgsql security definer set search_path = '' as $$
begin
  insert into public.profiles (id, email, display_name)
  values (new.id, new.email, left(new.raw_user_meta_data ->> 'name', 200))
  on conflict (id) do update set email = excluded.email;
  return new;
end
$$;
comment on function private.copy_user_to_profile is 'Makes a profile at sign-up, and keeps its email current.';

revoke all on function private.copy_user_to_profile from public;

create trigger copy_user_to_profile
after insert or update of email on auth.users
for each row execute function private.copy_user_to_profile();
