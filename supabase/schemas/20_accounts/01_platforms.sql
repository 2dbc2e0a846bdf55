create table public.platforms (
  id text primary key constraint platforms_id_is_kebab_case check (id ~ '^[a-z0-9][a-z0-9-]{0,62}$'),
  name text not null,
  reply_max_length integer
);
comment on table public.platforms is 'The review platforms that are scraped. A new platform is a row.';
comment on column public.platforms.reply_max_length is 'The most characters that it takes in a reply, if it has a limit.';

alter table public.platforms enable row level security;

create policy "Signed-in people read the platforms" on public.platforms
for select to authenticated using ((select auth.uid()) is not null);

revoke all on public.platforms from anon, authenticated, service_role;
grant select on public.platforms to authenticated;
grant select, insert, update (reply_max_length) on public.platforms to service_role;
