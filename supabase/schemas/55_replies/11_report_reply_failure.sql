-- Definer: no API role may write to the queue. Only the secret key can call it.
create function private.report_reply_failure(
  lease_id uuid,
  error_type text default 'UNKNOWN',
  error_message text default null,
  retry boolean default null,
  retry_after_seconds integer default null
) returns public.review_details
language plpgsql security definer set search_path = '' as $$
#variable_conflict use_variable
declare
  reply public.replies := private.hold_lease(lease_id);
  is_passing boolean := coalesce(retry, private.setting('reply_passing_errors')::jsonb ? error_type);
  -- Doubles up to an hour. The jitter keeps replies that failed together from coming back together.
  backoff_seconds double precision :=
    least(private.setting('reply_retry_seconds')::integer * 2 ^ least(reply.attempts - 1, 20), 3600) * (1 + random() / 4);
begin
  update public.review_metadata m
  set reply_attempted = true, reply_success = false, reply_error_type = error_type
  where m.review_id = reply.review_id;

  -- With these errors it may be only the platform's answer that was lost.
  update public.replies q
  set error_message = error_message,
    possibly_posted = q.possibly_posted or error_type in ('TIMEOUT', 'NETWORK', 'PROXY', 'SERVER_ERROR', 'UNKNOWN')
  where q.review_id = reply.review_id;

  perform private.schedule_reply(reply.review_id, case
    when is_passing and reply.attempts < private.setting('reply_max_attempts')::integer
      then now() + make_interval(secs => greatest(backoff_seconds, retry_after_seconds))
    -- It was an earlier version that failed for good.
    when reply.attempts = 0 then now()
  end);
  return (select d from public.review_details d where d.id = reply.review_id);
end
$$;
comment on function private.report_reply_failure is 'Records a failed attempt. A passing error is tried again later, and any other stops the reply.';

revoke all on function private.report_reply_failure from public;
grant execute on function private.report_reply_failure to service_role;
