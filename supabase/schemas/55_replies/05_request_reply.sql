-- Definer: no API role may write to the queue. It checks the caller's membership itself.
create function private.request_reply(review_id uuid, content text, account_id uuid) returns void
language plpgsql security definer set search_path = '' as $$
#variable_conflict use_variable
declare
  review public.review_metadata;
  reply public.replies;
  is_person boolean := current_setting('role') = 'authenticated';
begin
  select * into review from public.review_metadata m
  where m.review_id = review_id and (not is_person or m.organization_id = any (private.my_organizations()))
  for no key update;
  if not found then
    if private.is_staff() and exists (select from public.reviews r where r.id = review_id) then
      perform private.fail(403, 'FORBIDDEN', 'Only members of an organization reply to its reviews.');
    end if;
    perform private.fail(404, 'NOT_FOUND', format('There is no review %s, or it is not yours.', review_id));
  end if;

  select * into reply from public.replies q where q.review_id = review_id;
  account_id := coalesce(account_id, reply.account_id, (select r.account_id from public.reviews r where r.id = review_id));
  if not exists (
    select from public.platform_accounts a
    where a.id = account_id and a.organization_id = review.organization_id and a.platform = review.platform
  ) then
    perform private.fail(400, 'UNKNOWN_ACCOUNT', format('accountId: give one of the organization''s %s accounts.', review.platform));
  end if;

  -- The same request again, as from a double click, must not cut a backoff short.
  if reply.due_at is not null and (reply.content, reply.account_id) is not distinct from (content, account_id) then
    return;
  end if;

  insert into public.replies as q (review_id, organization_id, account_id, author_id, content)
  values (review_id, review.organization_id, account_id, auth.uid(), content)
  on conflict on constraint replies_pkey do update
  set account_id = excluded.account_id, author_id = excluded.author_id, content = excluded.content,
    updated_at = now(), attempts = 0, error_message = null;

  -- A worker that holds the lease keeps it. Its report, or the lease's end, queues this version.
  if reply.lease_id is null then
    perform private.schedule_reply(review_id, now());
  end if;
end
$$;
comment on function private.request_reply is 'Sets what the platform should show: this content, or with null no reply.';

revoke all on function private.request_reply from public;
grant execute on function private.request_reply to authenticated, service_role;
