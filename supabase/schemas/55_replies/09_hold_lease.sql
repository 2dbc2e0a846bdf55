create function private.hold_lease(lease uuid) returns public.replies
language plpgsql set search_path = '' as $$
declare
  reply public.replies;
begin
  perform from public.review_metadata m
  where m.review_id = (select q.review_id from public.replies q where q.lease_id = lease)
  for no key update;

  -- Read only now, and by the clock: the lease may have ended, or passed to another worker, during the wait.
  select * into reply from public.replies q where q.lease_id = lease and q.due_at > clock_timestamp();
  if not found then
    perform private.fail(409, 'LEASE_LOST', 'This lease has ended or was already reported. Leave the reply to the next worker.');
  end if;
  return reply;
end
$$;
comment on function private.hold_lease is 'Locks the reply under a lease, or fails if the lease no longer holds.';

revoke all on function private.hold_lease from public;

-- Definer: no API role may write to the queue. Only the secret key can call it.
create function private.renew_reply_lease(lease_id uuid, lease_seconds integer default 300, out lease_ends_at timestamptz)
language plpgsql security definer set search_path = '' as $$
declare
  reply public.replies := private.hold_lease(lease_id);
begin
  update public.replies q set due_at = clock_timestamp() + make_interval(secs => lease_seconds)
  where q.review_id = reply.review_id
  returning q.due_at into lease_ends_at;
end
$$;
comment on function private.renew_reply_lease is 'Makes a lease that still holds end this many seconds from now.';

revoke all on function private.renew_reply_lease from public;
grant execute on function private.renew_reply_lease to service_role;
