create function private.update_reviews(fetched private.fetched_review[]) returns integer
language plpgsql set search_path = '' as $$
declare
  updated integer;
begin
  -- A statement of its own, so that the next one sees what a worker reported while this one waited.
  perform from unnest(fetched) f
  join public.review_metadata m using (organization_id, platform, external_shop_id, external_review_id)
  for no key update of m;

  with merged as materialized (
    -- Each stored review with the fetch laid over it, unless the fetch is the older of the two.
    select r.id, f.fetched_at, r.owner_reply is distinct from new.owner_reply as reply_changed,
      coalesce(r.account_id, f.account_id) as account_id, r.account_id is null as lacks_account,
      new.created_at, new.rating, new.author_name, new.title, new.content, new.owner_reply, reply.owner_replied_at,
      origin.external_business_id, origin.source, origin.has_booking_detail,
      (r.created_at, r.rating, r.author_name, r.title, r.content, r.owner_reply, r.owner_replied_at,
        m.external_business_id, m.source, m.has_booking_detail)
      is distinct from
      (new.created_at, new.rating, new.author_name, new.title, new.content, new.owner_reply, reply.owner_replied_at,
        origin.external_business_id, origin.source, origin.has_booking_detail) as changed
    from unnest(fetched) f
    join public.review_metadata m using (organization_id, platform, external_shop_id, external_review_id)
    join public.reviews r on r.id = m.review_id
    cross join jsonb_populate_record(
      r, case when f.fetched_at <= m.reply_changed_at then f.fields - '{owner_reply, owner_replied_at}'::text[] else f.fields end
    ) new
    cross join jsonb_populate_record(m, f.fields) origin
    cross join lateral (select case when new.owner_reply is not null then new.owner_replied_at end) reply (owner_replied_at)
    where f.fetched_at >= m.fetched_at
  ),
  edited as (
    update public.reviews r
    set (account_id, created_at, rating, author_name, title, content, owner_reply, owner_replied_at, updated_at)
      = (n.account_id, n.created_at, n.rating, n.author_name, n.title, n.content, n.owner_reply, n.owner_replied_at, now())
    from merged n
    where r.id = n.id and (n.changed or n.lacks_account)
  ),
  seen as (
    -- The fetch time moves even if nothing else does: a late fetch from in between is then known to be stale.
    update public.review_metadata m
    set (fetched_at, external_business_id, source, has_booking_detail)
      = (n.fetched_at, n.external_business_id, n.source, n.has_booking_detail),
      reply_state = case
        when not n.reply_changed or m.reply_state in ('PENDING', 'POSTING', 'WITHDRAWING') then m.reply_state
        when n.owner_reply is null then 'NONE'
        else 'POSTED'
      end
    from merged n
    where m.review_id = n.id and (n.changed or n.fetched_at > m.fetched_at)
  )
  select count(*) into updated from merged n where n.changed;
  return updated;
end
$$;
comment on function private.update_reviews is 'Applies fetches to the reviews that are already stored, and counts those that changed.';

revoke all on function private.update_reviews from public;
