begin;
select no_plan();

-- What the checks find after these statements, which are then undone.
create function pg_temp.found(planted text) returns text language plpgsql as $$
declare
  findings text;
begin
  execute planted;
  select string_agg(concat_ws(' ', level, rule, object), '; ') into findings from private.schema_findings();
  raise sqlstate 'UNDO0';
exception when sqlstate 'UNDO0' then
  return findings;
end
$$;

-- Whatever a project grants by default would be found beside each planted fault.
alter default privileges in schema public revoke all on tables from anon, authenticated, service_role;
alter default privileges in schema public revoke all on sequences from anon, authenticated, service_role;
alter default privileges in schema public revoke all on functions from anon, authenticated, service_role;

create table public.notes (id int primary key, organization_id uuid, shop_id uuid, body text);
alter table public.notes enable row level security;

select is(pg_temp.found(planted), expected, planted) from (values
  ('alter table public.notes disable row level security', 'error table_without_rls public.notes'),
  ('create schema billing; create table billing.bills ()', 'note table_without_rls billing.bills'),
  ('create schema billing; create table billing.bills (id int); grant usage on schema billing to authenticated;
    grant select (id) on billing.bills to authenticated', 'error table_without_rls billing.bills'),

  ('create policy "All read notes" on public.notes for select using (true)', 'error policy_open_to_all policy "All read notes" on public.notes'),
  ('create policy "All add notes" on public.notes for insert to authenticated with check (1 = 1)', 'error policy_open_to_all policy "All add notes" on public.notes'),
  ('create policy "All read notes" on public.notes to anon using (id > 0 or true)', 'error policy_open_to_all policy "All read notes" on public.notes'),
  ('create policy "All read notes" on public.notes to authenticated using ((select auth.uid()) is not null)', 'error policy_open_to_all policy "All read notes" on public.notes'),
  ('create policy "All read notes" on public.notes using (auth.role() = ''authenticated'')', 'error policy_open_to_all policy "All read notes" on public.notes'),
  ('create policy "All read files" on storage.objects using (true)', 'error policy_open_to_all policy "All read files" on storage.objects'),
  ('create policy "Workers read notes" on public.notes to service_role using (true)', null),

  ('create function private.peek() returns int language sql security definer return 1; revoke all on function private.peek from public',
    'error definer_without_search_path private.peek()'),
  ('create function public.peek() returns int language sql security definer set search_path = '''' return 1',
    'warning definer_exposed public.peek(); note open_to_anon public.peek()'),
  ('alter function private.setting reset search_path', 'note search_path_not_empty private.setting(text)'),

  ('create view public.all_notes as table public.notes', 'error view_bypasses_rls public.all_notes'),
  ('create view public.all_notes with (security_invoker = off) as table public.notes', 'error view_bypasses_rls public.all_notes'),
  ('create view public.all_notes with (security_invoker = 1) as table public.notes', null),
  ('create materialized view public.all_notes as table public.notes; grant select on public.all_notes to authenticated',
    'error view_bypasses_rls public.all_notes'),
  ('select private.create_log_partitions(''2001-01-01''); grant select on partitions.operation_logs_2001_01 to authenticated',
    'error partition_open_to_api partitions.operation_logs_2001_01'),
  ('update storage.buckets set public = true where id = ''archives''', 'error public_bucket bucket archives'),
  ('grant select on public.notes to anon', 'note open_to_anon public.notes'),
  ('grant truncate on public.notes to service_role', 'note grant_past_rls public.notes'),
  ('grant usage on sequence public.events_id_seq to anon', 'note open_to_anon public.events_id_seq'),
  ('create sequence public.tickets; grant update on public.tickets to authenticated', 'note grant_past_rls public.tickets'),
  ('create sequence public.tickets; grant usage on public.tickets to authenticated', null),

  ('alter table public.notes add foreign key (shop_id) references public.shops; create index on public.notes (id, shop_id);
    create index on public.notes (shop_id) where id > 0', 'warning foreign_key_without_index constraint notes_shop_id_fkey on public.notes'),
  ('alter table public.notes add foreign key (shop_id) references public.shops; create index on public.notes (shop_id, id)', null),
  ('alter table public.notes add foreign key (shop_id) references public.shops; create index on public.notes (shop_id) where shop_id is not null', null),

  ('alter table public.notes rename to "Notes"', 'note name_against_conventions public."Notes"'),
  ('alter table public.notes add "createdAt" timestamptz', 'note name_against_conventions public.notes."createdAt"'),
  ('create index idx_notes on public.notes (body)', 'note name_against_conventions public.idx_notes'),
  ('create type public."Mood" as enum ()', 'note name_against_conventions public."Mood"'),
  ('create policy p1 on public.notes using (id > 0)', 'note name_against_conventions policy p1 on public.notes'),

  ('create view public.all_notes as table public.notes; comment on view public.all_notes is ''APPROVED view_bypasses_rls: they are public''', null),
  ('create view public.all_notes as table public.notes; comment on view public.all_notes is ''APPROVED view_bypasses_rls:''',
    'error view_bypasses_rls public.all_notes'),
  ('create extension citext with schema public', null)
) fault (planted, expected);

-- The remedies that are SQL do work.
alter table public.notes disable row level security, add foreign key (shop_id) references public.shops;
create view public.all_notes as table public.notes;
grant all on sequence public.events_id_seq to anon, authenticated;
select is(pg_temp.found((select string_agg(remedy, ' ') from private.schema_findings())), null, 'running the remedies leaves no finding');

select * from finish();
rollback;
