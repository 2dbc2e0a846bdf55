create table public.shops (
  id uuid primary key default gen_random_uuid(),
  organization_id uuid not null references public.organizations on delete cascade,
  platform text not null references public.platforms,
  external_id text not null constraint shops_external_id_has_1_to_255_characters check (length(external_id) between 1 and 255),
  name text,
  name_fetched_at timestamptz,
  created_at timestamptz not null default now(),
  platform_review_count integer,
  platform_counted_at timestamptz,
  constraint shops_one_per_external_id unique (organization_id, platform, external_id)
);
comment on table public.shops is 'A business as one platform lists it. Ingest adds it with its first review.';
comment on column public.shops.name_fetched_at is 'When the name was seen, so that an older fetch cannot bring back an old one.';
comment on column public.shops.platform_review_count is 'The total that the platform showed at platform_counted_at.';

create index shops_platform_idx on public.shops (platform);

alter table public.shops enable row level security;

create policy "Members and staff read an organization's shops" on public.shops
for select to authenticated
using (organization_id = any ((select private.my_organizations())::uuid[]) or (select private.is_staff()));

revoke all on public.shops from anon, authenticated, service_role;
grant select on public.shops to authenticated, service_role;
