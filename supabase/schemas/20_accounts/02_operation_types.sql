create table public.operation_types (
  id text primary key constraint operation_types_id_is_upper_snake_case check (id ~ '^[A-Z][A-Z0-9_]{0,62}$'),
  is_login_attempt boolean not null default false
);
comment on table public.operation_types is 'What a scraper can do. A new operation is a row.';
comment on column public.operation_types.is_login_attempt is 'Entries of this type count towards the session profile.';

alter table public.operation_types enable row level security;

create policy "Signed-in people read the operation types" on public.operation_types
for select to authenticated using ((select auth.uid()) is not null);

revoke all on public.operation_types from anon, authenticated, service_role;
grant select on public.operation_types to authenticated;
grant select, insert on public.operation_types to service_role;
