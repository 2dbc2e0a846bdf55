create function private.reconcile_reply(review public.reviews, state public.reply_state, reply_changed boolean, is_unsure boolean)
returns void
language plpgsql set search_path = '' as $$
declare
  reply public.replies;
begin
  if is_unsure and state in ('PENDING', 'POSTING', 'CONFLICT') then
    update public.replies q set review_in_doubt = true where q.review_id = review.id and q.content is not null;
  end if;
  select * into reply from public.replies q where q.review_id = review.id;

  if state = 'POSTING' then
    -- Its worker's report, or the end of the lease, decides.
    return;
  elsif state in ('PENDING', 'WITHDRAWING') then
    if reply.review_in_doubt or private.is_foreign_reply(reply, review.owner_reply) then
      perform private.schedule_reply(review.id, reply.due_at);
    end if;
  -- Or an attempt that was withdrawn turns out to have arrived.
  elsif state = 'CONFLICT' or reply_changed and reply.content is null and reply.possibly_posted and review.owner_reply is not null then
    perform private.schedule_reply(review.id, now());
  elsif reply_changed then
    update public.review_metadata m
    set reply_state = case when review.owner_reply is null then 'NONE' else 'POSTED' end::public.reply_state
    where m.review_id = review.id;
  end if;
end
$$;
comment on function private.reconcile_reply is 'Brings the queue into line with a fetch that found another reply, or perhaps another review.';

revoke all on function private.reconcile_reply from public;
