create function private.schedule_reply(review uuid, due timestamptz) returns void
language plpgsql set search_path = '' as $$
declare
  state public.reply_state;
begin
  select case
    -- While an attempt may have reached the platform, what it shows is unknown, and a worker has to look.
    when q.content is not distinct from r.owner_reply and not q.possibly_posted then
      case when q.content is null then 'NONE' else 'POSTED' end
    when private.is_foreign_reply(q, r.owner_reply) then case when q.content is null then 'POSTED' else 'CONFLICT' end
    when q.review_in_doubt then 'CONFLICT'
    when due is null then 'FAILED'
    when q.content is null then 'WITHDRAWING'
    else 'PENDING'
  end into state
  from public.replies q join public.reviews r on r.id = q.review_id
  where q.review_id = review;

  update public.replies q
  set due_at = case when state in ('PENDING', 'WITHDRAWING') then due end, lease_id = null, leased_content = null
  where q.review_id = review;
  update public.review_metadata m set reply_state = state where m.review_id = review;
end
$$;
comment on function private.schedule_reply is 'Ends any lease, and queues the reply unless the platform already shows it, or shows someone else''s. With no due time, gives up.';

revoke all on function private.schedule_reply from public;
