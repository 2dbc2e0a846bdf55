create table public.review_history (
  id bigint generated always as identity primary key,
  review_id uuid not null references public.reviews on delete cascade,
  organization_id uuid not null references public.organizations on delete cascade,
  replaced_at timestamptz not null default now(),
  field text not null,
  previous text not null
);
comment on table public.review_history is 'Each value of a review or its reply that was overwritten or cleared. Triggers write it, so no change can skip it.';
comment on column public.review_history.field is 'As the API names it. "reply" is what a member had asked for.';

create index review_history_review_idx on public.review_history (review_id, id);
create index review_history_organization_id_idx on public.review_history (organization_id);

alter table public.review_history enable row level security;

create policy "Members and staff read an organization's review history" on public.review_history
for select to authenticated
using (organization_id = any ((select private.my_organizations())::uuid[]) or (select private.is_staff()));

revoke all on public.review_history from anon, authenticated, service_role;
revoke all on sequence public.review_history_id_seq from anon, authenticated, service_role;
grant select on public.review_history to authenticated, service_role;

create function private.keep_review_history() returns trigger
language plpgsql set search_path = '' set timezone = 'UTC' as $$
declare
  before jsonb := to_jsonb(old);
  after jsonb := to_jsonb(new);
begin
  insert into public.review_history (review_id, organization_id, field, previous)
  select coalesce(before ->> 'review_id', before ->> 'id')::uuid, old.organization_id, kept.field, before ->> kept.name
  from json_each_text(tg_argv[0]::json) kept (name, field)
  where before ->> kept.name is not null and before -> kept.name <> after -> kept.name;
  return null;
end
$$;
comment on function private.keep_review_history is 'Keeps what an update overwrote. Its argument maps each column to keep to its field.';

revoke all on function private.keep_review_history from public;

create trigger keep_history after update on public.reviews
for each row execute function private.keep_review_history(
  '{"created_at": "createdAt", "rating": "rating", "author_name": "authorName", "title": "title", "content": "content", "owner_reply": "ownerReply", "owner_replied_at": "ownerRepliedAt"}'
);

create trigger keep_history after update on public.review_metadata
for each row
when (
  old.external_shop_id <> new.external_shop_id or old.external_review_id <> new.external_review_id
  or old.external_business_id is distinct from new.external_business_id or old.source is distinct from new.source
)
execute function private.keep_review_history(
  '{"external_shop_id": "externalShopId", "external_review_id": "externalReviewId", "external_business_id": "externalBusinessId", "source": "source"}'
);
