create type public.reply_lease as (
  lease_id uuid,
  lease_ends_at timestamptz,
  review_id uuid,
  organization_id uuid,
  account_id uuid,
  platform text,
  external_shop_id text,
  external_business_id text,
  external_review_id text,
  review_type public.review_type,
  operation_type text,
  content text,
  attempt integer,
  possibly_posted boolean
);

-- Definer: no API role may write to the queue. Only the secret key can call it.
create function private.claim_replies(
  batch_size integer default 10,
  lease_seconds integer default 300,
  organization_id uuid default null,
  account_id uuid default null,
  platform text default null
) returns setof public.reply_lease
language plpgsql security definer set search_path = '' as $$
#variable_conflict use_variable
declare
  max_attempts integer := private.setting('reply_max_attempts')::integer;
  reply public.replies;
begin
  for reply in
    select q.* from public.replies q
    join public.review_metadata m on m.review_id = q.review_id
    where q.due_at <= now()
      and (organization_id is null or q.organization_id = organization_id)
      and (account_id is null or q.account_id = account_id)
      and (platform is null or m.platform = platform)
      and not exists (select from public.session_profiles p where p.account_id = q.account_id and p.needs_refresh)
    order by q.due_at
    limit batch_size
    for update of q skip locked for no key update of m skip locked
  loop
    if reply.lease_id is not null then
      -- Its worker never reported, and may have died just after posting.
      update public.replies q set possibly_posted = true, error_message = 'The worker''s lease ended with no report.'
      where q.review_id = reply.review_id;
      update public.review_metadata m set reply_attempted = true, reply_success = false, reply_error_type = 'LEASE_EXPIRED'
      where m.review_id = reply.review_id;
    end if;

    -- Gives up on a reply that kills every worker, and drops one that a fetch has since found on the platform.
    perform private.schedule_reply(reply.review_id, case when reply.attempts < max_attempts then now() end);

    return query
    with leased as (
      update public.replies q
      set lease_id = gen_random_uuid(), leased_content = q.content, attempts = q.attempts + 1,
        sent_contents = array_remove(array_remove(q.sent_contents, q.content) || q.content, null),
        due_at = clock_timestamp() + make_interval(secs => lease_seconds)
      where q.review_id = reply.review_id and q.due_at is not null
      returning q.*
    )
    update public.review_metadata m set reply_state = 'POSTING'
    from leased q join public.reviews r on r.id = q.review_id
    where m.review_id = q.review_id
    returning
      q.lease_id, q.due_at, q.review_id, q.organization_id, q.account_id, m.platform,
      m.external_shop_id, m.external_business_id, m.external_review_id, m.review_type,
      case when q.content is null then 'DELETE_REPLY' when r.owner_reply is null then 'ADD_REPLY' else 'UPDATE_REPLY' end,
      q.content, q.attempts, q.possibly_posted;
  end loop;
end
$$;
comment on function private.claim_replies is 'Leases the replies that have been due longest. It never waits for a lock, and passes over accounts whose session needs a refresh.';

revoke all on function private.claim_replies from public;
grant execute on function private.claim_replies to service_role;
