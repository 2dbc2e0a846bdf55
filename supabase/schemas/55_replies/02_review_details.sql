create type public.reply_request as (
  content text,
  account_id uuid,
  author_id uuid,
  updated_at timestamptz,
  due_at timestamptz,
  attempts integer,
  possibly_posted boolean,
  waiting_for_session boolean,
  error_message text
);

create view public.review_details with (security_invoker = true) as
select
  r.id, r.organization_id, r.account_id, r.shop_id, s.name as shop_name, m.platform,
  m.external_shop_id, m.external_review_id, m.external_business_id,
  r.created_at, r.rating, r.author_name, r.title, r.content, r.owner_reply, r.owner_replied_at,
  m.source, m.has_booking_detail, m.review_type,
  m.reply_state, m.reply_attempted, m.reply_success, m.reply_error_type, m.fetched_at, r.updated_at,
  (
    select row(
      q.content, q.account_id, q.author_id, q.updated_at, q.due_at, q.attempts, q.possibly_posted,
      q.due_at is not null and coalesce(p.needs_refresh, false), q.error_message
    )::public.reply_request
    from public.replies q
    left join public.session_profiles p on p.account_id = q.account_id
    where q.review_id = r.id
  ) as reply,
  r.created_at_approximate, r.edited_at, m.edited_since_reply and m.reply_state <> 'NONE' as edited_since_reply,
  case when m.reply_state::text = 'CONFLICT' then (
    select case when q.review_in_doubt then 'REVIEW_CHANGED' else 'OWNER_REPLIED' end from public.replies q where q.review_id = r.id
  ) end as reply_conflict,
  (select p.reply_max_length from public.platforms p where p.id = m.platform) as reply_max_length
from public.reviews r
join public.review_metadata m on m.review_id = r.id
join public.shops s on s.id = r.shop_id;
comment on view public.review_details is 'A review with its shop, its metadata and the reply that was written here, if any.';

revoke all on public.review_details from anon, authenticated, service_role;
grant select on public.review_details to authenticated, service_role;
