-- Definer: no API role may write to the queue. It checks the caller's membership itself.
create function private.request_reply(
  review_id uuid, content text, account_id uuid, replaces text default null, force boolean default false
) returns void
language plpgsql security definer set search_path = '' as $$
#variable_conflict use_variable
declare
  review public.review_metadata;
  reply public.replies;
  shown text;
  max_length integer;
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

  select p.reply_max_length into max_length from public.platforms p where p.id = review.platform;
  if length(content) > max_length then
    perform private.fail(400, 'REPLY_TOO_LONG', format(
      'content: %s takes replies of up to %s characters, and this has %s.', review.platform, max_length, length(content)
    ));
  end if;

  -- The same request again, as from a double click, must not cut a backoff short.
  if reply.due_at is not null and (reply.content, reply.account_id) is not distinct from (content, account_id) and not force then
    return;
  end if;

  select r.owner_reply into shown from public.reviews r where r.id = review_id;
  replaces := case
    when content is not null and replaces is not null then replaces
    -- Under a lease, a reply that a fetch has just found was never put to the member as a conflict.
    when content is not null then case when reply.lease_id is null then shown else reply.replaces end
    -- A withdrawal takes back the member's own reply. It is aimed at the owner's only if there never was one.
    when force or reply.review_id is null or reply.content = shown and review.reply_state = 'POSTED' then shown
    when reply.content is null then reply.replaces
  end;

  insert into public.replies as q (review_id, organization_id, account_id, author_id, content, replaces)
  values (review_id, review.organization_id, account_id, auth.uid(), content, replaces)
  on conflict on constraint replies_pkey do update
  set account_id = excluded.account_id, author_id = excluded.author_id, content = excluded.content,
    replaces = excluded.replaces, review_in_doubt = false, updated_at = now(), attempts = 0, error_message = null;
  if content is not null then
    update public.review_metadata m set edited_since_reply = false where m.review_id = review_id;
  end if;

  -- A worker that holds the lease keeps it. Its report, or the lease's end, queues this version.
  if reply.lease_id is null then
    perform private.schedule_reply(review_id, now());
  end if;
end
$$;
comment on function private.request_reply is 'Sets what the platform should show: this content, or with null no reply.';

revoke all on function private.request_reply from public;
grant execute on function private.request_reply to authenticated, service_role;
