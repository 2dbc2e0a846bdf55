create function private.insert_reviews(fetched private.fetched_review[]) returns integer
language plpgsql set search_path = '' as $$
declare
  inserted integer;
begin
  with unknown as materialized (
    select gen_random_uuid() as id, s.id as shop_id, f.*
    from unnest(fetched) f
    join public.shops s on (s.organization_id, s.platform, s.external_id) = (f.organization_id, f.platform, f.external_shop_id)
    where f.turn = 1
  ),
  reviews as (
    insert into public.reviews (
      id, organization_id, shop_id, account_id, created_at, rating, author_name, title, content, owner_reply, owner_replied_at,
      created_at_approximate, edited_at
    )
    select
      u.id, u.organization_id, u.shop_id, u.account_id, r.created_at, r.rating, r.author_name, r.title, r.content,
      r.owner_reply, case when r.owner_reply is not null then r.owner_replied_at end,
      coalesce(r.created_at_approximate, false), case when r.edited_at > r.created_at then least(r.edited_at, now()) end
    from unknown u, jsonb_populate_record(null::public.reviews, u.fields) r
  )
  insert into public.review_metadata (
    review_id, organization_id, platform, external_shop_id, external_review_id, fetched_at,
    external_business_id, source, has_booking_detail, reply_state, edited_since_reply
  )
  select
    u.id, u.organization_id, u.platform, u.external_shop_id, u.external_review_id, u.fetched_at,
    m.external_business_id, m.source, coalesce(m.has_booking_detail, false),
    case when u.fields ->> 'owner_reply' is null then 'NONE' else 'POSTED' end::public.reply_state,
    u.fields ->> 'owner_reply' is not null
      and ((u.fields ->> 'edited_at')::timestamptz > (u.fields ->> 'owner_replied_at')::timestamptz) is true
      and (u.fields ->> 'edited_at')::timestamptz > (u.fields ->> 'created_at')::timestamptz
  from unknown u, jsonb_populate_record(null::public.review_metadata, u.fields) m;

  get diagnostics inserted = row_count;
  return inserted;
end
$$;
comment on function private.insert_reviews is 'Adds reviews that are not stored yet from their first fetches, and counts them. The caller has locked their shops.';

revoke all on function private.insert_reviews from public;
