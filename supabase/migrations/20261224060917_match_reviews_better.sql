SET local check_function_bodies = off;

CREATE OR REPLACE FUNCTION private.insert_reviews (
  fetched private.fetched_review[]
)
  RETURNS integer
  LANGUAGE plpgsql
  SET search_path TO ''
  AS $function$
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
$function$;

CREATE OR REPLACE FUNCTION private.match_reviews (
  fetched private.fetched_review[]
)
  RETURNS private.fetched_review[]
  LANGUAGE plpgsql
  SET search_path TO ''
  AS $function$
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
$function$;

CREATE OR REPLACE FUNCTION private.merge_fetch (
  stored  public.reviews,
  fetched private.fetched_review
)
  RETURNS public.reviews
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  AS $function$
declare
  merged public.reviews := jsonb_populate_record(stored, fetched.fields - '{edited_at}'::text[]);
  written_at timestamptz := merged.created_at;
  is_guess boolean := fetched.fields @> '{"created_at_approximate": true}';
  is_redated boolean := not is_guess and not stored.created_at_approximate and written_at > stored.created_at;
  is_edit boolean := fetched.is_reread is not true and (
    private.is_rewritten(stored, merged)
    or stored.content is null and merged.content is not null and is_redated and written_at > stored.created_at + interval '36 hours'
  );
  edited_at timestamptz := fetched.fields ->> 'edited_at';
  replied_at timestamptz := merged.owner_replied_at;
begin
  if merged.owner_reply is null then
    merged.owner_replied_at := null;
    merged.owner_reply_edited_at := null;
  elsif stored.owner_reply is not null then
    if fetched.fields @> '{"owner_replied_at_approximate": true}' then
      replied_at := coalesce(stored.owner_replied_at, replied_at);
    end if;
    if not private.same_words(stored.owner_reply, merged.owner_reply) then
      merged.owner_reply_edited_at := case when replied_at > stored.owner_replied_at then replied_at else fetched.fetched_at end;
    end if;
    merged.owner_replied_at := private.first_date(stored.owner_replied_at, replied_at, merged.owner_reply_edited_at is not null);
  end if;

  merged.created_at_approximate := is_guess and stored.created_at_approximate;
  merged.created_at := case
    -- "A month ago" is said until two have passed, so the earlier guess is the nearer.
    when merged.created_at_approximate then least(stored.created_at, written_at)
    when stored.created_at_approximate then written_at
    when is_guess or fetched.keeps_date then stored.created_at
    else private.first_date(
      stored.created_at, written_at,
      is_edit or stored.edited_at is not null
      -- A fetch that does not show the text may hide an edit, and no review is written after its reply.
      or stored.content is not null and fetched.fields ->> 'content' is null
      or stored.rating is not null and fetched.fields ->> 'rating' is null and stored.content is null
      or written_at > merged.owner_replied_at + interval '36 hours'
    )
  end;

  edited_at := greatest(
    case when edited_at > merged.created_at then least(edited_at, now()) end,
    case when is_edit and is_redated then written_at end
  );
  merged.edited_at := case
    when edited_at > coalesce(stored.edited_at, '-infinity') then edited_at
    when is_edit then greatest(fetched.fetched_at, stored.edited_at)
    else stored.edited_at
  end;
  return merged;
end
$function$;

CREATE OR REPLACE FUNCTION private.review_likeness (
  stored   public.reviews,
  fields   jsonb,
  is_stale boolean
)
  RETURNS private.review_likeness
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  AS $function$
declare
  fetched public.reviews := jsonb_populate_record(null::public.reviews, fields);
  stored_author text := private.named_author(stored.author_name);
  fetched_author text := private.named_author(fetched.author_name);
  -- Each is null where there is nothing to compare.
  same_author boolean := private.same_author(stored.author_name, fetched.author_name);
  same_text boolean;
  same_date boolean := case
    when not stored.created_at_approximate and fetched.created_at_approximate is not true
    then fetched.created_at = stored.created_at or fetched.created_at is not distinct from stored.edited_at
  end;
  same_instant boolean := same_date and not private.is_bare_day(fetched.created_at);
begin
  if same_author then
    return 'SAME';
  end if;
  same_text := coalesce(private.same_words(stored.content, fetched.content), private.same_words(stored.title, fetched.title));

  -- People change their names, but then something else has to vouch for the review.
  if not same_author then
    return case
      when same_text and (same_date is not false or length(fetched.content) >= 30) then 'SAME'
      when same_date and same_text is null and (stored.rating <> fetched.rating) is not true then 'SAME'
      when same_instant then 'UNSURE'
      else 'ANOTHER'
    end;
  end if;

  return case
    when same_text or same_instant then 'SAME'
    when same_text is null and (same_date is not false or num_nonnulls(fetched.content, fetched_author) = 0) then 'SAME'
    -- Only one of them is signed, and all else differs.
    when not same_date and fields ? 'author_name' and stored_author is distinct from fetched_author then 'ANOTHER'
    -- An edit can move a date, but only forwards.
    when not same_date and not same_text and not is_stale and fetched.created_at < stored.created_at - interval '36 hours' then 'ANOTHER'
    else 'UNSURE'
  end;
end
$function$;

CREATE OR REPLACE FUNCTION private.same_author (
  one   text,
  other text
)
  RETURNS boolean
  LANGUAGE plpgsql
  IMMUTABLE
  PARALLEL SAFE
  STRICT
  SET search_path TO ''
  AS $function$
begin
  return private.same_words(private.named_author(one), private.named_author(other));
end
$function$;

COMMENT ON FUNCTION "private"."same_author"(text, text) IS 'Null unless both are named.';

REVOKE ALL ON FUNCTION "private"."same_author"(text, text) FROM PUBLIC;
