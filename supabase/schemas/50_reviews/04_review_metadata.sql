create type public.review_type as enum ('TYPE_A', 'TYPE_B', 'TYPE_C');
comment on type public.review_type is 'A: a booking. B: a receipt. C: delivery or pickup.';

create type public.reply_state as enum ('NONE', 'PENDING', 'POSTING', 'POSTED', 'WITHDRAWING', 'FAILED', 'CONFLICT');

create table public.review_metadata (
  review_id uuid primary key references public.reviews on delete cascade,
  organization_id uuid not null references public.organizations on delete cascade,
  platform text not null,
  external_shop_id text not null,
  external_review_id text not null
    constraint review_metadata_review_id_has_1_to_255_characters check (length(external_review_id) between 1 and 255),
  external_business_id text,
  source text,
  has_booking_detail boolean not null default false,
  review_type public.review_type not null generated always as (
    case
      when source = 'PICKUP' then 'TYPE_C'::public.review_type
      when has_booking_detail then 'TYPE_A'::public.review_type
      else 'TYPE_B'::public.review_type
    end
  ) stored,
  reply_state public.reply_state not null default 'NONE',
  reply_attempted boolean not null default false,
  reply_success boolean,
  reply_error_type text,
  reply_changed_at timestamptz,
  fetched_at timestamptz not null,
  edited_since_reply boolean not null default false,
  constraint review_metadata_one_per_review unique (organization_id, platform, external_shop_id, external_review_id)
) with (fillfactor = 80); -- every scrape moves fetched_at; this keeps those updates on their page
comment on table public.review_metadata is 'Where a review came from, and how its reply stands. Whatever changes a review or its reply locks this row first.';
comment on column public.review_metadata.reply_success is 'The outcome of the last attempt; null before the first.';
comment on column public.review_metadata.reply_changed_at is 'When a worker last changed the reply on the platform. Fetches from before then cannot undo it.';

create index review_metadata_open_replies_idx on public.review_metadata (reply_state, organization_id)
where reply_state not in ('NONE', 'POSTED');

alter table public.review_metadata enable row level security;

create policy "Members and staff read an organization's review metadata" on public.review_metadata
for select to authenticated
using (organization_id = any ((select private.my_organizations())::uuid[]) or (select private.is_staff()));

revoke all on public.review_metadata from anon, authenticated, service_role;
grant select on public.review_metadata to authenticated, service_role;
