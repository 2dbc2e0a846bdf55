create function private.update_reviews(fetched private.fetched_review[], out updated integer, out refused integer[])
language plpgsql set search_path = '' as $$
declare
  review record;
  outcome record;
begin
  updated := 0;
  -- A statement of its own, so that the next one sees what a worker reported while this one waited.
  perform from unnest(fetched) f
  join public.review_metadata m using (organization_id, platform, external_shop_id, external_review_id)
  for no key update of m;

  for review in
    with compared as materialized (
      -- Most of a scrape is what is already stored, and needs none of the rules.
      select r.id, f as version, f.turn, f.fetched_at,
        count(*) over (partition by r.id) = 1 and r.account_id is not null
          and jsonb_populate_record(r, f.fields) is not distinct from r
          and jsonb_populate_record(m, f.fields) is not distinct from m as is_same
      from unnest(fetched) f
      join public.review_metadata m using (organization_id, platform, external_shop_id, external_review_id)
      join public.reviews r on r.id = m.review_id
    ),
    seen as (
      -- The fetch time moves even if nothing else does: a late fetch from in between is then known to be stale.
      update public.review_metadata m set fetched_at = c.fetched_at
      from compared c
      where m.review_id = c.id and c.is_same and c.fetched_at > m.fetched_at
    )
    select c.id, array_agg(c.version order by c.turn) as fetches from compared c where not c.is_same group by c.id
  loop
    outcome := private.update_review(review.id, review.fetches);
    updated := updated + outcome.changed::integer;
    refused := refused || outcome.refused;
  end loop;
end
$$;
comment on function private.update_reviews is 'Applies fetches to the reviews that are already stored, and counts those that changed.';

revoke all on function private.update_reviews from public;
