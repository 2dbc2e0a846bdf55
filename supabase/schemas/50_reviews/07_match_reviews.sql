create function private.is_made_up_id(external_review_id text) returns boolean
language sql immutable parallel safe set search_path = '' as $$
  select external_review_id ~ '^v\d+-[0-9a-f]{32}'
$$;
comment on function private.is_made_up_id is 'Whether an importer made this id from the content, for a file that had none.';

create function private.match_reviews(fetched private.fetched_review[]) returns private.fetched_review[]
language plpgsql set search_path = '' as $$
declare
  matches jsonb;
begin
  with entry as materialized (
    select f.*, s.id as shop_id, m.review_id as known_id
    from unnest(fetched) f
    join public.shops s on (s.organization_id, s.platform, s.external_id) = (f.organization_id, f.platform, f.external_shop_id)
    left join public.review_metadata m
      on (m.organization_id, m.platform, m.external_shop_id, m.external_review_id)
        = (f.organization_id, f.platform, f.external_shop_id, f.external_review_id)
    where f.turn = 1
  ),
  candidate as (
    select e.organization_id, e.platform, e.shop_id, e.external_shop_id, e.external_review_id, found.*
    from entry e, jsonb_populate_record(null::public.reviews, e.fields) new, lateral (
      -- Stored under the ids that the sender says it had. A row number proves nothing, so the content must agree.
      select r.id, true as is_former, private.is_made_up_id(m.external_review_id) as is_reread, 0 as distance
      from public.review_metadata m join public.reviews r on r.id = m.review_id
      where e.former_review_id is not null
        and (m.organization_id, m.platform, m.external_shop_id, m.external_review_id)
          = (e.organization_id, e.platform, coalesce(e.former_shop_id, e.external_shop_id), e.former_review_id)
        and private.same_author(r.author_name, new.author_name) is not false
        and (
          private.is_made_up_id(m.external_review_id)
          or r.created_at = new.created_at and coalesce(
            private.same_author(r.author_name, new.author_name),
            private.same_words(r.content, new.content),
            r.rating is not distinct from new.rating
          )
        )
      union all
      -- The same author, text and rating, where one of the ids is made up. Time zones move a day by up to 26 hours.
      select r.id, false, false, abs(extract(epoch from r.created_at - new.created_at))
      from (
        select * from public.reviews r
        where private.review_fingerprint(r.shop_id, r.author_name, r.content)
          = private.review_fingerprint(e.shop_id, new.author_name, new.content)
        limit 20
      ) r
      join public.review_metadata m on m.review_id = r.id
      where r.shop_id = e.shop_id
        and (private.is_made_up_id(e.external_review_id) or private.is_made_up_id(m.external_review_id))
        -- An importer numbers the rows that it cannot tell apart.
        and left(e.external_review_id, 35) <> left(m.external_review_id, 35)
        and (r.rating <> new.rating or not private.same_words(r.title, new.title)) is not true
        and (
          r.created_at_approximate or new.created_at_approximate
          or r.created_at between new.created_at - interval '36 hours' and new.created_at + interval '36 hours'
        )
      union all
      -- Imported without an id and edited since, but written in the very same second.
      select r.id, false, false, 'infinity'
      from (select * from public.reviews r where r.shop_id = e.shop_id and r.created_at = new.created_at limit 3) r
      join public.review_metadata m on m.review_id = r.id
      where extract(second from new.created_at) <> 0 and not r.created_at_approximate and new.created_at_approximate is not true
        and private.is_made_up_id(m.external_review_id) and not private.is_made_up_id(e.external_review_id)
        and private.same_author(r.author_name, new.author_name) is not false
    ) found
    where e.known_id is null and found.id not in (select k.known_id from entry k where k.known_id is not null)
  ),
  pair as materialized (
    -- One to one, the nearest first. A made-up id never takes the place of one that a worker could post to.
    -- A former one is spent, though: the next file may have another review that was read as the same.
    select distinct on (best.id) best.*, m.external_review_id as stored_id,
      best.is_reread or m.external_shop_id <> best.external_shop_id or not private.is_made_up_id(best.external_review_id) as is_renamed
    from (
      select distinct on (c.shop_id, c.external_review_id) c.* from candidate c
      order by c.shop_id, c.external_review_id, c.is_former desc, c.distance, c.id
    ) best
    join public.review_metadata m on m.review_id = best.id
    order by best.id, best.is_former desc, best.distance, best.external_review_id
  ),
  moved as (
    update public.reviews r set shop_id = p.shop_id, updated_at = now()
    from pair p where r.id = p.id and r.shop_id <> p.shop_id
  ),
  renamed as (
    update public.review_metadata m set (external_shop_id, external_review_id) = (p.external_shop_id, p.external_review_id)
    from pair p where m.review_id = p.id and p.is_renamed
  )
  select jsonb_object_agg(
    jsonb_build_array(p.organization_id, p.platform, p.external_shop_id, p.external_review_id)::text,
    jsonb_build_object(
      'external_review_id', case when p.is_renamed then p.external_review_id else p.stored_id end,
      'is_reread', p.is_reread,
      'keeps_date', not p.is_former and not p.is_renamed
    )
  ) into matches
  from pair p;

  if matches is null then
    return fetched;
  end if;
  return array(
    select jsonb_populate_record(f, coalesce(
      matches -> jsonb_build_array(f.organization_id, f.platform, f.external_shop_id, f.external_review_id)::text, '{}'
    ))
    from unnest(fetched) f
  );
end
$$;
comment on function private.match_reviews is 'Finds the stored reviews that a batch has under other ids, and gives each pair one id.';

revoke all on function private.is_made_up_id, private.match_reviews from public;
