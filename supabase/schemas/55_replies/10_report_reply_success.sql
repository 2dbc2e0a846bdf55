-- Definer: no API role may write to the queue. Only the secret key can call it.
create function private.report_reply_success(lease_id uuid) returns public.review_details
language plpgsql security definer set search_path = '' as $$
declare
  reply public.replies := private.hold_lease(lease_id);
begin
  -- An edit keeps the time of the first reply, which is the one that the customer waited for.
  update public.reviews r
  set owner_reply = reply.leased_content, updated_at = now(),
    owner_replied_at = case
      when reply.leased_content is null then null
      when r.owner_reply is null then now()
      else r.owner_replied_at
    end,
    owner_reply_edited_at = case when reply.leased_content is not null and r.owner_reply is not null then now() end
  where r.id = reply.review_id;

  update public.review_metadata m
  set reply_attempted = true, reply_success = true, reply_error_type = null, reply_changed_at = now()
  where m.review_id = reply.review_id;
  update public.replies q set possibly_posted = false, error_message = null where q.review_id = reply.review_id;

  perform private.schedule_reply(reply.review_id, now());
  return (select d from public.review_details d where d.id = reply.review_id);
end
$$;
comment on function private.report_reply_success is 'Records that the platform now shows what the lease asked for. An edit made meanwhile is queued.';

revoke all on function private.report_reply_success from public;
grant execute on function private.report_reply_success to service_role;
