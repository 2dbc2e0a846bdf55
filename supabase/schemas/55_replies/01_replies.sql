-- A row says what the platform should show, and reviews.owner_reply says what it does show. Workers close the
-- gap, so any run of edits and withdrawals comes to at most one piece of work.
create table public.replies (
  review_id uuid primary key references public.reviews on delete cascade,
  organization_id uuid not null references public.organizations on delete cascade,
  account_id uuid not null references public.platform_accounts on delete cascade,
  author_id uuid references public.profiles on delete set null,
  content text constraint replies_content_has_1_to_10000_characters check (content ~ '\S' and length(content) <= 10000),
  updated_at timestamptz not null default now(),
  due_at timestamptz,
  attempts integer not null default 0,
  possibly_posted boolean not null default false,
  error_message text,
  lease_id uuid unique,
  leased_content text,
  replaces text,
  sent_contents text[] not null default '{}',
  review_in_doubt boolean not null default false,
  constraint replies_lease_has_an_end check (lease_id is null or due_at is not null)
);
comment on table public.replies is 'The reply that a member wants on a review, and the queue of work to put it there.';
comment on column public.replies.content is 'Null once withdrawn.';
comment on column public.replies.due_at is 'When a worker may next claim it; under a lease, that is the lease''s end. Null when there is nothing to do.';
comment on column public.replies.attempts is 'Claims since the content last changed.';
comment on column public.replies.possibly_posted is 'An attempt ended without knowing whether it reached the platform.';
comment on column public.replies.leased_content is 'What the lease''s worker was given, which an edit may since have replaced.';
comment on column public.replies.replaces is 'The reply on the platform that the member chose to overwrite or delete.';
comment on column public.replies.sent_contents is 'Every text that a worker was given, by which a fetched reply is known as ours.';
comment on column public.replies.review_in_doubt is 'Since it was written, the review has changed so much that it may be another.';

create trigger keep_history after update of content on public.replies
for each row execute function private.keep_review_history('{"content": "reply"}');

create index replies_due_idx on public.replies (due_at) where due_at is not null;
create index replies_organization_id_idx on public.replies (organization_id);
create index replies_account_id_idx on public.replies (account_id);
create index replies_author_id_idx on public.replies (author_id);

alter table public.replies enable row level security;

create policy "Members and staff read an organization's replies" on public.replies
for select to authenticated
using (organization_id = any ((select private.my_organizations())::uuid[]) or (select private.is_staff()));

-- Members may see a lease's id: it is of no use without the secret key.
revoke all on public.replies from anon, authenticated, service_role;
grant select on public.replies to authenticated, service_role;
