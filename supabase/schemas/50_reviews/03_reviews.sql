create table public.reviews (
  id uuid primary key default gen_random_uuid(),
  organization_id uuid not null references public.organizations on delete cascade,
  shop_id uuid not null references public.shops on delete cascade,
  account_id uuid references public.platform_accounts on delete set null,
  created_at timestamptz not null,
  updated_at timestamptz not null default now(),
  owner_replied_at timestamptz,
  rating numeric(3, 2) constraint reviews_rating_is_out_of_five check (rating between 0 and 5),
  author_name text,
  title text,
  content text,
  owner_reply text,
  search_text text not null generated always as (private.search_text(title, content, author_name)) stored,
  created_at_approximate boolean not null default false,
  edited_at timestamptz,
  owner_reply_edited_at timestamptz,
  constraint reviews_reply_time_needs_a_reply check (owner_reply is not null or owner_replied_at is null)
);
comment on table public.reviews is 'A review as its platform shows it. Only ingest and reply workers'' reports write it.';
comment on column public.reviews.account_id is 'The account that first collected it.';
comment on column public.reviews.created_at is 'When it was first written on the platform.';
comment on column public.reviews.edited_at is 'When its author last changed it, or failing that when the change was fetched.';
comment on column public.reviews.updated_at is 'When a change to it was last stored here.';
comment on column public.reviews.owner_reply is 'The reply on the platform, whoever posted it.';
comment on column public.reviews.search_text is 'Stored, because a search may have to check many rows, and folding costs far more than matching.';

-- One for each way in to private.find_reviews.
create index reviews_newest_idx on public.reviews (created_at, id);
create index reviews_organization_idx on public.reviews (organization_id, created_at, id);
create index reviews_shop_idx on public.reviews (shop_id, created_at, id);
create index reviews_account_idx on public.reviews (account_id, created_at, id);
create index reviews_search_idx on public.reviews using gin (private.search_grams(search_text));
-- For private.match_reviews.
create index reviews_fingerprint_idx on public.reviews (private.review_fingerprint(shop_id, author_name, content));

alter table public.reviews enable row level security;

create policy "Members and staff read an organization's reviews" on public.reviews
for select to authenticated
using (organization_id = any ((select private.my_organizations())::uuid[]) or (select private.is_staff()));

revoke all on public.reviews from anon, authenticated, service_role;
grant select on public.reviews to authenticated, service_role;
