-- APPROVED-DESTRUCTIVE: the dropped functions are made again, with more optional arguments or more results.
-- Reviews wait while their new index is built.

SET local check_function_bodies = off;

DROP FUNCTION "private"."find_reviews"(uuid, text, uuid, uuid, numeric, numeric, public.review_type, public.reply_state, text, timestamp WITH time zone, timestamp
  WITH time zone, timestamp WITH time zone, uuid, integer);

DROP FUNCTION "private"."request_reply"(uuid, text, uuid);

DROP FUNCTION "private"."update_reviews"(private.fetched_review[]);

DROP FUNCTION "public"."add_platform"(text, text);

DROP FUNCTION "public"."list_reviews"(uuid, text, uuid, uuid, numeric, numeric, public.review_type, public.reply_state, text, timestamp WITH time zone, timestamp
  WITH time zone, timestamp WITH time zone, uuid, integer);

DROP FUNCTION "public"."list_shops"(uuid, text, uuid, timestamp WITH time zone, timestamp WITH time zone, timestamp WITH time zone, uuid, integer);

DROP FUNCTION "public"."withdraw_reply"(uuid);

DROP FUNCTION "public"."write_reply"(uuid, text, uuid);

CREATE TABLE "private"."shop_gaps" (
  "shop_id"       uuid                     NOT NULL,
  "id"            bigint                   GENERATED ALWAYS AS IDENTITY NOT NULL,
  "seen_at"       timestamp with time zone NOT NULL,
  "missing_count" integer                  NOT NULL,
  CONSTRAINT "shop_gaps_pkey" PRIMARY KEY (shop_id, id)
);

ALTER TABLE "private"."shop_gaps"
  ENABLE ROW LEVEL SECURITY;

CREATE TABLE "public"."review_history" (
  "id"              bigint                   GENERATED ALWAYS AS IDENTITY NOT NULL,
  "review_id"       uuid                     NOT NULL,
  "organization_id" uuid                     NOT NULL,
  "replaced_at"     timestamp with time zone NOT NULL DEFAULT now(),
  "field"           text                     NOT NULL,
  "previous"        text                     NOT NULL,
  CONSTRAINT "review_history_pkey" PRIMARY KEY (id)
);

ALTER TABLE "public"."review_history"
  ENABLE ROW LEVEL SECURITY;

REVOKE ALL ON TABLE "public"."review_history" FROM "anon";

ALTER TABLE "public"."platforms"
  ADD COLUMN "reply_max_length" integer;

ALTER TABLE "public"."replies"
  ADD COLUMN "replaces" text;

ALTER TABLE "public"."replies"
  ADD COLUMN "sent_contents" text[] NOT NULL DEFAULT '{}'::text[];

ALTER TABLE "public"."replies"
  ADD COLUMN "review_in_doubt" boolean NOT NULL DEFAULT false;

ALTER TABLE "public"."review_metadata"
  ADD COLUMN "edited_since_reply" boolean NOT NULL DEFAULT false;

ALTER TABLE "public"."reviews"
  ADD COLUMN "created_at_approximate" boolean NOT NULL DEFAULT false;

ALTER TABLE "public"."reviews"
  ADD COLUMN "edited_at" timestamp WITH time zone;

ALTER TABLE "public"."reviews"
  ADD COLUMN "owner_reply_edited_at" timestamp WITH time zone;

ALTER TABLE "public"."shops"
  ADD COLUMN "platform_review_count" integer;

ALTER TABLE "public"."shops"
  ADD COLUMN "platform_counted_at" timestamp WITH time zone;

REVOKE ALL ON SEQUENCE "public"."review_history_id_seq" FROM "anon";

REVOKE ALL ON SEQUENCE "public"."review_history_id_seq" FROM "authenticated";

REVOKE ALL ON SEQUENCE "public"."review_history_id_seq" FROM "service_role";

CREATE TYPE "private"."review_likeness" AS ENUM (
  'SAME',
  'UNSURE',
  'ANOTHER'
);

ALTER TYPE "public"."reply_state" ADD VALUE 'CONFLICT' AFTER 'FAILED';


SET local check_function_bodies = off;

ALTER TYPE "private"."fetched_review" ADD ATTRIBUTE "former_review_id" text CASCADE;

ALTER TYPE "private"."fetched_review" ADD ATTRIBUTE "former_shop_id" text CASCADE;

ALTER TYPE "private"."fetched_review" ADD ATTRIBUTE "is_reread" boolean CASCADE;

ALTER TYPE "private"."fetched_review" ADD ATTRIBUTE "keeps_date" boolean CASCADE;

ALTER TYPE "private"."fetched_review" ADD ATTRIBUTE "platform_review_count" integer CASCADE;

ALTER TYPE "private"."fetched_review" ADD ATTRIBUTE "turn" integer CASCADE;

CREATE OR REPLACE FUNCTION private.claim_replies (
  batch_size      integer DEFAULT 10,
  lease_seconds   integer DEFAULT 300,
  organization_id uuid    DEFAULT NULL::uuid,
  account_id      uuid    DEFAULT NULL::uuid,
  platform        text    DEFAULT NULL::text
)
  RETURNS SETOF public.reply_lease
  LANGUAGE plpgsql
  SECURITY DEFINER
  SET search_path TO ''
  AS $function$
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
$function$;

CREATE OR REPLACE FUNCTION private.evaluate_alerts (
  at  timestamp with time zone DEFAULT now(),
  OUT opened integer,
  OUT resolved integer
)
  RETURNS record
  LANGUAGE plpgsql
  SET search_path TO ''
  AS $function$
declare
  -- Alerts of other kinds belong to whoever raised them.
  kinds text[] := '{LowSuccessRate, HighLatency, AuthErrorSpike, ConsecutiveLoginFailures, IngestSilent, MaintenanceSilent, ReviewsMissing}';
  change record;
begin
  -- Runs take turns, so that a slow one cannot undo a newer one's verdict.
  perform pg_advisory_xact_lock(hashtextextended('reviewops.evaluate_alerts', 0));
  opened := 0;
  resolved := 0;

  for change in
    select r.firing is not null as firing, r.summary, r.details, r.severity,
      coalesce(r.kind, a.kind) as kind, coalesce(r.subject, a.subject) as subject,
      coalesce(r.organization_id, a.organization_id) as organization_id
    from (
      select * from private.traffic_readings(at)
      union all select * from private.login_readings()
      union all select * from private.silence_readings(at)
      union all select * from private.missing_review_readings(at)
    ) r
    full join (select * from public.alerts a where a.resolved_at is null and a.kind = any (kinds)) a
      on a.kind = r.kind and a.subject = r.subject
      and coalesce(a.organization_id::text, '') = coalesce(r.organization_id::text, '')
    -- Logs outlive a deleted organization, and an alert cannot.
    where r.kind is null or a.id is null and r.firing
      and (r.organization_id is null or r.organization_id in (select o.id from public.organizations o))
    -- A mass failure is worked off over several runs, each within the statement timeout.
    order by r.subject nulls first
    limit 2000
  loop
    perform private.set_alert(
      change.kind, change.subject, change.firing, change.summary, change.details, change.organization_id,
      coalesce(change.severity, 'warning'), needs_diagnosis => change.kind not like '%Silent' and change.kind <> 'ReviewsMissing'
    );
    opened := opened + change.firing::integer;
    resolved := resolved + (not change.firing)::integer;
  end loop;

  -- Better told without a cause than not told.
  update public.alerts a set diagnosis = '[]'
  where a.resolved_at is null and a.diagnosis is null and a.opened_at < at - interval '150 seconds';

  delete from public.events e where e.created_at < now() - interval '7 days';
end
$function$;


SET local check_function_bodies = off;

CREATE OR REPLACE FUNCTION private.find_reviews (
  organization_id    uuid,
  platform           text,
  account_id         uuid,
  shop_id            uuid,
  min_rating         numeric,
  max_rating         numeric,
  review_type        public.review_type,
  reply_state        public.reply_state,
  q                  text,
  range_from         timestamp with time zone,
  range_to           timestamp with time zone,
  before_created_at  timestamp with time zone,
  before_id          uuid,
  page_size          integer,
  edited_since_reply boolean                  DEFAULT NULL::boolean
)
  RETURNS TABLE (
    id         uuid,
    created_at timestamp with time zone
  )
  LANGUAGE plpgsql
  STABLE
  SECURITY DEFINER
  SET search_path TO ''
  SET plan_cache_mode TO 'force_custom_plan'
  SET jit TO 'off'
  AS $function$
#variable_conflict use_variable
declare
  -- Each word, or phrase in double quotes, must appear somewhere.
  terms text[] := array(
    select coalesce(term[1], term[2]) from regexp_matches(private.search_text(q), '"([^"]+)"|([^\s"]+)', 'g') term
  );
  patterns text[] := array(select '%' || regexp_replace(term, '[\\%_]', '\\\&', 'g') || '%' from unnest(terms) term);
  grams bigint[] := private.search_grams(array_to_string(terms, ' '));
begin
  if current_setting('role') = 'authenticated'
    and not (private.is_staff() or coalesce(organization_id = any (private.my_organizations()), false))
  then
    return;
  end if;

  return query
  select r.id, r.created_at
  from public.reviews r
  left join public.review_metadata m on m.review_id = r.id
  where (organization_id is null or r.organization_id = organization_id)
    and (platform is null or m.platform = platform)
    and (account_id is null or r.account_id = account_id)
    and (shop_id is null or r.shop_id = shop_id)
    and (min_rating is null or r.rating >= min_rating)
    and (max_rating is null or r.rating <= max_rating)
    and (review_type is null or m.review_type = review_type)
    and (reply_state is null or m.reply_state = reply_state)
    and (edited_since_reply is null or (m.edited_since_reply and m.reply_state <> 'NONE') = edited_since_reply)
    and (range_from is null or r.created_at >= range_from)
    and (range_to is null or r.created_at < range_to)
    and (before_id is null or (r.created_at, r.id) < (before_created_at, before_id))
    and (terms = '{}' or r.search_text like all (patterns))
    and (grams = '{}' or private.search_grams(r.search_text) @> grams)
  order by r.created_at desc, r.id desc
  limit page_size;
end
$function$;

CREATE OR REPLACE FUNCTION private.first_date (
  stored     timestamp with time zone,
  fetched    timestamp with time zone,
  was_edited boolean
)
  RETURNS timestamp WITH time zone
  LANGUAGE plpgsql
  IMMUTABLE
  SET search_path TO ''
  AS $function$
begin
  return case
    when private.is_bare_day(fetched) and not private.is_bare_day(stored)
      and stored - fetched between interval '-14 hours' and interval '36 hours' then stored
    when was_edited then least(stored, fetched)
    else coalesce(fetched, stored)
  end;
end
$function$;

CREATE OR REPLACE FUNCTION private.ingest_reviews (
  entries           jsonb,
  only_organization uuid              DEFAULT NULL::uuid,
  OUT               inserted integer,
  OUT               updated integer,
  OUT               unchanged integer,
  OUT               rejected jsonb
)
  RETURNS record
  LANGUAGE plpgsql
  SECURITY DEFINER
  SET search_path TO ''
  SET work_mem TO '32MB'
  SET jit TO 'off'
  SET plan_cache_mode TO 'force_custom_plan'
  AS $function$
declare
  fetched private.fetched_review[];
  unknown private.fetched_review[];
  refused integer[];
begin
  with checked as materialized (
    -- The organization and platform come from the account, never from the entry.
    -- A fetch time ahead of our clock would shut out every later fetch, so it counts as now.
    select
      e.index, a.organization_id, a.platform, e.account_id, e.external_shop_id, e.external_review_id, e.shop_name,
      least(e.fetched_at, now()) as fetched_at, coalesce(e.fetched_at, now()) as stated_at, e.fields,
      e.platform_review_count, e.former_shop_id, e.former_review_id, e.ordinality,
      case
        when a.id is null then 'UNKNOWN_ACCOUNT'
        when (e.fields ->> 'created_at')::timestamptz > now() + interval '1 day' then 'TOO_FAR_AHEAD'
      end as code
    from jsonb_populate_recordset(null::private.fetched_review, entries) with ordinality e
    left join public.platform_accounts a
      on a.id = e.account_id and (only_organization is null or a.organization_id = only_organization)
  )
  select
    array(
      select row(
        c.index, c.organization_id, c.platform, c.account_id, c.external_shop_id, c.external_review_id,
        c.shop_name, c.fetched_at, c.fields, c.former_review_id, c.former_shop_id, false, false, c.platform_review_count,
        row_number() over (
          partition by c.organization_id, c.platform, c.external_shop_id, c.external_review_id order by c.stated_at, c.ordinality
        )
      )::private.fetched_review
      from checked c
      where c.code is null
    ),
    coalesce(jsonb_agg(jsonb_build_object('index', c.index, 'code', c.code, 'message', case c.code
      when 'UNKNOWN_ACCOUNT' then format('accountId: there is no account %s. Register it with POST api/accounts.', c.account_id)
      else 'createdAt: more than a day ahead.'
    end) order by c.index), '[]')
  into fetched, rejected
  from checked c
  where c.code is not null;

  perform private.store_shops(fetched);
  fetched := private.match_reviews(fetched);
  unknown := array(
    select f from unnest(fetched) f
    where not exists (
      select from public.review_metadata m
      where (m.organization_id, m.platform, m.external_shop_id, m.external_review_id)
        = (f.organization_id, f.platform, f.external_shop_id, f.external_review_id)
    )
  );
  select u.updated, u.refused into updated, refused from private.update_reviews(fetched) u;
  inserted := private.insert_reviews(unknown);
  if cardinality(unknown) > inserted then
    refused := refused || (private.update_reviews(array(select f from unnest(unknown) f where f.turn > 1))).refused;
  end if;
  perform private.record_shop_gaps(fetched);

  rejected := rejected || to_jsonb(array(
    select jsonb_build_object('index', index, 'code', 'DIFFERENT_REVIEW', 'message',
      'externalReviewId: another review is stored under this id, and was kept. Send the platform''s own id, not a row number.')
    from unnest(refused) index order by index
  ));
  unchanged := jsonb_array_length(entries) - inserted - updated - jsonb_array_length(rejected);
end
$function$;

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
    returning id, owner_reply is not null as is_answered, edited_at > owner_replied_at as edited_since_reply
  )
  insert into public.review_metadata (
    review_id, organization_id, platform, external_shop_id, external_review_id, fetched_at,
    external_business_id, source, has_booking_detail, reply_state, edited_since_reply
  )
  select
    u.id, u.organization_id, u.platform, u.external_shop_id, u.external_review_id, u.fetched_at,
    m.external_business_id, m.source, coalesce(m.has_booking_detail, false),
    case when r.is_answered then 'POSTED' else 'NONE' end::public.reply_state, r.edited_since_reply is true
  from unknown u join reviews r using (id), jsonb_populate_record(null::public.review_metadata, u.fields) m;

  get diagnostics inserted = row_count;
  return inserted;
end
$function$;

CREATE OR REPLACE FUNCTION private.is_bare_day (
  moment timestamp with time zone
)
  RETURNS boolean
  LANGUAGE sql
  IMMUTABLE
  PARALLEL SAFE
  SET search_path TO ''
  AS $function$
  select (moment at time zone 'UTC')::time = '00:00'
$function$;

CREATE OR REPLACE FUNCTION private.is_foreign_reply (
  reply public.replies,
  shown text
)
  RETURNS boolean
  LANGUAGE sql
  IMMUTABLE
  SET search_path TO ''
  AS $function$
  select shown is not null and shown is distinct from reply.content
    and not exists (select from unnest(reply.sent_contents || reply.replaces) known where private.same_words(known, shown))
$function$;

CREATE OR REPLACE FUNCTION private.is_made_up_id (
  external_review_id text
)
  RETURNS boolean
  LANGUAGE sql
  IMMUTABLE
  PARALLEL SAFE
  SET search_path TO ''
  AS $function$
  select external_review_id ~ '^v\d+-[0-9a-f]{32}'
$function$;

CREATE OR REPLACE FUNCTION private.is_rewritten (
  before public.reviews,
  after  public.reviews
)
  RETURNS boolean
  LANGUAGE plpgsql
  IMMUTABLE
  SET search_path TO ''
  AS $function$
begin
  return (
    before.rating <> after.rating
    or not private.same_words(before.content, after.content) or not private.same_words(before.title, after.title)
  ) is true;
end
$function$;

CREATE OR REPLACE FUNCTION private.keep_review_history()
  RETURNS TRIGGER
  LANGUAGE plpgsql
  SET search_path TO ''
  SET "TimeZone" TO 'UTC'
  AS $function$
declare
  before jsonb := to_jsonb(old);
  after jsonb := to_jsonb(new);
begin
  insert into public.review_history (review_id, organization_id, field, previous)
  select coalesce(before ->> 'review_id', before ->> 'id')::uuid, old.organization_id, kept.field, before ->> kept.name
  from json_each_text(tg_argv[0]::json) kept (name, field)
  where before ->> kept.name is not null and before -> kept.name <> after -> kept.name;
  return null;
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
    select e.shop_id, e.external_shop_id, e.external_review_id, found.*
    from entry e, jsonb_populate_record(null::public.reviews, e.fields) new, lateral (
      -- Stored under the ids that the sender says it had. A row number proves nothing, so the content must agree.
      select r.id, true as is_former, private.is_made_up_id(m.external_review_id) as is_reread, 0 as distance
      from public.review_metadata m join public.reviews r on r.id = m.review_id
      where e.former_review_id is not null
        and (m.organization_id, m.platform, m.external_shop_id, m.external_review_id)
          = (e.organization_id, e.platform, coalesce(e.former_shop_id, e.external_shop_id), e.former_review_id)
        and (private.named_author(r.author_name) <> private.named_author(new.author_name)) is not true
        and (
          private.is_made_up_id(m.external_review_id)
          or r.created_at = new.created_at and coalesce(
            private.named_author(r.author_name) = private.named_author(new.author_name),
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
        and (private.named_author(r.author_name) <> private.named_author(new.author_name)) is not true
    ) found
    where e.known_id is null and found.id not in (select k.known_id from entry k where k.known_id is not null)
  ),
  pair as (
    -- One to one, the nearest first.
    select distinct on (best.id) best.*
    from (
      select distinct on (c.shop_id, c.external_review_id) c.* from candidate c
      order by c.shop_id, c.external_review_id, c.is_former desc, c.distance, c.id
    ) best
    order by best.id, best.is_former desc, best.distance, best.external_review_id
  ),
  moved as (
    update public.reviews r set shop_id = p.shop_id, updated_at = now()
    from pair p where r.id = p.id and r.shop_id <> p.shop_id
  ),
  renamed as (
    -- A made-up id never takes the place of one that a worker could post to. A former one is spent: the next
    -- file may have another review that was read as the same.
    update public.review_metadata m
    set (external_shop_id, external_review_id) = (p.external_shop_id, p.external_review_id)
    from pair p
    where m.review_id = p.id
      and (p.is_reread or m.external_shop_id <> p.external_shop_id or not private.is_made_up_id(p.external_review_id))
    returning m.review_id, m.external_review_id
  )
  select jsonb_object_agg(
    jsonb_build_array(m.organization_id, m.platform, p.external_shop_id, p.external_review_id)::text,
    jsonb_build_object(
      'external_review_id', coalesce(n.external_review_id, m.external_review_id),
      'is_reread', p.is_reread,
      'keeps_date', not p.is_former and n.review_id is null
    )
  ) into matches
  from pair p
  join public.review_metadata m on m.review_id = p.id
  left join renamed n on n.review_id = p.id;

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
      -- No review is written after its reply.
      is_edit or stored.edited_at is not null or written_at > merged.owner_replied_at + interval '36 hours'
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

CREATE OR REPLACE FUNCTION private.missing_review_readings (
  at timestamp with time zone
)
  RETURNS SETOF private.alert_reading
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  AS $function$
declare
  least_growth integer := private.setting('alert_missing_reviews');
  since timestamptz := at - make_interval(days => private.setting('alert_missing_reviews_days')::integer);
begin
  return query
  with gap as (
    select g.shop_id, g.missing_count, lead(g.seen_at) over (partition by g.shop_id order by g.id) as ended_at
    from private.shop_gaps g
  ),
  grown as materialized (
    select g.shop_id, min(g.missing_count) as usual,
      min(g.missing_count) + greatest(least_growth, min(g.missing_count) / 10) as alarming
    from gap g
    where least_growth > 0 and (g.ended_at is null or g.ended_at > since)
    group by g.shop_id
    having min(g.missing_count) filter (where g.ended_at is null) > min(g.missing_count)
  )
  select 'ReviewsMissing', s.id::text, s.organization_id, true, 'warning',
    format(
      '%s on %s lacks %s of the %s reviews that the platform counts, up from %s. Check whether its scraper stops before the last page.',
      coalesce(s.name, s.external_id), s.platform, missing, s.platform_review_count, g.usual
    ),
    jsonb_build_object(
      'shopId', s.id, 'platform', s.platform, 'value', missing, 'usual', g.usual, 'platformReviewCount', s.platform_review_count
    )
  from grown g
  join public.shops s on s.id = g.shop_id
  cross join private.missing_reviews(s) missing
  where missing >= g.alarming;
end
$function$;

CREATE OR REPLACE FUNCTION private.missing_reviews (
  shop public.shops
)
  RETURNS integer
  LANGUAGE sql
  STABLE
  SET search_path TO ''
  AS $function$
  select greatest(shop.platform_review_count - (select count(*) from public.reviews r where r.shop_id = shop.id), 0)::integer
  where shop.platform_review_count is not null
$function$;

CREATE OR REPLACE FUNCTION private.named_author (
  author_name text
)
  RETURNS text
  LANGUAGE plpgsql
  IMMUTABLE
  PARALLEL SAFE
  STRICT
  SET search_path TO ''
  AS $function$
declare
  name text := lower(btrim(author_name) collate pg_catalog.pg_c_utf8);
begin
  return case when name <> all (array[
    'anonymous', 'anonym', 'anonyme', 'anónimo', 'anônimo', 'anonimo', 'аноним', '익명', '匿名', '匿名用户',
    'a google user', 'google user', 'amazon customer', 'kindle customer', 'a tripadvisor member',
    'customer', 'guest', 'user', 'unknown', 'n/a', '-'
  ]) then name end;
end
$function$;

CREATE OR REPLACE FUNCTION private.reconcile_reply (
  review        public.reviews,
  state         public.reply_state,
  reply_changed boolean,
  is_unsure     boolean
)
  RETURNS void
  LANGUAGE plpgsql
  SET search_path TO ''
  AS $function$
declare
  reply public.replies;
begin
  if is_unsure and state in ('PENDING', 'POSTING', 'CONFLICT') then
    update public.replies q set review_in_doubt = true where q.review_id = review.id and q.content is not null;
  end if;
  select * into reply from public.replies q where q.review_id = review.id;

  if state = 'POSTING' then
    -- Its worker's report, or the end of the lease, decides.
    return;
  elsif state in ('PENDING', 'WITHDRAWING') then
    if reply.review_in_doubt or private.is_foreign_reply(reply, review.owner_reply) then
      perform private.schedule_reply(review.id, reply.due_at);
    end if;
  -- Or an attempt that was withdrawn turns out to have arrived.
  elsif state = 'CONFLICT' or reply_changed and reply.content is null and reply.possibly_posted and review.owner_reply is not null then
    perform private.schedule_reply(review.id, now());
  elsif reply_changed then
    update public.review_metadata m
    set reply_state = case when review.owner_reply is null then 'NONE' else 'POSTED' end::public.reply_state
    where m.review_id = review.id;
  end if;
end
$function$;

CREATE OR REPLACE FUNCTION private.record_shop_gaps (
  fetched private.fetched_review[]
)
  RETURNS void
  LANGUAGE plpgsql
  SET search_path TO ''
  AS $function$
declare
  since timestamptz := now() - make_interval(days => private.setting('alert_missing_reviews_days')::integer);
  changed uuid[];
begin
  update public.shops s set platform_review_count = c.platform_review_count, platform_counted_at = c.fetched_at
  from (
    select distinct on (1, 2, 3) f.organization_id, f.platform, f.external_shop_id, f.platform_review_count, f.fetched_at
    from unnest(fetched) f
    where f.platform_review_count is not null
    order by 1, 2, 3, f.fetched_at desc, f.index desc
  ) c
  where (s.organization_id, s.platform, s.external_id) = (c.organization_id, c.platform, c.external_shop_id)
    and c.fetched_at >= coalesce(s.platform_counted_at, '-infinity');

  with gap as materialized (
    select s.id, s.platform_counted_at, private.missing_reviews(s) as missing_count
    from (
      select f.organization_id, f.platform, f.external_shop_id, min(f.fetched_at) as fetched_at from unnest(fetched) f group by 1, 2, 3
    ) b
    join public.shops s on (s.organization_id, s.platform, s.external_id) = (b.organization_id, b.platform, b.external_shop_id)
    -- The count may come with a scrape's first page alone. Beside a later scrape, it would make the gap look too small.
    where b.fetched_at < s.platform_counted_at + interval '10 minutes'
  ),
  added as (
    insert into private.shop_gaps (shop_id, seen_at, missing_count)
    select g.id, g.platform_counted_at, g.missing_count from gap g
    where g.missing_count is distinct from (
      select last.missing_count from private.shop_gaps last where last.shop_id = g.id order by last.id desc limit 1
    )
    returning shop_id
  )
  select array_agg(a.shop_id) into changed from added a;

  -- The last gap from before the window still held at its start.
  delete from private.shop_gaps g
  using (select o.shop_id, max(o.id) as id from private.shop_gaps o where o.shop_id = any (changed) and o.seen_at <= since group by 1) kept
  where g.shop_id = kept.shop_id and g.id < kept.id;
end
$function$;

CREATE OR REPLACE FUNCTION private.request_reply (
  review_id  uuid,
  content    text,
  account_id uuid,
  replaces   text    DEFAULT NULL::text,
  force      boolean DEFAULT false
)
  RETURNS void
  LANGUAGE plpgsql
  SECURITY DEFINER
  SET search_path TO ''
  AS $function$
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
$function$;

CREATE OR REPLACE FUNCTION private.review_fingerprint (
  shop_id     uuid,
  author_name text,
  content     text
)
  RETURNS bigint
  LANGUAGE plpgsql
  IMMUTABLE
  PARALLEL SAFE
  SET search_path TO ''
  AS $function$
declare
  author text := private.named_author(author_name);
begin
  return case when author is not null or length(content) >= 30 then
    hashtextextended(shop_id::text || coalesce(author, '') || E'\n' || coalesce(btrim(content), ''), 0)
  end;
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
  same_text boolean;
  same_date boolean := case
    when not stored.created_at_approximate and fetched.created_at_approximate is not true
    then fetched.created_at = stored.created_at or fetched.created_at is not distinct from stored.edited_at
  end;
  same_instant boolean := same_date and not private.is_bare_day(fetched.created_at);
begin
  if stored_author = fetched_author then
    return 'SAME';
  end if;
  same_text := coalesce(private.same_words(stored.content, fetched.content), private.same_words(stored.title, fetched.title));

  -- People change their names, but then something else has to vouch for the review.
  if stored_author <> fetched_author then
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

CREATE OR REPLACE FUNCTION private.same_words (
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
declare
  decoration constant text := '</?[A-Za-z][^<>]*>|&#?\w{1,8};|[\s!-/:-@\[-`{-~\u00a0\u2010-\u2027]';
  cut_short constant text := '(…|\.\.\.|\[truncated])\s*([Mm]ore)?$';
begin
  if one = other then
    return true;
  end if;
  if length(one) > length(other) then
    return private.same_words(other, one);
  end if;
  other := regexp_replace(other, decoration, '', 'g');
  if length(one) > 40 and right(one, 20) ~ cut_short then
    return starts_with(other, regexp_replace(regexp_replace(one, cut_short, ''), decoration, '', 'g'));
  end if;
  return other = regexp_replace(one, decoration, '', 'g');
end
$function$;

CREATE OR REPLACE FUNCTION private.schedule_reply (
  review uuid,
  due    timestamp with time zone
)
  RETURNS void
  LANGUAGE plpgsql
  SET search_path TO ''
  AS $function$
declare
  state public.reply_state;
begin
  select case
    -- While an attempt may have reached the platform, what it shows is unknown, and a worker has to look.
    when q.content is not distinct from r.owner_reply and not q.possibly_posted then
      case when q.content is null then 'NONE' else 'POSTED' end
    when private.is_foreign_reply(q, r.owner_reply) then case when q.content is null then 'POSTED' else 'CONFLICT' end
    when q.review_in_doubt then 'CONFLICT'
    when due is null then 'FAILED'
    when q.content is null then 'WITHDRAWING'
    else 'PENDING'
  end into state
  from public.replies q join public.reviews r on r.id = q.review_id
  where q.review_id = review;

  update public.replies q
  set due_at = case when state in ('PENDING', 'WITHDRAWING') then due end, lease_id = null, leased_content = null
  where q.review_id = review;
  update public.review_metadata m set reply_state = state where m.review_id = review;
end
$function$;

CREATE OR REPLACE FUNCTION private.trusted_fields (
  stored  public.reviews,
  origin  public.review_metadata,
  fetched private.fetched_review
)
  RETURNS jsonb
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  AS $function$
declare
  without_reply jsonb := fetched.fields - '{owner_reply, owner_replied_at}'::text[];
  shown text := fetched.fields ->> 'owner_reply';
  grace interval;
begin
  if fetched.fetched_at < origin.fetched_at then
    -- An older fetch can know only one thing better.
    return case when stored.created_at_approximate and not fetched.fields @> '{"created_at_approximate": true}'
      then jsonb_build_object('created_at', fetched.fields -> 'created_at')
    end;
  end if;
  if origin.reply_changed_at is null then
    return fetched.fields;
  end if;

  -- Platforms moderate and cache, so for a while they go on showing what a worker replaced. A new text is news.
  grace := make_interval(mins => private.setting('reply_grace_minutes')::integer);
  if fetched.fetched_at <= origin.reply_changed_at or fetched.fetched_at < origin.reply_changed_at + grace and (
    shown is null or not coalesce(private.same_words(shown, stored.owner_reply), false) and exists (
      select from public.review_history h
      where h.review_id = stored.id and h.field = 'ownerReply' and h.replaced_at >= origin.reply_changed_at - grace
        and private.same_words(h.previous, shown)
    )
  ) then
    return without_reply;
  end if;
  return fetched.fields;
end
$function$;

CREATE OR REPLACE FUNCTION private.update_review (
  review  uuid,
  fetches private.fetched_review[],
  OUT     changed boolean,
  OUT     refused integer[]
)
  RETURNS record
  LANGUAGE plpgsql
  SET search_path TO ''
  SET plan_cache_mode TO 'auto'
  AS $function$
declare
  stored public.reviews;
  stored_origin public.review_metadata;
  merged public.reviews;
  origin public.review_metadata;
  fetched private.fetched_review;
  likeness private.review_likeness;
  is_unsure boolean := false;
  has_new_reply boolean;
begin
  select * into stored from public.reviews r where r.id = review;
  select * into stored_origin from public.review_metadata m where m.review_id = review;
  merged := stored;
  origin := stored_origin;

  foreach fetched in array fetches loop
    likeness := private.review_likeness(merged, fetched.fields, fetched.fetched_at < origin.fetched_at);
    if likeness = 'ANOTHER' and fetched.is_reread is not true then
      refused := refused || fetched.index;
      continue;
    end if;
    is_unsure := is_unsure or likeness = 'UNSURE' and fetched.fetched_at >= origin.fetched_at;
    fetched.fields := private.trusted_fields(merged, origin, fetched);
    continue when fetched.fields is null;

    merged := private.merge_fetch(merged, fetched);
    merged.account_id := coalesce(merged.account_id, fetched.account_id);
    origin := jsonb_populate_record(origin, fetched.fields);
    origin.fetched_at := greatest(origin.fetched_at, fetched.fetched_at);
  end loop;

  has_new_reply := merged.owner_reply is not null and private.same_words(stored.owner_reply, merged.owner_reply) is not true;
  -- A batch with several versions, when it is sent again, ends where it began.
  if cardinality(fetches) > 1 and not private.is_rewritten(stored, merged) then
    merged.edited_at := stored.edited_at;
    is_unsure := false;
  end if;
  if cardinality(fetches) > 1 and merged.owner_reply = stored.owner_reply then
    merged.owner_reply_edited_at := stored.owner_reply_edited_at;
  end if;

  changed := jsonb_populate_record(merged, jsonb_build_object('account_id', stored.account_id)) is distinct from stored
    or (origin.external_business_id, origin.source, origin.has_booking_detail)
      is distinct from (stored_origin.external_business_id, stored_origin.source, stored_origin.has_booking_detail);

  if private.is_rewritten(stored, merged) and merged.edited_at is distinct from stored.edited_at and not has_new_reply then
    origin.edited_since_reply := origin.reply_state <> 'NONE';
  elsif has_new_reply or merged.edited_at is distinct from stored.edited_at then
    origin.edited_since_reply := (merged.edited_at > coalesce(merged.owner_reply_edited_at, merged.owner_replied_at)) is true;
  end if;

  if changed or merged.account_id is distinct from stored.account_id then
    update public.reviews r
    set account_id = merged.account_id, created_at = merged.created_at, created_at_approximate = merged.created_at_approximate,
      edited_at = merged.edited_at, rating = merged.rating, author_name = merged.author_name, title = merged.title,
      content = merged.content, owner_reply = merged.owner_reply, owner_replied_at = merged.owner_replied_at,
      owner_reply_edited_at = merged.owner_reply_edited_at, updated_at = now()
    where r.id = review;
  end if;
  if origin is distinct from stored_origin then
    update public.review_metadata m
    set fetched_at = origin.fetched_at, external_business_id = origin.external_business_id, source = origin.source,
      has_booking_detail = origin.has_booking_detail, edited_since_reply = origin.edited_since_reply
    where m.review_id = review;
  end if;
  if is_unsure and changed or merged.owner_reply is distinct from stored.owner_reply then
    perform private.reconcile_reply(merged, origin.reply_state, merged.owner_reply is distinct from stored.owner_reply, is_unsure);
  end if;
end
$function$;

CREATE OR REPLACE FUNCTION private.update_reviews (
  fetched private.fetched_review[],
  OUT     updated integer,
  OUT     refused integer[]
)
  RETURNS record
  LANGUAGE plpgsql
  SET search_path TO ''
  AS $function$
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
$function$;

CREATE OR REPLACE FUNCTION public.add_platform (
  id               text,
  name             text    DEFAULT NULL::text,
  reply_max_length integer DEFAULT NULL::integer
)
  RETURNS public.platforms
  LANGUAGE sql
  SET search_path TO ''
  AS $function$
  insert into public.platforms (id, name) values (id, coalesce(name, initcap(replace(id, '-', ' ')))) on conflict do nothing;
  update public.platforms p set reply_max_length = nullif(add_platform.reply_max_length, 0)
  where p.id = add_platform.id and add_platform.reply_max_length is not null;
  select p from public.platforms p where p.id = add_platform.id;
$function$;

REVOKE ALL ON FUNCTION "public"."add_platform"(text, text, integer) FROM PUBLIC, "anon", "authenticated";

CREATE OR REPLACE FUNCTION public.list_shops (
  organization_id   uuid                     DEFAULT NULL::uuid,
  platform          text                     DEFAULT NULL::text,
  shop_id           uuid                     DEFAULT NULL::uuid,
  range_from        timestamp with time zone DEFAULT NULL::timestamp WITH time zone,
  range_to          timestamp with time zone DEFAULT NULL::timestamp WITH time zone,
  before_created_at timestamp with time zone DEFAULT NULL::timestamp WITH time zone,
  before_id         uuid                     DEFAULT NULL::uuid,
  page_size         integer                  DEFAULT 100
)
  RETURNS TABLE (
    shop          public.shops,
    figures       public.shop_figures,
    missing_count integer
  )
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  SET plan_cache_mode TO 'force_custom_plan'
  SET jit TO 'off'
  AS $function$
#variable_conflict use_variable
declare
  organizations uuid[] := private.visible_organizations(organization_id);
begin
  return query
  select page.s, coalesce(f.figures, row(0, null, 0, null, null)::public.shop_figures), private.missing_reviews(page.s)
  from (
    select s, s.id, s.created_at from public.shops s
    where (organizations is null or s.organization_id = any (organizations))
      and (platform is null or s.platform = platform)
      and (shop_id is null or s.id = shop_id)
      and (before_id is null or (s.created_at, s.id) < (before_created_at, before_id))
    order by s.created_at desc, s.id desc
    limit page_size
  ) page
  left join private.figures_by_period(page.id, range_from, range_to) f on true
  order by page.created_at desc, page.id desc;
end
$function$;

REVOKE ALL ON FUNCTION "public"."list_shops"(uuid, text, uuid, timestamp WITH time zone, timestamp WITH time zone, timestamp WITH time zone, uuid, integer) FROM PUBLIC, "anon";

ALTER TABLE "private"."shop_gaps"
  ADD CONSTRAINT "shop_gaps_shop_id_fkey" FOREIGN KEY (shop_id) REFERENCES public.shops(id) ON DELETE CASCADE;

ALTER TABLE "public"."review_history"
  ADD CONSTRAINT "review_history_organization_id_fkey" FOREIGN KEY (organization_id) REFERENCES public.organizations(id) ON DELETE CASCADE;

ALTER TABLE "public"."review_history"
  ADD CONSTRAINT "review_history_review_id_fkey" FOREIGN KEY (review_id) REFERENCES public.reviews(id) ON DELETE CASCADE;

CREATE OR REPLACE VIEW "public"."review_details" WITH (security_invoker=true) AS  SELECT r.id,
    r.organization_id,
    r.account_id,
    r.shop_id,
    s.name AS shop_name,
    m.platform,
    m.external_shop_id,
    m.external_review_id,
    m.external_business_id,
    r.created_at,
    r.rating,
    r.author_name,
    r.title,
    r.content,
    r.owner_reply,
    r.owner_replied_at,
    m.source,
    m.has_booking_detail,
    m.review_type,
    m.reply_state,
    m.reply_attempted,
    m.reply_success,
    m.reply_error_type,
    m.fetched_at,
    r.updated_at,
    ( SELECT ROW(q.content, q.account_id, q.author_id, q.updated_at, q.due_at, q.attempts, q.possibly_posted, ((q.due_at IS NOT NULL) AND COALESCE(p.needs_refresh, false)), q.error_message)::public.reply_request AS "row"
           FROM (public.replies q
             LEFT JOIN public.session_profiles p ON ((p.account_id = q.account_id)))
          WHERE (q.review_id = r.id)) AS reply,
    r.created_at_approximate,
    r.edited_at,
    (m.edited_since_reply AND (m.reply_state <> 'NONE'::public.reply_state)) AS edited_since_reply,
        CASE
            WHEN ((m.reply_state)::text = 'CONFLICT'::text) THEN ( SELECT
                    CASE
                        WHEN q.review_in_doubt THEN 'REVIEW_CHANGED'::text
                        ELSE 'OWNER_REPLIED'::text
                    END AS "case"
               FROM public.replies q
              WHERE (q.review_id = r.id))
            ELSE NULL::text
        END AS reply_conflict,
    ( SELECT p.reply_max_length
           FROM public.platforms p
          WHERE (p.id = m.platform)) AS reply_max_length
   FROM ((public.reviews r
     JOIN public.review_metadata m ON ((m.review_id = r.id)))
     JOIN public.shops s ON ((s.id = r.shop_id)));

CREATE OR REPLACE FUNCTION private.report_reply_failure (
  lease_id            uuid,
  error_type          text    DEFAULT 'UNKNOWN'::text,
  error_message       text    DEFAULT NULL::text,
  retry               boolean DEFAULT NULL::boolean,
  retry_after_seconds integer DEFAULT NULL::integer
)
  RETURNS public.review_details
  LANGUAGE plpgsql
  SECURITY DEFINER
  SET search_path TO ''
  AS $function$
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
$function$;

CREATE OR REPLACE FUNCTION private.report_reply_success (
  lease_id uuid
)
  RETURNS public.review_details
  LANGUAGE plpgsql
  SECURITY DEFINER
  SET search_path TO ''
  AS $function$
declare
  reply public.replies := private.hold_lease(lease_id);
begin
  -- An edit keeps the time of the first reply, which is the one that the customer waited for.
  update public.reviews r
  set owner_reply = reply.leased_content, updated_at = now(),
    owner_replied_at = case
      when reply.leased_content is null then null
      when r.owner_reply is null then now()
      else r.owner_replied_at
    end,
    owner_reply_edited_at = case when reply.leased_content is not null and r.owner_reply is not null then now() end
  where r.id = reply.review_id;

  update public.review_metadata m
  set reply_attempted = true, reply_success = true, reply_error_type = null, reply_changed_at = now()
  where m.review_id = reply.review_id;
  update public.replies q set possibly_posted = false, error_message = null where q.review_id = reply.review_id;

  perform private.schedule_reply(reply.review_id, now());
  return (select d from public.review_details d where d.id = reply.review_id);
end
$function$;

CREATE OR REPLACE FUNCTION public.list_reviews (
  organization_id    uuid                     DEFAULT NULL::uuid,
  platform           text                     DEFAULT NULL::text,
  account_id         uuid                     DEFAULT NULL::uuid,
  shop_id            uuid                     DEFAULT NULL::uuid,
  min_rating         numeric                  DEFAULT NULL::numeric,
  max_rating         numeric                  DEFAULT NULL::numeric,
  review_type        public.review_type       DEFAULT NULL::public.review_type,
  reply_state        public.reply_state       DEFAULT NULL::public.reply_state,
  q                  text                     DEFAULT NULL::text,
  range_from         timestamp with time zone DEFAULT NULL::timestamp WITH time zone,
  range_to           timestamp with time zone DEFAULT NULL::timestamp WITH time zone,
  before_created_at  timestamp with time zone DEFAULT NULL::timestamp WITH time zone,
  before_id          uuid                     DEFAULT NULL::uuid,
  page_size          integer                  DEFAULT 100,
  edited_since_reply boolean                  DEFAULT NULL::boolean
)
  RETURNS SETOF public.review_details
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  SET plan_cache_mode TO 'force_custom_plan'
  SET jit TO 'off'
  AS $function$
#variable_conflict use_variable
declare
  -- An index gives one organization's rows in order, not those of several, so each is asked in turn.
  page uuid[] := array(
    select found.id
    from unnest(coalesce(private.visible_organizations(organization_id), '{null}')) organization,
      private.find_reviews(
        organization, platform, account_id, shop_id, min_rating, max_rating, review_type, reply_state, q,
        range_from, range_to, before_created_at, before_id, page_size, edited_since_reply
      ) found
    order by found.created_at desc, found.id desc
    limit page_size
  );
begin
  return query
  select d.* from public.review_details d where d.id = any (page) order by d.created_at desc, d.id desc;
end
$function$;

REVOKE ALL
  ON FUNCTION "public"."list_reviews"(uuid, text, uuid, uuid, numeric, numeric, public.review_type, public.reply_state, text, timestamp WITH time zone, timestamp
    WITH time zone, timestamp WITH time zone, uuid, integer, boolean)
  FROM PUBLIC, "anon";

CREATE OR REPLACE FUNCTION public.withdraw_reply (
  review_id uuid,
  force     boolean DEFAULT false
)
  RETURNS public.review_details
  LANGUAGE plpgsql
  SET search_path TO ''
  AS $function$
begin
  perform private.request_reply(review_id, null, null, force => force is true);
  return (select d from public.review_details d where d.id = review_id);
end
$function$;

REVOKE ALL ON FUNCTION "public"."withdraw_reply"(uuid, boolean) FROM PUBLIC, "anon";

CREATE OR REPLACE FUNCTION public.write_reply (
  review_id  uuid,
  content    text,
  account_id uuid DEFAULT NULL::uuid,
  replaces   text DEFAULT NULL::text
)
  RETURNS public.review_details
  LANGUAGE plpgsql
  SET search_path TO ''
  AS $function$
begin
  if content is null then
    perform private.fail(400, 'INVALID_REQUEST', 'content: a reply needs text. To remove one, withdraw it.');
  end if;
  perform private.request_reply(review_id, content, account_id, replaces);
  return (select d from public.review_details d where d.id = review_id);
end
$function$;

REVOKE ALL ON FUNCTION "public"."write_reply"(uuid, text, uuid, text) FROM PUBLIC, "anon";

REVOKE ALL ON TABLE "public"."review_details" FROM "anon";

CREATE INDEX review_history_organization_id_idx ON public.review_history USING btree (organization_id);

CREATE INDEX review_history_review_idx ON public.review_history USING btree (review_id, id);

CREATE TRIGGER keep_history
  AFTER UPDATE OF content ON public.replies
  FOR EACH ROW
  EXECUTE FUNCTION private.keep_review_history('{"content": "reply"}');

CREATE TRIGGER keep_history
  AFTER UPDATE ON public.review_metadata
  FOR EACH ROW
  WHEN
    (((old.external_shop_id <> new.external_shop_id) OR (old.external_review_id <> new.external_review_id) OR (old.external_business_id IS DISTINCT FROM new.external_business_id)
    OR (old.source IS DISTINCT FROM new.source)))
  EXECUTE FUNCTION
    private.keep_review_history('{"external_shop_id": "externalShopId", "external_review_id": "externalReviewId", "external_business_id": "externalBusinessId", "source": "source"}');

CREATE TRIGGER keep_history
  AFTER UPDATE ON public.reviews
  FOR EACH ROW
  EXECUTE FUNCTION
    private.keep_review_history('{"created_at": "createdAt", "rating": "rating", "author_name": "authorName", "title": "title", "content": "content", "owner_reply": "ownerReply", "owner_replied_at": "ownerRepliedAt"}');

CREATE POLICY "Members and staff read an organization's review history" ON "public"."review_history"
  FOR SELECT
  TO "authenticated"
  USING (((organization_id = ANY (( SELECT private.my_organizations() AS my_organizations)::uuid[])) OR ( SELECT private.is_staff() AS is_staff)));

COMMENT ON COLUMN "public"."platforms"."reply_max_length" IS 'The most characters that it takes in a reply, if it has a limit.';

COMMENT ON COLUMN "public"."replies"."replaces" IS 'The reply on the platform that the member chose to overwrite or delete.';

COMMENT ON COLUMN "public"."replies"."review_in_doubt" IS 'Since it was written, the review has changed so much that it may be another.';

COMMENT ON COLUMN "public"."replies"."sent_contents" IS 'Every text that a worker was given, by which a fetched reply is known as ours.';

COMMENT ON COLUMN "public"."review_history"."field" IS 'As the API names it. "reply" is what a member had asked for.';

COMMENT ON COLUMN "public"."reviews"."created_at" IS 'When it was first written on the platform.';

COMMENT ON COLUMN "public"."reviews"."edited_at" IS 'When its author last changed it, or failing that when the change was fetched.';

COMMENT ON COLUMN "public"."shops"."platform_review_count" IS 'The total that the platform showed at platform_counted_at.';

COMMENT ON FUNCTION "private"."find_reviews"(uuid, text, uuid, uuid, numeric, numeric, public.review_type, public.reply_state, text, timestamp with time zone, timestamp
  with time zone, timestamp with time zone, uuid, integer, boolean) IS 'The ids of a page of one organization''s reviews; of everyone''s, for staff and the secret key, if none is given.';

COMMENT ON FUNCTION "private"."first_date"(timestamp with time zone, timestamp with time zone, boolean) IS 'Which of two dates to keep for a review or a reply. A day never replaces a time on that day.';

COMMENT ON FUNCTION "private"."insert_reviews"(private.fetched_review[]) IS 'Adds reviews that are not stored yet from their first fetches, and counts them. The caller has locked their shops.';

COMMENT ON FUNCTION "private"."is_bare_day"(timestamp with time zone) IS 'Whether a date came with no time of day.';

COMMENT ON FUNCTION "private"."is_foreign_reply"(public.replies, text) IS 'Whether the platform shows a reply that was not sent from here, and that no member chose to replace.';

COMMENT ON FUNCTION "private"."is_made_up_id"(text) IS 'Whether an importer made this id from the content, for a file that had none.';

COMMENT ON FUNCTION "private"."is_rewritten"(public.reviews, public.reviews) IS 'Whether its author changed a review. A field that is only filled in or cleared is the scraper''s doing.';

COMMENT ON FUNCTION "private"."keep_review_history"() IS 'Keeps what an update overwrote. Its argument maps each column to keep to its field.';

COMMENT ON FUNCTION "private"."match_reviews"(private.fetched_review[]) IS 'Finds the stored reviews that a batch has under other ids, and gives each pair one id.';

COMMENT ON FUNCTION "private"."merge_fetch"(public.reviews, private.fetched_review) IS 'A review with a fetch laid over it. First dates are kept, and a guess never replaces an exact date.';

COMMENT ON FUNCTION "private"."missing_review_readings"(timestamp with time zone) IS 'Each shop that lacks more of its platform''s reviews than it lately did.';

COMMENT ON FUNCTION "private"."missing_reviews"(public.shops) IS 'How many more reviews the platform counts than are stored. Null if no scraper has sent its count.';

COMMENT ON FUNCTION "private"."named_author"(text) IS 'An author''s name for comparing. Null for the names that platforms give to everyone who has none.';

COMMENT ON FUNCTION "private"."reconcile_reply"(public.reviews, public.reply_state, boolean, boolean) IS 'Brings the queue into line with a fetch that found another reply, or perhaps another review.';

COMMENT ON FUNCTION "private"."record_shop_gaps"(private.fetched_review[]) IS 'Stores the platform''s newest count of each of a batch''s shops, and the gap once its reviews are in.';

COMMENT ON FUNCTION "private"."report_reply_failure"(uuid, text, text, boolean, integer) IS 'Records a failed attempt. A passing error is tried again later, and any other stops the reply.';

COMMENT ON FUNCTION "private"."report_reply_success"(uuid) IS 'Records that the platform now shows what the lease asked for. An edit made meanwhile is queued.';

COMMENT ON FUNCTION "private"."request_reply"(uuid, text, uuid, text, boolean) IS 'Sets what the platform should show: this content, or with null no reply.';

COMMENT ON FUNCTION "private"."review_fingerprint"(uuid, text, text) IS 'Finds a review without its id. Null where many people could have written the same.';

COMMENT ON FUNCTION "private"."review_likeness"(public.reviews, jsonb, boolean) IS 'Whether a fetch is of the review that is stored under its id. UNSURE could be an edit or someone else''s review.';

COMMENT ON FUNCTION "private"."same_words"(text, text) IS 'Whether two texts differ only as pages and exports make them: in markup, spacing or punctuation, or by being cut short.';

COMMENT ON FUNCTION "private"."schedule_reply"(uuid, timestamp with time zone) IS 'Ends any lease, and queues the reply unless the platform already shows it, or shows someone else''s. With no due time, gives up.';

COMMENT ON FUNCTION "private"."trusted_fields"(public.reviews, public.review_metadata, private.fetched_review) IS 'The fields of a fetch that are not known to be out of date. Null if none is left.';

COMMENT ON FUNCTION "private"."update_review"(uuid, private.fetched_review[]) IS 'Merges the fetches of one locked review in order. Gives the indexes of those that are of another review.';

COMMENT ON FUNCTION "private"."update_reviews"(private.fetched_review[]) IS 'Applies fetches to the reviews that are already stored, and counts those that changed.';

COMMENT ON FUNCTION "public"."add_platform"(text, text, integer) IS 'Adds a platform, or returns the one that is already there. A limit on replies is set on either, and 0 lifts it. For the secret key.';

COMMENT ON FUNCTION "public"."list_reviews"(uuid, text, uuid, uuid, numeric, numeric, public.review_type, public.reply_state, text, timestamp with time zone, timestamp
  with time zone, timestamp with time zone, uuid, integer, boolean) IS 'A page of reviews, newest first. The next page starts before the last time and id.';

COMMENT ON FUNCTION "public"."list_shops"(uuid, text, uuid, timestamp with time zone, timestamp with time zone, timestamp
  with time zone, uuid, integer) IS 'A page of shops, newest first, with the figures of the reviews written in the range.';

COMMENT ON FUNCTION "public"."withdraw_reply"(uuid, boolean) IS 'Cancels a reply that has not left yet, or has it deleted from the platform. With force, also one that the owner has since written there.';

COMMENT ON FUNCTION "public"."write_reply"(uuid, text, uuid, text) IS 'Writes or edits a review''s reply, or tries a failed one again. It is posted through the account that collected the review, unless another is given. replaces is the reply that the writer saw, or '''' for none; by default, the one now stored.';

COMMENT ON TABLE "private"."shop_gaps" IS 'Each change in how many of a shop''s reviews the platform counts and we lack. Alerts learn the usual gap from it.';

COMMENT ON TABLE "public"."review_history" IS 'Each value of a review or its reply that was overwritten or cleared. Triggers write it, so no change can skip it.';

COMMENT ON VIEW "public"."review_details" IS 'A review with its shop, its metadata and the reply that was written here, if any.';

REVOKE ALL
  ON FUNCTION "private"."find_reviews"(uuid, text, uuid, uuid, numeric, numeric, public.review_type, public.reply_state, text, timestamp WITH time zone, timestamp
    WITH time zone, timestamp WITH time zone, uuid, integer, boolean)
  FROM PUBLIC;

GRANT EXECUTE
  ON FUNCTION "private"."find_reviews"(uuid, text, uuid, uuid, numeric, numeric, public.review_type, public.reply_state, text, timestamp WITH time zone, timestamp
    WITH time zone, timestamp WITH time zone, uuid, integer, boolean)
  TO "authenticated", "service_role";

REVOKE ALL ON FUNCTION "private"."first_date"(timestamp WITH time zone, timestamp WITH time zone, boolean) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."is_bare_day"(timestamp WITH time zone) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."is_foreign_reply"(public.replies, text) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."is_made_up_id"(text) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."is_rewritten"(public.reviews, public.reviews) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."keep_review_history"() FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."match_reviews"(private.fetched_review[]) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."merge_fetch"(public.reviews, private.fetched_review) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."missing_review_readings"(timestamp WITH time zone) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."missing_review_readings"(timestamp WITH time zone) TO "service_role";

REVOKE ALL ON FUNCTION "private"."missing_reviews"(public.shops) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."missing_reviews"(public.shops) TO "authenticated", "service_role";

REVOKE ALL ON FUNCTION "private"."named_author"(text) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."reconcile_reply"(public.reviews, public.reply_state, boolean, boolean) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."record_shop_gaps"(private.fetched_review[]) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."report_reply_failure"(uuid, text, text, boolean, integer) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."report_reply_failure"(uuid, text, text, boolean, integer) TO "service_role";

REVOKE ALL ON FUNCTION "private"."report_reply_success"(uuid) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."report_reply_success"(uuid) TO "service_role";

REVOKE ALL ON FUNCTION "private"."request_reply"(uuid, text, uuid, text, boolean) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."request_reply"(uuid, text, uuid, text, boolean) TO "authenticated", "service_role";

REVOKE ALL ON FUNCTION "private"."review_fingerprint"(uuid, text, text) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."review_likeness"(public.reviews, jsonb, boolean) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."same_words"(text, text) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."trusted_fields"(public.reviews, public.review_metadata, private.fetched_review) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."update_review"(uuid, private.fetched_review[]) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."update_reviews"(private.fetched_review[]) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "public"."add_platform"(text, text, integer) TO "service_role";

GRANT EXECUTE
  ON FUNCTION "public"."list_reviews"(uuid, text, uuid, uuid, numeric, numeric, public.review_type, public.reply_state, text, timestamp WITH time zone, timestamp
    WITH time zone, timestamp WITH time zone, uuid, integer, boolean)
  TO "authenticated", "service_role";

GRANT EXECUTE
  ON FUNCTION "public"."list_shops"(uuid, text, uuid, timestamp WITH time zone, timestamp WITH time zone, timestamp WITH time zone, uuid, integer)
  TO "authenticated", "service_role";

GRANT EXECUTE ON FUNCTION "public"."withdraw_reply"(uuid, boolean) TO "authenticated", "service_role";

GRANT EXECUTE ON FUNCTION "public"."write_reply"(uuid, text, uuid, text) TO "authenticated", "service_role";

REVOKE ALL ON SEQUENCE "public"."review_history_id_seq" FROM "postgres";

GRANT SELECT, UPDATE, USAGE ON SEQUENCE "public"."review_history_id_seq" TO "postgres";

GRANT SELECT ON TABLE "private"."shop_gaps" TO "service_role";

REVOKE ALL ("reply_max_length") ON TABLE "public"."platforms" FROM "service_role";

GRANT UPDATE ("reply_max_length") ON TABLE "public"."platforms" TO "service_role";

REVOKE ALL ON TABLE "public"."review_history" FROM "authenticated";

GRANT SELECT ON TABLE "public"."review_history" TO "authenticated";

REVOKE ALL ON TABLE "public"."review_history" FROM "postgres";

GRANT DELETE, INSERT, MAINTAIN, REFERENCES, SELECT, TRIGGER, TRUNCATE, UPDATE ON TABLE "public"."review_history" TO "postgres";

REVOKE ALL ON TABLE "public"."review_history" FROM "service_role";

GRANT SELECT ON TABLE "public"."review_history" TO "service_role";

REVOKE ALL ON TABLE "public"."review_details" FROM "authenticated";

GRANT SELECT ON TABLE "public"."review_details" TO "authenticated";

REVOKE ALL ON TABLE "public"."review_details" FROM "postgres";

GRANT DELETE, INSERT, MAINTAIN, REFERENCES, SELECT, TRIGGER, TRUNCATE, UPDATE ON TABLE "public"."review_details" TO "postgres";

REVOKE ALL ON TABLE "public"."review_details" FROM "service_role";

GRANT SELECT ON TABLE "public"."review_details" TO "service_role";

CREATE INDEX reviews_fingerprint_idx ON public.reviews USING btree (private.review_fingerprint(shop_id, author_name, content));

insert into private.settings (name, value, description) values
  ('reply_grace_minutes', '1440', 'For this long after a worker changes a reply, a fetch that still shows the old state is not believed.'),
  ('alert_missing_reviews', '3', 'ReviewsMissing opens when a shop lacks this many more reviews than usual, and at least a tenth more. 0 turns it off.'),
  ('alert_missing_reviews_days', '7', 'ReviewsMissing: a shop''s usual gap is its smallest in this many days.');

-- A reply on the platform may be overwritten only if it was there when the member wrote, or if a worker put it there.
update public.replies q
set replaces = case when r.updated_at <= q.updated_at then r.owner_reply end,
  sent_contents = array_remove(array[
    q.leased_content,
    case when q.possibly_posted or q.content = r.owner_reply then q.content end,
    case when r.updated_at <= m.reply_changed_at then r.owner_reply end
  ], null)
from public.reviews r
join public.review_metadata m on m.review_id = r.id
where r.id = q.review_id;
