-- APPROVED-DESTRUCTIVE: log_rollups becomes a view, once its rows are copied to folded_rollups. The functions that are dropped are private, and are replaced.

-- Its lock makes batches in flight end first, so that the counts below miss none.
ALTER TABLE private.log_rollups RENAME TO earlier_rollups;

SET local check_function_bodies = off;

DROP FUNCTION "private"."add_to_rollups"(private.earlier_rollups[]);

DROP FUNCTION "private"."ingest_logs"(private.log_entry[], uuid);

DROP FUNCTION "private"."insert_logs"(private.log_entry[]);

DROP FUNCTION "private"."prune_rollups"(integer);

DROP FUNCTION "private"."rollups_of"(private.stored_log[]);

CREATE TABLE "private"."folded_rollups" (
  "dimension"       private.rollup_dimension NOT NULL,
  "grain"           interval                 NOT NULL,
  "starts_at"       timestamp with time zone NOT NULL,
  "platform"        text                     NOT NULL,
  "operation_type"  text                     NOT NULL,
  "value"           text                     NOT NULL,
  "total"           bigint                   NOT NULL,
  "failed"          bigint                   NOT NULL,
  "retries"         bigint                   NOT NULL,
  "timed"           bigint                   NOT NULL,
  "duration_sum_ms" bigint                   NOT NULL,
  "sketch"          numeric                  NOT NULL,
  "counted_runs"    bigint                   NOT NULL DEFAULT 0,
  "empty_runs"      bigint                   NOT NULL DEFAULT 0,
  "item_count"      bigint                   NOT NULL DEFAULT 0,
  "retried"         bigint                   NOT NULL DEFAULT 0,
  "owner"           uuid                     NOT NULL,
  CONSTRAINT "folded_rollups_pkey" PRIMARY KEY (OWNER, dimension, grain, starts_at, platform, operation_type, VALUE)
);

ALTER TABLE "private"."folded_rollups"
  ENABLE ROW LEVEL SECURITY;

ALTER TABLE "private"."folded_rollups"
  SET (toast_tuple_target=3000);

CREATE TABLE "private"."organization_days" (
  "organization_id" uuid                     NOT NULL,
  "starts_at"       timestamp with time zone NOT NULL,
  "entries"         bigint                   NOT NULL,
  "earned_grain"    interval                 GENERATED ALWAYS AS (
CASE
    WHEN (entries >= 30000) THEN '00:10:00'::interval
    WHEN (entries >= 8000) THEN '01:00:00'::interval
    WHEN (entries >= 2000) THEN '1 day'::interval
    ELSE NULL::interval
END) STORED,
  "finest_grain"    interval,
  "has_lost_rows"   boolean                  NOT NULL DEFAULT false,
  CONSTRAINT "organization_days_pkey" PRIMARY KEY (organization_id, starts_at)
);

ALTER TABLE "private"."organization_days"
  ENABLE ROW LEVEL SECURITY;

ALTER TABLE "private"."organization_days"
  SET (fillfactor=70);

CREATE TABLE "private"."unfolded_logs" (
  "id"        bigint                   GENERATED ALWAYS AS IDENTITY NOT NULL,
  "owner"     uuid                     NOT NULL,
  "queued_at" timestamp with time zone NOT NULL DEFAULT clock_timestamp(),
  "period"    tstzrange                NOT NULL,
  "work"      integer                  NOT NULL,
  "entries"   private.stored_log[]     NOT NULL,
  CONSTRAINT "unfolded_logs_pkey" PRIMARY KEY (id)
);

ALTER TABLE "private"."unfolded_logs"
  ENABLE ROW LEVEL SECURITY;

CREATE TYPE "private"."ingest_result" AS (
  "accepted"   integer,
  "duplicates" integer,
  "rejected"   jsonb,
  "is_put_off" boolean
);

CREATE TYPE "private"."rollup_level" AS (
  "dimension" private.rollup_dimension,
  "grain"     interval
);

CREATE OR REPLACE FUNCTION private.accepted_times()
  RETURNS tstzrange
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  AS $function$
begin
  return tstzrange(now() - make_interval(days => private.setting('archive_retention_days')::integer), now() + interval '1 day', '[]');
end
$function$;

CREATE OR REPLACE FUNCTION private.add_to_rollups (
  additions private.folded_rollups[]
)
  RETURNS void
  LANGUAGE plpgsql
  SET search_path TO ''
  SET plan_cache_mode TO 'force_custom_plan'
  SET enable_nestloop TO 'off'
  AS $function$
declare
  value_limit constant integer := private.setting('rollup_values_per_period');
begin
  with named as materialized (
    -- Callers name the proxies, error types and fields, so these could grow a period without end.
    select a.owner, a.dimension, a.grain, a.starts_at, a.value, sum(a.total) as total
    from unnest(additions) a
    where a.grain <> '0' and a.value not in ('', '(other)')
    group by 1, 2, 3, 4, 5
  ),
  periods as materialized (
    select p.*, array(
      select distinct r.value from private.folded_rollups r
      where (r.owner, r.dimension, r.grain, r.starts_at) = (p.owner, p.dimension, p.grain, p.starts_at) and r.value <> ''
    ) as known
    from (select distinct n.owner, n.dimension, n.grain, n.starts_at from named n) p
  ),
  newcomers as (
    -- The busiest take the places that are left.
    select owner, dimension, grain, starts_at, n.value, cardinality(p.known) + row_number() over (
      partition by owner, dimension, grain, starts_at order by n.total desc, n.value collate "C"
    ) as place
    from named n
    join periods p using (owner, dimension, grain, starts_at)
    where n.value <> all (p.known)
  )
  insert into private.folded_rollups as r
  select
    dimension, grain, starts_at, a.platform, a.operation_type, case when n.place > value_limit then '(other)' else value end,
    sum(a.total), sum(a.failed), sum(a.retries), sum(a.timed), sum(a.duration_sum_ms), sum(a.sketch),
    sum(a.counted_runs), sum(a.empty_runs), sum(a.item_count), sum(a.retried), owner
  from unnest(additions) a
  left join newcomers n using (owner, dimension, grain, starts_at, value)
  group by 1, 2, 3, 4, 5, 6, owner
  on conflict on constraint folded_rollups_pkey do update set
    total = r.total + excluded.total,
    failed = r.failed + excluded.failed,
    retries = r.retries + excluded.retries,
    timed = r.timed + excluded.timed,
    duration_sum_ms = r.duration_sum_ms + excluded.duration_sum_ms,
    sketch = r.sketch + excluded.sketch,
    retried = r.retried + excluded.retried,
    counted_runs = r.counted_runs + excluded.counted_runs,
    item_count = r.item_count + excluded.item_count,
    empty_runs = r.empty_runs + excluded.empty_runs;
end
$function$;

CREATE OR REPLACE FUNCTION private.admit_tenant_keys (
  key_hashes      bytea[],
  lock_timeout_ms integer
)
  RETURNS TABLE (
    key_id              uuid,
    organization_id     uuid,
    refusal             text,
    retry_after_seconds integer,
    is_put_off          boolean
  )
  LANGUAGE plpgsql
  SECURITY DEFINER
  SET search_path TO ''
  SET plan_cache_mode TO 'force_generic_plan'
  SET lock_timeout TO '0'
  AS $function$
declare
  leaving uuid[];
begin
  perform set_config('lock_timeout', lock_timeout_ms::text, true);
  leaving := private.hold_organizations(
    array(select distinct k.organization_id from private.tenant_keys k where k.key_hash = any (key_hashes)), wait => false
  );
  return query
  with requests as materialized (
    -- In the order in which batches charge keys, so that neither deadlocks.
    select h.place, k.key_hash, coalesce(k.organization_id = any (leaving), false) as is_put_off
    from unnest(key_hashes) with ordinality h (key_hash, place)
    left join private.tenant_keys k on k.key_hash = h.key_hash
    order by k.id, h.place
  )
  select a.*, r.is_put_off
  from requests r
  left join lateral private.admit_tenant_key(case when not r.is_put_off then r.key_hash end) a on true
  order by r.place;
exception when lock_not_available then
  return query select null::uuid, null::uuid, null::text, null::integer, true from unnest(key_hashes);
end
$function$;

CREATE OR REPLACE FUNCTION private.drop_status_twins (
  stored private.stored_log[]
)
  RETURNS private.stored_log[]
  LANGUAGE plpgsql
  SET search_path TO ''
  SET plan_cache_mode TO 'force_custom_plan'
  SET enable_seqscan TO 'off'
  AS $function$
declare
  oldest timestamptz := stored[1].created_at;
  newest timestamptz := stored[cardinality(stored)].created_at;
  failures uuid[];
  twins private.stored_log[];
  twin private.stored_log;
begin
  -- Live traffic spans seconds, which hold few failures. Reading those beats a search for each success.
  failures := array(
    select l.id from public.operation_logs l
    where l.status = 'FAILED' and l.created_at between oldest and newest
    limit 2 * cardinality(stored)
  );
  twins := array(
    select s from unnest(stored) s
    where (s.status = 'FAILED' or cardinality(failures) = 2 * cardinality(stored) or s.id in (select unnest(failures)))
      and exists (
        select from public.operation_logs l
        where (l.created_at, l.id) = (s.created_at, s.id) and l.created_at between oldest and newest
          and l.status = case s.status when 'FAILED' then 'SUCCESS' else 'FAILED' end::public.operation_status
        offset 0 -- a probe per row, whatever the statistics say of a range this new
      )
  );
  if twins = '{}' then
    return stored;
  end if;

  foreach twin in array twins loop
    delete from public.operation_logs l where (l.created_at, l.id, l.status) = (twin.created_at, twin.id, twin.status);
  end loop;
  return array(select * from (select s from unnest(stored) s except select t from unnest(twins) t) kept order by 1);
end
$function$;

CREATE OR REPLACE FUNCTION private.expire_proxy_rollups (
  max_rows integer
)
  RETURNS integer
  LANGUAGE plpgsql
  SET search_path TO ''
  SET "TimeZone" TO 'UTC'
  AS $function$
declare
  value_limit constant integer := private.setting('rollup_values_per_period');
  forgotten_before constant timestamptz := now() - make_interval(days => private.setting('archive_retention_days')::integer + 1);
  day record;
  expired private.folded_rollups[];
  expired_rows integer := 0;
begin
  for day in
    select r.owner, r.starts_at, array_agg(r.value) filter (where r.total < 100 or r.starts_at < forgotten_before) as proxies
    from (
      select r.owner, r.starts_at, r.value, sum(r.total) as total
      from private.folded_rollups r
      where r.dimension = 'proxy' and r.grain = '1 day' and r.starts_at < now() - interval '41 days' and r.value not in ('', '(other)')
      group by 1, 2, 3
    ) r
    group by 1, 2
    having r.starts_at < forgotten_before or count(*) >= value_limit and min(r.total) < 100
  loop
    -- An hour may name proxies that its day had no place for.
    with deleted as (
      delete from private.folded_rollups r
      where (r.owner, r.dimension) = (day.owner, 'proxy') and r.grain in ('1 hour', '1 day')
        and r.starts_at >= day.starts_at and r.starts_at < day.starts_at + interval '1 day' and r.value not in ('', '(other)')
        and (r.value = any (day.proxies) or not exists (
          select from private.folded_rollups d
          where (d.owner, d.dimension, d.grain, d.starts_at, d.platform, d.operation_type, d.value)
            = (r.owner, r.dimension, '1 day', day.starts_at, r.platform, '', r.value)
        ))
      returning r
    )
    select array_agg(jsonb_populate_record(d.r, '{"value": "(other)"}')) into expired from deleted d;
    perform private.add_to_rollups(expired);
    expired_rows := expired_rows + cardinality(expired);
    exit when expired_rows >= max_rows;
  end loop;
  return expired_rows;
end
$function$;

CREATE OR REPLACE FUNCTION private.fold_organization (
  organization uuid
)
  RETURNS void
  LANGUAGE plpgsql
  SET search_path TO ''
  SET plan_cache_mode TO 'force_generic_plan'
  AS $function$
declare
  additions private.folded_rollups[];
begin
  with taken as (delete from private.unfolded_logs u where u.owner = organization returning u.entries),
  days as (
    select date_bin('1 day', (s).created_at, '2000-01-01Z') as starts_at, array_agg(s) as entries
    from (select unnest(t.entries) from taken t) entry (s)
    group by 1
  )
  select array_agg(r) into additions
  from days
  join private.organization_days d on (d.organization_id, d.starts_at) = (organization, days.starts_at)
  cross join private.rollups_of(organization, days.entries, private.rollup_levels(d.finest_grain, '1 day')) r;

  if additions is not null then
    perform private.add_to_rollups(additions);
  end if;
end
$function$;

CREATE OR REPLACE FUNCTION private.fold_rollups (
  organization_work integer DEFAULT 0
)
  RETURNS boolean
  LANGUAGE plpgsql
  SECURITY DEFINER
  SET search_path TO ''
  SET plan_cache_mode TO 'force_generic_plan'
  SET work_mem TO '64MB'
  SET jit TO 'off'
  AS $function$
declare
  fleet constant uuid := private.whole_fleet();
  stored private.stored_log[];
  busy uuid[];
  due record;
  -- What is done for organizations at once. The rest is read from its rows or its queue until a later fold.
  budget bigint := 20000;
  spent bigint;
  is_done boolean := true;
begin
  perform private.lock_folding(wait => true);

  -- Newest first, so that a batch which is much work folds its own entries.
  with taken as (
    delete from private.unfolded_logs u
    where u.id = any (array(
      select w.id
      from (select q.id, sum(q.work) over (order by q.id desc) - q.work as before from private.unfolded_logs q where q.owner = fleet) w
      where w.before < 50000
    ))
    returning u.entries
  )
  select array(select unnest(t.entries) from taken t) into stored;

  if stored <> '{}' then
    perform private.add_to_rollups(array(select r from private.rollups_of(fleet, stored, private.rollup_levels()) r));

    with counted as (
      insert into private.organization_days as d (organization_id, starts_at, entries)
      select (s).organization_id, date_bin('1 day', (s).created_at, '2000-01-01Z'), count(*)
      from (select unnest(stored)) entry (s)
      group by 1, 2
      on conflict on constraint organization_days_pkey do update set entries = d.entries + excluded.entries
      returning d.*
    )
    select array_agg(distinct c.organization_id) into busy from counted c where c.finest_grain is not null;
  end if;

  -- Busy organizations' shares queue again, until each has enough to be worth the rows that it writes.
  if busy is not null then
    perform private.queue_for_folding(share.organization_id, share.entries)
    from (
      select (s).organization_id, date_bin('1 day', (s).created_at, '2000-01-01Z') as starts_at, array_agg(s) as entries
      from (select unnest(stored)) entry (s)
      group by 1, 2
    ) share
    where (
      select d.finest_grain is not null from private.organization_days d
      where (d.organization_id, d.starts_at) = (share.organization_id, share.starts_at)
    );
  end if;

  for due in
    select u.owner, sum(u.work + 20) as work from private.unfolded_logs u
    where u.owner <> fleet
    group by u.owner
    having sum(u.work + 20) >= organization_work
    order by 2 desc
  loop
    is_done := budget > 0;
    exit when not is_done;
    perform private.fold_organization(due.owner);
    budget := budget - due.work - 2000;
  end loop;

  loop
    spent := private.roll_up_busy_day();
    budget := budget - spent - 2000;
    exit when spent = 0 or budget <= 0;
  end loop;
  return is_done and spent = 0 and not exists (
    select from private.unfolded_logs u where u.owner = fleet and u.queued_at < now()
  );
end
$function$;

CREATE OR REPLACE FUNCTION private.fold_when_due (
  own_work integer
)
  RETURNS void
  LANGUAGE plpgsql
  SET search_path TO ''
  AS $function$
declare
  enough constant integer := 12000;
begin
  -- A batch's own work counts twice, so that large batches pay for folds sooner than small ones.
  if (
    select sum(u.work) + own_work >= enough or count(*) >= 500 or min(u.queued_at) < clock_timestamp() - interval '10 seconds'
    from private.unfolded_logs u
    where u.owner = private.whole_fleet()
  ) then
    -- A batch that is too much work to leave to another sender waits for its turn. No other does.
    if private.lock_folding(wait => own_work >= enough) then
      perform private.fold_rollups(organization_work => 3000);
    end if;
  end if;
end
$function$;

CREATE OR REPLACE FUNCTION private.hold_organizations (
  organizations uuid[],
  wait          boolean
)
  RETURNS uuid[]
  LANGUAGE plpgsql
  SET search_path TO ''
  SET plan_cache_mode TO 'force_generic_plan'
  SET enable_seqscan TO 'off'
  AS $function$
declare
  held uuid[];
begin
  if wait then
    perform from public.organizations o where o.id = any (organizations) for key share;
    return '{}';
  end if;
  held := array(select o.id from public.organizations o where o.id = any (organizations) for key share skip locked);
  if cardinality(held) = cardinality(organizations) then
    return '{}';
  end if;
  return array(select o.id from public.organizations o where o.id = any (organizations) except select unnest(held));
end
$function$;

CREATE OR REPLACE FUNCTION private.ingest_logs (
  entries           private.log_entry[],
  only_organization uuid                DEFAULT NULL::uuid,
  OUT               accepted integer,
  OUT               duplicates integer,
  OUT               rejected jsonb
)
  RETURNS record
  LANGUAGE sql
  SECURITY DEFINER
  SET search_path TO ''
  AS $function$
  select r.accepted, r.duplicates, (select coalesce(jsonb_agg(e order by e -> 'index'), '[]') from jsonb_array_elements(r.rejected) e)
  from private.store_requests(entries, '{-2147483648}', array[only_organization], wait => true) r
$function$;

CREATE OR REPLACE FUNCTION private.ingest_requests (
  entries            private.log_entry[],
  first_indexes      integer[],
  only_organizations uuid[],
  key_ids            uuid[],
  lock_timeout_ms    integer
)
  RETURNS SETOF private.ingest_result
  LANGUAGE plpgsql
  SECURITY DEFINER
  SET search_path TO ''
  SET plan_cache_mode TO 'force_generic_plan'
  SET lock_timeout TO '0'
  AS $function$
declare
  results private.ingest_result[];
begin
  perform set_config('lock_timeout', lock_timeout_ms::text, true);
  results := array(select r from private.store_requests(entries, first_indexes, only_organizations, wait => false) r);
  perform private.charge_tenant_key(used.key_id, used.items)
  from (
    select key_ids[n], sum(results[n].accepted)::integer
    from generate_subscripts(key_ids, 1) n
    where key_ids[n] is not null and results[n].accepted > 0
    group by 1
    order by 1
  ) used (key_id, items);
  return query select * from unnest(results);
exception when lock_not_available then
  return query select 0, 0, '[]'::jsonb, true from unnest(first_indexes);
end
$function$;

CREATE OR REPLACE FUNCTION private.insert_logs (
  entries       private.log_entry[],
  accounts      uuid[],
  organizations uuid[],
  platforms     text[]
)
  RETURNS private.stored_log[]
  LANGUAGE plpgsql
  SET search_path TO ''
  AS $function$
declare
  -- In key order, so that batches which share entries wait for each other and never deadlock.
  statement constant text := $insert$
    with inserted as (
      insert into public.operation_logs (
        created_at, id, status, organization_id, account_id, execution_time_ms, retry_count, auth_type_detected,
        session_refreshed, platform, operation_type, proxy_used, error_type, error_code, error_message,
        resource_id, user_agent, screenshot_path, request_payload, response_summary, tags, item_count, empty_fields,
        will_retry
      )
      select distinct on (e.created_at, e.id)
        e.created_at, e.id, e.status, a.organization_id, a.id, e.execution_time_ms, coalesce(e.retry_count, 0),
        e.auth_type_detected, coalesce(e.session_refreshed, false), a.platform, e.operation_type, e.proxy_used,
        e.error_type, e.error_code, e.error_message, e.resource_id, e.user_agent, e.screenshot_path,
        e.request_payload, e.response_summary, e.tags, e.item_count, e.empty_fields, coalesce(e.will_retry, false)
      from (select unnest($1), unnest($2), unnest($3), unnest($4)) a (entry, id, organization_id, platform),
        lateral (select (a.entry).*) e
      where a.id is not null
      order by e.created_at, e.id, e.index
      %s
      returning row(
        created_at, id, status, organization_id, account_id, execution_time_ms, retry_count, auth_type_detected,
        platform, operation_type, proxy_used, error_type, empty_fields, item_count, will_retry
      )::private.stored_log as log
    )
    select array(select log from inserted)
  $insert$;
  stored private.stored_log[];
begin
  -- "On conflict" searches the key twice for every row, and most batches hold no duplicate.
  begin
    execute format(statement, '') into stored using entries, accounts, organizations, platforms;
  exception when unique_violation then
    execute format(statement, 'on conflict do nothing') into stored using entries, accounts, organizations, platforms;
  end;
  return stored;
end
$function$;

CREATE OR REPLACE FUNCTION private.judge_entries (
  INOUT              entries private.log_entry[],
  doubtful           integer[],
  first_indexes      integer[],
  only_organizations uuid[],
  OUT                rejected jsonb
)
  RETURNS record
  LANGUAGE plpgsql
  SET search_path TO ''
  SET plan_cache_mode TO 'force_generic_plan'
  AS $function$
declare
  sender record;
  judged private.log_entry[];
  refused jsonb;
  over_limit jsonb;
  kept private.log_entry[] := array(select e from unnest(entries) e where e.index not in (select unnest(doubtful)));
begin
  rejected := '[]';
  for sender in
    select only_organizations[width_bucket(e.index, first_indexes)] as organization_id, array_agg(e) as entries
    from unnest(entries) e
    where e.index in (select unnest(doubtful)) is true
    group by 1
    order by 1
  loop
    select coalesce(jsonb_agg(r), '[]') into refused from private.reject_logs(sender.entries, sender.organization_id) r;
    judged := array(
      select e from unnest(sender.entries) e
      where e.index not in (select r.index from jsonb_to_recordset(refused) r (index integer))
    );

    -- After the checks, so that an entry which is refused registers nothing.
    if exists (select from unnest(judged) e where e.account_id is null) then
      select r.resolved, r.rejected into judged, over_limit from private.resolve_accounts(judged, sender.organization_id) r;
      refused := refused || over_limit;
    end if;
    kept := kept || judged;
    rejected := rejected || refused;
  end loop;
  entries := kept;
end
$function$;

CREATE OR REPLACE FUNCTION private.lock_folding (
  wait boolean
)
  RETURNS boolean
  LANGUAGE plpgsql
  SET search_path TO ''
  AS $function$
declare
  key constant bigint := hashtextextended('reviewops.fold_rollups', 0);
begin
  if wait then
    perform pg_advisory_xact_lock(key);
  end if;
  return pg_try_advisory_xact_lock(key);
end
$function$;

CREATE OR REPLACE FUNCTION private.log_summaries (
  dimension       private.rollup_dimension,
  range_from      timestamp with time zone,
  range_to        timestamp with time zone,
  organization_id uuid,
  platform        text,
  step            interval                 DEFAULT NULL::interval,
  tags            jsonb                    DEFAULT NULL::jsonb
)
  RETURNS SETOF private.log_summary
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  SET work_mem TO '64MB'
  AS $function$
#variable_conflict use_variable
declare
  organizations uuid[] := private.visible_organizations(organization_id);
  owner uuid;
  rolled_up record;
  span tstzrange;
begin
  select r.range_from, r.range_to into range_from, range_to
  from public.report_range(range_from, range_to, organization_id, tags) r;

  if tags is not null then
    return query
    select * from private.summarize_logs(dimension, range_from, range_to, organizations, platform, step, tags => tags);
    return;
  end if;

  -- The fleet, or each organization: rollups for the periods that have them, and rows for the rest.
  foreach owner in array coalesce(organizations, array[private.whole_fleet()]) loop
    rolled_up := private.read_rollups(owner, dimension, range_from, range_to, platform, step);
    return query select * from unnest(rolled_up.summaries);
    for span in select unnest(tstzmultirange(tstzrange(range_from, range_to)) - rolled_up.covered) loop
      return query select * from private.summarize_logs(
        dimension, lower(span), upper(span), case when organizations is not null then array[owner] end, platform, step
      );
    end loop;
    continue when organizations is null;

    -- An organization's quiet days were summarized as their rows left.
    return query
    select s.*
    from private.organization_rollups r
    join private.archived_periods() p on p.status = r.status and p.period @> r.starts_at
    cross join unnest(r.summaries) s
    where r.organization_id = owner and r.dimension = dimension
      and r.starts_at >= range_from and r.starts_at < range_to and not rolled_up.covered @> r.starts_at
      and (platform is null or s.platform = platform);
  end loop;
end
$function$;

CREATE OR REPLACE FUNCTION private.match_accounts (
  entries            private.log_entry[],
  first_indexes      integer[],
  only_organizations uuid[],
  OUT                accounts uuid[],
  OUT                organizations uuid[],
  OUT                platforms text[],
  OUT                doubtful integer[],
  OUT                involved uuid[],
  OUT                months date[]
)
  RETURNS record
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  SET plan_cache_mode TO 'force_generic_plan'
  SET enable_seqscan TO 'off'
  SET "TimeZone" TO 'UTC'
  AS $function$
declare
  no_login constant text := private.no_login();
  operation_types constant text[] := array(select t.id from public.operation_types t);
  accepted constant tstzrange := private.accepted_times();
  own_keys constant text[] := array(
    select k.organization_id || k.prefix from private.tenant_keys k where k.organization_id = any (only_organizations)
  );
  oldest timestamptz;
  newest timestamptz;
begin
  select
    array_agg(m.id), array_agg(m.organization_id), array_agg(m.platform),
    array_agg(m.index) filter (where m.id is null), min(m.created_at), max(m.created_at)
  into accounts, organizations, platforms, doubtful, oldest, newest
  from (
    select
      e.index, a.id, a.platform, coalesce(a.organization_id, sender.organization_id, e.organization_id) as organization_id,
      case when a.id is not null then e.created_at end as created_at
    from unnest(entries) e
    cross join lateral (select only_organizations[width_bucket(e.index, first_indexes)]) sender (organization_id)
    left join lateral (
      select a.id, a.organization_id, a.platform from public.platform_accounts a
      where a.id = e.account_id
      union all
      select a.id, a.organization_id, a.platform from public.platform_accounts a
      where e.account_id is null
        and (e.organization_id is not null or e.written_with is null or sender.organization_id || e.written_with = any (own_keys))
        and (a.organization_id, a.platform, a.external_id)
          = (coalesce(e.organization_id, sender.organization_id), e.platform, coalesce(e.account, no_login))
      limit 1
    ) a on a.organization_id = coalesce(sender.organization_id, a.organization_id)
      and e.operation_type = any (operation_types) and accepted @> e.created_at
  ) m;

  involved := array(select distinct o from unnest(organizations) o where o is not null);
  months := case
    when date_trunc('month', oldest) = date_trunc('month', newest) then array[date_trunc('month', oldest)::date]
    else array(select distinct date_trunc('month', e.created_at)::date from unnest(entries) e where e.created_at between oldest and newest)
  end;
end
$function$;

CREATE OR REPLACE FUNCTION private.prune_rollups (
  max_rows integer
)
  RETURNS integer
  LANGUAGE plpgsql
  SECURITY DEFINER
  SET search_path TO ''
  AS $function$
declare
  gone uuid[];
  pruned integer;
begin
  perform private.lock_folding(wait => true);
  gone := array(
    select distinct d.organization_id from private.organization_days d
    where not exists (select from public.organizations o where o.id = d.organization_id)
  );
  -- Reports stop using a deleted organization's rollups before the first of them goes.
  update private.organization_days d set finest_grain = null, has_lost_rows = true where d.organization_id = any (gone);
  delete from private.unfolded_logs u where u.owner = any (gone);

  delete from private.folded_rollups
  where ctid = any (array(
    select r.ctid from private.folded_rollups r
    where r.owner = any (gone) or r.dimension = 'operation' and r.grain = '10 minutes' and r.starts_at < now() - interval '41 days'
    limit max_rows
  ));
  get diagnostics pruned = row_count;
  if pruned >= max_rows then
    return pruned;
  end if;

  delete from private.organization_days d where d.organization_id = any (gone);
  return pruned + private.expire_proxy_rollups(max_rows - pruned);
end
$function$;

CREATE OR REPLACE FUNCTION private.queue_for_folding (
  owner  uuid,
  stored private.stored_log[]
)
  RETURNS integer
  LANGUAGE plpgsql
  SET search_path TO ''
  SET plan_cache_mode TO 'force_generic_plan'
  AS $function$
declare
  queued_work integer;
begin
  insert into private.unfolded_logs (owner, period, work, entries)
  -- Each further ten minutes, and each empty field, has rollups of its own to write.
  select queue_for_folding.owner, tstzrange(min(p.starts_at), max(p.starts_at) + interval '10 minutes'), sum(p.work) + 30 * (count(*) - 1), stored
  from (
    select date_bin('10 minutes', (s).created_at, '2000-01-01Z'), sum(1 + coalesce(cardinality((s).empty_fields), 0))
    from (select unnest(stored)) entry (s)
    group by 1
  ) p (starts_at, work)
  returning work into queued_work;
  return queued_work;
end
$function$;

CREATE OR REPLACE FUNCTION private.read_rollups (
  owner      uuid,
  dimension  private.rollup_dimension,
  range_from timestamp with time zone,
  range_to   timestamp with time zone,
  platform   text,
  step       interval,
  OUT        summaries private.log_summary[],
  OUT        covered tstzmultirange
)
  RETURNS record
  LANGUAGE plpgsql
  STABLE
  SECURITY DEFINER
  SET search_path TO ''
  SET "TimeZone" TO 'UTC'
  SET work_mem TO '64MB'
  SET plan_cache_mode TO 'force_generic_plan'
  SET enable_seqscan TO 'off'
  AS $function$
#variable_conflict use_variable
declare
  fleet constant uuid := private.whole_fleet();
  -- Up to this many rows are read again to name what the rollups hold as (other).
  recount_limit constant integer := 200000;
  grains interval[];
  starts timestamptz[];
  ends timestamptz[];
  crowded tstzmultirange;
  unfolded private.stored_log[];
begin
  covered := '{}';
  if not (private.is_operator() or private.is_staff() or owner = any (private.my_organizations())) then
    return;
  end if;

  with runs (finest, coarsest, period) as (
    select interval '0', interval '5 days', tstzrange(range_from, range_to) where owner = fleet
    union all
    select d.finest_grain, '1 day', unnest(range_agg(tstzrange(d.starts_at, d.starts_at + interval '1 day'))) * tstzrange(range_from, range_to)
    from private.organization_days d
    where d.organization_id = owner and d.finest_grain is not null and d.starts_at > range_from - interval '1 day' and d.starts_at < range_to
    group by d.finest_grain
  )
  select array_agg(s.grain), array_agg(s.span_from), array_agg(s.span_to), coalesce(range_agg(tstzrange(s.span_from, s.span_to)), '{}')
  into grains, starts, ends, covered
  from runs r
  cross join private.rollup_spans(lower(r.period), upper(r.period), array(
    select g from unnest(private.rollup_grains(dimension, range_from)) g where g between r.finest and least(step, r.coarsest)
  )) s
  where s.grain is not null and not isempty(r.period);
  if grains is null then
    return;
  end if;

  if dimension <> 'operation' then
    select range_agg(p.period) into crowded
    from (
      select tstzrange(starts_at, starts_at + s.grain) as period, (
        select sum(r.total) from private.folded_rollups r
        where (r.owner, r.dimension, r.grain, r.starts_at) = (owner, 'operation', s.grain, period_start.starts_at)
      ) as entries
      from unnest(grains, starts, ends) s (grain, span_from, span_to)
      cross join lateral (
        select distinct r.starts_at from private.folded_rollups r
        where (r.owner, r.dimension, r.grain) = (owner, dimension, s.grain)
          and r.starts_at >= s.span_from and r.starts_at < s.span_to and r.value = '(other)'
      ) period_start
    ) p
    where private.archived_until(lower(p.period), upper(p.period)) is null
    having sum(p.entries) <= recount_limit;
    covered := covered - coalesce(crowded, '{}');
  end if;

  unfolded := array(
    select s
    from (select unnest(u.entries) from private.unfolded_logs u where u.owner in (fleet, owner) and u.period && covered) entry (s)
    where (owner = fleet or (s).organization_id = owner) and covered @> (s).created_at and (platform is null or (s).platform = platform)
  );

  summaries := array(
    select row(
      null, case when step is not null then date_bin(step, r.starts_at, '2000-01-01Z') end, null,
      r.operation_type, r.value, sum(r.total), sum(r.failed), sum(r.retries), sum(r.timed), sum(r.duration_sum_ms), sum(r.sketch),
      sum(r.counted_runs), sum(r.empty_runs), sum(r.item_count), sum(r.retried)
    )::private.log_summary
    from (
      select r.*
      from unnest(grains, starts, ends) s (grain, span_from, span_to)
      cross join lateral (
        select * from private.folded_rollups r
        where (r.owner, r.dimension, r.grain) = (owner, dimension, s.grain) and r.starts_at >= s.span_from and r.starts_at < s.span_to
        offset 0 -- a range of the key for each span
      ) r
      where (platform is null or r.platform = platform) and (crowded is null or not crowded @> r.starts_at)
      union all
      select * from private.rollups_of(owner, unfolded, array[(dimension, coalesce(step, '0'))::private.rollup_level])
      where unfolded <> '{}'
    ) r
    group by case when step is not null then date_bin(step, r.starts_at, '2000-01-01Z') end, r.operation_type, r.value
  );
end
$function$;

CREATE OR REPLACE FUNCTION private.record_logins (
  stored private.stored_log[]
)
  RETURNS void
  LANGUAGE plpgsql
  SET search_path TO ''
  SET plan_cache_mode TO 'force_generic_plan'
  SET enable_seqscan TO 'off'
  SET enable_hashjoin TO 'off'
  SET enable_mergejoin TO 'off'
  AS $function$
declare
  logins constant text[] := array(select t.id from public.operation_types t where t.is_login_attempt);
begin
  with batch as (
    -- This batch's attempts by account, newest first.
    select
      s.account_id, s.organization_id,
      count(*) filter (where s.status = 'SUCCESS') as successes,
      count(*) filter (where s.status = 'FAILED') as failures,
      min(s.created_at) as oldest_at,
      array_agg(s.attempt) as attempts,
      (array_agg(s.attempt) filter (where s.status = 'SUCCESS'))[1] as last_success,
      (array_agg(s.attempt) filter (where s.auth_type_detected is not null))[1] as last_detection
    from (
      select s.*, row(s.created_at, s.id, s.status, s.auth_type_detected)::public.login_attempt as attempt
      from unnest(stored) s
      where s.operation_type = any (logins)
      order by s.account_id, s.organization_id, s.created_at desc, s.id desc
    ) s
    group by s.account_id, s.organization_id
  ),
  merged as materialized (
    -- The same, joined with what each profile already holds.
    select
      b.account_id, b.organization_id, b.attempts,
      b.successes + coalesce(p.success_login_count, 0) as successes,
      b.failures + coalesce(p.failed_login_count, 0) as failures,
      case
        -- Attempts that are all newer than the stored ones, as most are, need no sort.
        when p.account_id is null or b.oldest_at > p.recent_logins[1].created_at then (b.attempts || p.recent_logins)[:10]
        else array(select a from unnest(b.attempts || p.recent_logins) a order by a.created_at desc, a.id desc limit 10)
      end as recent,
      greatest(b.last_success, p.last_success) as last_success,
      greatest(b.last_detection, p.last_detection) as last_detection,
      p.last_success as earlier_success,
      coalesce(p.consecutive_failures, 0) as earlier_run
    from batch b
    left join public.session_profiles p on p.account_id = b.account_id
  ),
  accounts as (
    -- An account that was deleted meanwhile drops out here.
    update public.platform_accounts a
    set is_logged_in = m.recent[1].status = 'SUCCESS', last_login_at = (m.last_success).created_at
    from merged m
    where a.id = m.account_id
    returning m.*
  )
  merge into public.session_profiles p
  using (
    select m.*, case
      when m.successes = 0 then m.failures
      when m.last_success = any (m.recent) then array_position(m.recent, m.last_success) - 1
      when m.last_success = m.earlier_success then
        m.earlier_run + (select count(*) from unnest(m.attempts) a where a > m.last_success)
      -- A late success has split a run that is longer than the profile remembers.
      else private.count_failed_logins_after(m.account_id, m.last_success)
    end as run
    from accounts m
  ) m on p.account_id = m.account_id
  when matched then update set
    (success_login_count, failed_login_count, consecutive_failures, recent_logins, last_success, last_detection)
    = (m.successes, m.failures, m.run, m.recent, m.last_success, m.last_detection)
  when not matched then insert (
    account_id, organization_id, success_login_count, failed_login_count,
    consecutive_failures, recent_logins, last_success, last_detection
  ) values (m.account_id, m.organization_id, m.successes, m.failures, m.run, m.recent, m.last_success, m.last_detection);
end
$function$;

CREATE OR REPLACE FUNCTION private.reject_logs (
  entries           private.log_entry[],
  only_organization uuid
)
  RETURNS TABLE (
    index   integer,
    code    text,
    message text
  )
  LANGUAGE plpgsql
  SET search_path TO ''
  SET plan_cache_mode TO 'force_custom_plan'
  AS $function$
declare
  oldest timestamptz := lower(private.accepted_times());
  newest timestamptz := upper(private.accepted_times());
  closed_successes tstzmultirange;
  closed_failures tstzmultirange;
begin
  select
    range_agg(c.period) filter (where c.status = 'SUCCESS'), range_agg(c.period) filter (where c.status = 'FAILED')
  into closed_successes, closed_failures
  from private.hold_log_partitions(array(
    select distinct date_trunc('month', d.day at time zone 'UTC')::date
    from (
      select distinct date_bin('1 day', e.created_at, '2000-01-01Z') from unnest(entries) e
      where e.created_at between oldest and newest
    ) d (day)
  )) c;

  return query
  select e.index, verdict.code, case verdict.code
    when 'UNKNOWN_ACCOUNT' then format('accountId: there is no account %s. Register it with POST api/accounts.', e.account_id)
    when 'ORGANIZATION_REQUIRED' then 'organizationId: is required with the secret key, for an account that is given by name. The logger has an option of that name.'
    when 'UNKNOWN_ORGANIZATION' then coalesce(
      'organizationId: this key writes to no organization ' || e.organization_id || '.',
      format('writtenWith: it was logged with the key %s…, whose organization this key does not write to.', e.written_with)
    )
    when 'UNKNOWN_PLATFORM' then private.unknown_platform(e.platform)
    when 'UNKNOWN_OPERATION_TYPE' then private.unknown_operation_type(e.operation_type)
    when 'TOO_FAR_AHEAD' then 'createdAt: more than a day ahead. Check the sender''s clock.'
    when 'TOO_OLD' then 'createdAt: older than the archive keeps.'
    when 'PARTITION_SEALED' then case
      when private.may_be_archived(e.created_at, e.id, coalesce(a.organization_id, n.organization_id))
        then 'createdAt: this entry is in the archive already, or may be.'
      else 'createdAt: this month''s partition is sealed while it is archived or restored. Send the entry again afterwards.'
    end
  end
  from unnest(entries) e
  left join public.platform_accounts a
    on a.id = e.account_id and (only_organization is null or a.organization_id = only_organization)
  left join private.named_entries(entries, only_organization) n on n.index = e.index
  left join public.operation_types t on t.id = e.operation_type
  cross join lateral (
    select case
      when a.id is null and e.account_id is not null then 'UNKNOWN_ACCOUNT'
      when n.refusal is not null then n.refusal
      when t.id is null then 'UNKNOWN_OPERATION_TYPE'
      when e.created_at > newest then 'TOO_FAR_AHEAD'
      when e.created_at < oldest then 'TOO_OLD'
      when e.created_at <@ case e.status when 'SUCCESS' then closed_successes else closed_failures end then case
        when not private.admit_late_entry(e.created_at, e.id, e.status, coalesce(a.organization_id, n.organization_id)) then 'PARTITION_SEALED'
      end
    end as code
  ) verdict
  where verdict.code is not null;
end
$function$;

CREATE OR REPLACE FUNCTION private.roll_up_busy_day()
  RETURNS bigint
  LANGUAGE plpgsql
  SET search_path TO ''
  SET plan_cache_mode TO 'force_custom_plan'
  SET "TimeZone" TO 'UTC'
  SET work_mem TO '64MB'
  SET enable_nestloop TO 'off'
  AS $function$
declare
  day private.organization_days;
  levels private.rollup_level[];
  additions private.folded_rollups[];
  rows_found bigint;
begin
  select * into day from private.organization_days d
  where d.earned_grain is distinct from d.finest_grain and not d.has_lost_rows
  order by d.starts_at desc
  limit 1;
  if not found then
    return 0;
  end if;

  perform private.fold_organization(day.organization_id);
  levels := array(
    select l from unnest(private.rollup_levels(day.earned_grain, '1 day')) l where day.finest_grain is null or l.grain < day.finest_grain
  );

  -- One statement sees the log and the queue at one moment. What waits there is left to its own fold.
  with hours as materialized (
    select array_agg(row(
      l.created_at, l.id, l.status, l.organization_id, l.account_id, l.execution_time_ms, l.retry_count, l.auth_type_detected,
      l.platform, l.operation_type, l.proxy_used, l.error_type, l.empty_fields, l.item_count, l.will_retry
    )::private.stored_log) as entries
    from public.operation_logs l
    where l.organization_id = day.organization_id
      and l.created_hour >= day.starts_at and l.created_hour < day.starts_at + interval '1 day'
      and l.created_at >= day.starts_at and l.created_at < day.starts_at + interval '1 day'
      and not exists (
        select from private.unfolded_logs u, unnest(u.entries) s
        where u.owner = private.whole_fleet() and (s.created_at, s.id, s.status) = (l.created_at, l.id, l.status)
      )
    group by l.created_hour
  )
  select
    (select sum(cardinality(h.entries)) from hours h),
    array(select r from hours h, private.rollups_of(day.organization_id, h.entries, levels) r)
  into rows_found, additions;

  if rows_found = day.entries then
    perform private.add_to_rollups(additions);
    day.finest_grain := day.earned_grain;
  else
    day.has_lost_rows := true;
  end if;
  update private.organization_days d set finest_grain = day.finest_grain, has_lost_rows = day.has_lost_rows
  where (d.organization_id, d.starts_at) = (day.organization_id, day.starts_at);
  return day.entries;
end
$function$;

CREATE OR REPLACE FUNCTION private.rollup_levels (
  finest   interval DEFAULT '00:00:00'::interval,
  coarsest interval DEFAULT '5 days'::interval
)
  RETURNS private.rollup_level[]
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  AS $function$
begin
  return array(
    select (dimension, grain)::private.rollup_level
    from unnest(enum_range(null::private.rollup_dimension)) dimension,
      unnest(private.rollup_grains(dimension) || interval '0') grain
    -- Proxies and fields get no all-time counter, since callers name them and could grow it without end.
    where grain between finest and coarsest and (grain <> '0' or dimension in ('operation', 'error'))
  );
end
$function$;

CREATE OR REPLACE FUNCTION private.rollups_of (
  owner  uuid,
  stored private.stored_log[],
  levels private.rollup_level[]
)
  RETURNS SETOF private.folded_rollups
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  SET plan_cache_mode TO 'force_generic_plan'
  SET enable_sort TO 'off'
  SET work_mem TO '64MB'
  AS $function$
declare
  dimensions constant private.rollup_dimension[] := array(select l.dimension from unnest(levels) l);
  by_proxy constant boolean := 'proxy' = any (dimensions);
begin
  return query
  with cells as materialized (
    -- The one pass over the entries. Every dimension and grain then merges these few rows.
    select
      date_bin('10 minutes', s.created_at, '2000-01-01Z') as starts_at, s.platform, s.operation_type,
      case when by_proxy then coalesce(s.proxy_used, '') else '' end as proxy,
      case when s.status = 'FAILED' then coalesce(s.error_type, 'UNKNOWN') end as error_type,
      case when s.status = 'SUCCESS' then s.empty_fields end as empty_fields,
      count(*) as total, sum(s.retry_count) as retries,
      count(s.execution_time_ms) as timed, sum(s.execution_time_ms) as duration_sum_ms,
      -- As sketch_of, whose call would cost more than a small cell's entries.
      sum(('1e' || 12 * case
        when s.execution_time_ms = 0 then 0 else 1 + ceil(ln(s.execution_time_ms::float8) / ln(1.019::float8))::integer
      end)::numeric) as sketch,
      count(s.item_count) as counted_runs, count(*) filter (where s.item_count = 0) as empty_runs,
      sum(s.item_count) as item_count, count(*) filter (where s.will_retry) as retried
    from unnest(stored) s
    group by 1, 2, 3, 4, 5, 6
  ),
  finest as (
    select
      d.dimension, date_bin(d.grain, c.starts_at, '2000-01-01Z') as starts_at, c.platform, d.operation_type, d.value,
      sum(c.total) as total, sum(c.total) filter (where c.error_type is not null) as failed, sum(c.retries) as retries,
      sum(c.timed) as timed, sum(c.duration_sum_ms) as duration_sum_ms, sum(c.sketch) filter (where d.dimension <> 'error') as sketch,
      sum(c.counted_runs) filter (where c.error_type is null) as counted_runs,
      sum(c.empty_runs) filter (where c.error_type is null) as empty_runs,
      sum(c.item_count) filter (where c.error_type is null) as item_count,
      sum(c.retried) filter (where c.error_type is not null) as retried
    from cells c
    cross join lateral (values
      ('operation'::private.rollup_dimension, interval '10 minutes', c.operation_type, ''),
      ('proxy', '1 hour', '', c.proxy),
      ('error', '1 hour', c.operation_type, c.error_type)
    ) d (dimension, grain, operation_type, value)
    where d.value is not null and d.dimension = any (dimensions)
    group by 1, 2, 3, 4, 5
    union all
    select 'field', date_bin('1 hour', c.starts_at, '2000-01-01Z'), c.platform, c.operation_type, field, sum(c.total), 0, 0, 0, 0, 0, 0, 0, 0, 0
    from cells c, unnest(c.empty_fields) field
    where c.empty_fields is not null and 'field' = any (dimensions)
    group by 2, 3, 4, 5
  )
  select
    f.dimension, l.grain,
    case when l.grain = '0' then '-infinity' else date_bin(l.grain, f.starts_at, '2000-01-01Z') end,
    f.platform, f.operation_type, f.value,
    sum(f.total)::bigint, coalesce(sum(f.failed), 0)::bigint, sum(f.retries)::bigint,
    sum(f.timed)::bigint, coalesce(sum(f.duration_sum_ms), 0)::bigint, coalesce(sum(f.sketch), 0),
    coalesce(sum(f.counted_runs), 0)::bigint, coalesce(sum(f.empty_runs), 0)::bigint,
    coalesce(sum(f.item_count), 0)::bigint, coalesce(sum(f.retried), 0)::bigint, owner
  from finest f
  join unnest(levels) l on l.dimension = f.dimension
  group by 1, 2, 3, 4, 5, 6;
end
$function$;

CREATE OR REPLACE FUNCTION private.store_requests (
  entries            private.log_entry[],
  first_indexes      integer[],
  only_organizations uuid[],
  wait               boolean
)
  RETURNS SETOF private.ingest_result
  LANGUAGE plpgsql
  SET search_path TO ''
  SET plan_cache_mode TO 'force_generic_plan'
  SET work_mem TO '64MB'
  SET jit TO 'off'
  AS $function$
declare
  matched record := private.match_accounts(entries, first_indexes, only_organizations);
  leaving uuid[] := private.hold_organizations(matched.involved, wait);
  put_off integer[] := '{}';
  closed tstzmultirange;
  rejections jsonb := '[]';
  stored private.stored_log[];
  counted integer[];
  fresh integer[];
  work integer;
begin
  -- A request that met a deletion would hold up the others until it ended.
  if leaving <> '{}' then
    put_off := array(
      select distinct width_bucket((e.entry).index, first_indexes)
      from (select unnest(entries), unnest(matched.organizations)) e (entry, organization_id)
      where e.organization_id = any (leaving)
    );
    entries := array(select e from unnest(entries) e where width_bucket(e.index, first_indexes) <> all (put_off));
    matched := private.match_accounts(entries, first_indexes, only_organizations);
  end if;

  select range_agg(c.period) into closed from private.hold_log_partitions(matched.months) c;
  if closed is not null then
    matched.doubtful := matched.doubtful || array(select e.index from unnest(entries) e where closed @> e.created_at);
  end if;
  if matched.doubtful <> '{}' then
    select j.entries, j.rejected into entries, rejections
    from private.judge_entries(entries, matched.doubtful, first_indexes, only_organizations) j;
    matched := private.match_accounts(entries, first_indexes, only_organizations);
  end if;

  stored := private.insert_logs(entries, matched.accounts, matched.organizations, matched.platforms);
  if stored <> '{}' then
    -- Batches insert side by side. Only those of one organization take turns for the rest.
    perform private.take_turn(matched.involved);
    stored := private.drop_status_twins(stored);
  end if;
  if stored <> '{}' then
    perform private.record_logins(stored);
    perform private.queue_for_shipping(stored);
    work := private.queue_for_folding(private.whole_fleet(), stored);
    perform private.fold_when_due(work);
  end if;

  if cardinality(first_indexes) = 1 then
    return next (cardinality(stored), cardinality(entries) - cardinality(stored), rejections, put_off <> '{}')::private.ingest_result;
    return;
  end if;

  -- Each request's share. Of entries that are the same, the first was the one stored.
  counted := array(select width_bucket((e).index, first_indexes) from (select unnest(entries)) entry (e));
  fresh := case when cardinality(stored) = cardinality(entries) then counted else array(
    select width_bucket(min(e.index), first_indexes) from unnest(entries) e
    where (e.created_at, e.id) in (select s.created_at, s.id from unnest(stored) s) is true
    group by e.created_at, e.id
  ) end;
  return query
  select n.accepted, n.counted - n.accepted, (
    select coalesce(jsonb_agg(r || jsonb_build_object('index', (r ->> 'index')::integer - first_indexes[request])), '[]')
    from jsonb_array_elements(rejections) r
    where width_bucket((r ->> 'index')::integer, first_indexes) = request
  ), request = any (put_off)
  from generate_subscripts(first_indexes, 1) request,
    lateral (select cardinality(array_positions(fresh, request)), cardinality(array_positions(counted, request))) n (accepted, counted)
  order by request;
end
$function$;

CREATE OR REPLACE FUNCTION private.take_turn (
  organizations uuid[]
)
  RETURNS void
  LANGUAGE plpgsql
  SET search_path TO ''
  SET plan_cache_mode TO 'force_generic_plan'
  AS $function$
begin
  -- In one order, so that batches never deadlock, and of a fixed number, so that the lock table never fills.
  perform pg_advisory_xact_lock(hashtext('reviewops.take_turn'), turn.number)
  from (select distinct uuid_hash(o) & 1023 from unnest(organizations) o order by 1) turn (number);
end
$function$;

CREATE OR REPLACE FUNCTION private.whole_fleet()
  RETURNS uuid
  LANGUAGE sql
  IMMUTABLE
  SET search_path TO ''
  AS $function$ select '00000000-0000-0000-0000-000000000000'::uuid $function$;

CREATE VIEW "private"."log_rollups" WITH (security_invoker=true) AS  SELECT dimension,
    grain,
    starts_at,
    platform,
    operation_type,
    value,
    (sum(total))::bigint AS total,
    (sum(failed))::bigint AS failed,
    (sum(retries))::bigint AS retries,
    (sum(timed))::bigint AS timed,
    (sum(duration_sum_ms))::bigint AS duration_sum_ms,
    sum(sketch) AS sketch,
    (sum(counted_runs))::bigint AS counted_runs,
    (sum(empty_runs))::bigint AS empty_runs,
    (sum(item_count))::bigint AS item_count,
    (sum(retried))::bigint AS retried
   FROM ( SELECT f.dimension,
            f.grain,
            f.starts_at,
            f.platform,
            f.operation_type,
            f.value,
            f.total,
            f.failed,
            f.retries,
            f.timed,
            f.duration_sum_ms,
            f.sketch,
            f.counted_runs,
            f.empty_runs,
            f.item_count,
            f.retried,
            f.owner
           FROM private.folded_rollups f
          WHERE (f.owner = private.whole_fleet())
        UNION ALL
         SELECT rollups_of.dimension,
            rollups_of.grain,
            rollups_of.starts_at,
            rollups_of.platform,
            rollups_of.operation_type,
            rollups_of.value,
            rollups_of.total,
            rollups_of.failed,
            rollups_of.retries,
            rollups_of.timed,
            rollups_of.duration_sum_ms,
            rollups_of.sketch,
            rollups_of.counted_runs,
            rollups_of.empty_runs,
            rollups_of.item_count,
            rollups_of.retried,
            rollups_of.owner
           FROM private.rollups_of(private.whole_fleet(), ARRAY( SELECT unnest(u.entries) AS unnest
                   FROM private.unfolded_logs u
                  WHERE (u.owner = private.whole_fleet())), private.rollup_levels()) rollups_of(dimension, grain, starts_at, platform, operation_type, value, total, failed, retries, timed, duration_sum_ms, sketch, counted_runs, empty_runs, item_count, retried, owner)) r
  GROUP BY dimension, grain, starts_at, platform, operation_type, value;

CREATE INDEX organization_days_due_idx ON private.organization_days USING btree (starts_at)
  WHERE ((earned_grain IS DISTINCT FROM finest_grain) AND (NOT has_lost_rows));

CREATE INDEX unfolded_logs_owner_idx ON private.unfolded_logs USING btree (OWNER);

CREATE POLICY "Staff read the rollups" ON "private"."folded_rollups"
  FOR SELECT
  TO "authenticated"
  USING (( SELECT private.is_staff() AS is_staff));

CREATE POLICY "Staff read the unfolded entries" ON "private"."unfolded_logs"
  FOR SELECT
  TO "authenticated"
  USING (( SELECT private.is_staff() AS is_staff));

COMMENT ON COLUMN "private"."folded_rollups"."counted_runs" IS 'How many of the successes had an item count. What a failure brought back is no yield.';

COMMENT ON COLUMN "private"."folded_rollups"."grain" IS 'The length of the period. Zero is all time, for counters, and starts at -infinity.';

COMMENT ON COLUMN "private"."folded_rollups"."owner" IS 'whole_fleet(), or an organization, for its busy days.';

COMMENT ON COLUMN "private"."folded_rollups"."retried" IS 'How many of the failures were to be tried again.';

COMMENT ON COLUMN "private"."folded_rollups"."timed" IS 'How many of the entries had a duration.';

COMMENT ON COLUMN "private"."folded_rollups"."value" IS 'The proxy, the error type or the field, by dimension. Past a period''s limit, (other).';

COMMENT ON COLUMN "private"."organization_days"."finest_grain" IS 'The day has rollups from this grain up to a day. Null for none.';

COMMENT ON COLUMN "private"."organization_days"."has_lost_rows" IS 'Some were archived before the day earned a grain, so it cannot be counted afresh.';

COMMENT ON COLUMN "private"."unfolded_logs"."work" IS 'What folding them takes, where an entry of live traffic is 1.';

COMMENT ON FUNCTION "private"."accepted_times"() IS 'The times that an entry may have.';

COMMENT ON FUNCTION "private"."add_to_rollups"(private.folded_rollups[]) IS 'Adds to the folded rollups. Values past a period''s limit count as (other). The caller holds the folding lock.';

COMMENT ON FUNCTION "private"."admit_tenant_keys"(bytea[], integer) IS 'Admits requests that share a commit: a row for each, with no key_id for an unknown key. One that would have to wait is put off, and is not counted.';

COMMENT ON FUNCTION "private"."expire_proxy_rollups"(integer) IS 'Merges into (other) the little-used proxies of a crowded day after 41 days, and all once the archive has let the day go.';

COMMENT ON FUNCTION "private"."fold_organization"(uuid) IS 'Folds what waits for an organization''s own rollups. The caller holds the folding lock.';

COMMENT ON FUNCTION "private"."fold_rollups"(integer) IS 'Folds a bounded part of what waits: the fleet''s, then that of each organization with at least this much work. True when none of it is left.';

COMMENT ON FUNCTION "private"."fold_when_due"(integer) IS 'Ingest calls this last, which keeps the queue short with or without maintenance.';

COMMENT ON FUNCTION "private"."hold_organizations"(uuid[], boolean) IS 'Keeps organizations from being deleted until commit. Without waiting, it returns those whose deletion has begun.';

COMMENT ON FUNCTION "private"."ingest_logs"(private.log_entry[], uuid) IS 'Stores one batch, for callers in SQL. With only_organization, other organizations'' accounts are unknown.';

COMMENT ON FUNCTION "private"."ingest_requests"(private.log_entry[], integer[], uuid[], uuid[], integer) IS 'Stores requests that share a commit, and charges their keys. One that would have to wait is put off, with nothing stored.';

COMMENT ON FUNCTION "private"."insert_logs"(private.log_entry[], uuid[], uuid[], text[]) IS 'Inserts each checked entry that has an account at its place in the other arrays, and returns the new rows, oldest first.';

COMMENT ON FUNCTION "private"."judge_entries"(private.log_entry[], integer[], integer[], uuid[]) IS 'Rejects each doubtful entry, or finds or registers its account. Returns all the entries that are left.';

COMMENT ON FUNCTION "private"."lock_folding"(boolean) IS 'Makes this transaction the only writer of the rollups. False when another is, and it does not wait.';

COMMENT ON FUNCTION "private"."match_accounts"(private.log_entry[], integer[], uuid[]) IS 'The account of each entry that is plainly in order, by its place. The indexes of the others are doubtful, and are for reject_logs and resolve_accounts to judge.';

COMMENT ON FUNCTION "private"."prune_rollups"(integer) IS 'Deletes about this many rollups that no report needs any more, and says how many: old ten minutes, old proxies and deleted organizations''.';

COMMENT ON FUNCTION "private"."queue_for_folding"(uuid, private.stored_log[]) IS 'Appends one or more entries for an owner''s rollups, and says how much work they are.';

COMMENT ON FUNCTION "private"."read_rollups"(uuid, private.rollup_dimension, timestamp with time zone, timestamp with time zone, text, interval) IS 'The parts of a range that an owner''s rollups cover, and their totals, folded or not. Nothing for an owner that the caller may not read.';

COMMENT ON FUNCTION "private"."record_logins"(private.stored_log[]) IS 'Folds new rows into session profiles and account login state. The caller has locked their organizations.';

COMMENT ON FUNCTION "private"."roll_up_busy_day"() IS 'Counts one day of an organization into the grains that it has newly earned. Gives its entries, or 0 when none is due. The caller holds the folding lock.';

COMMENT ON FUNCTION "private"."rollup_levels"(interval, interval) IS 'Each dimension with each of its grains between these two. By default, all that the fleet has.';

COMMENT ON FUNCTION "private"."rollups_of"(uuid, private.stored_log[], private.rollup_level[]) IS 'What these entries add to an owner''s rollups at these levels.';

COMMENT ON FUNCTION "private"."store_requests"(private.log_entry[], integer[], uuid[], boolean) IS 'Stores the entries of several requests, with their effect on profiles, accounts and rollups. A request''s indexes count from its place in first_indexes, of which the first is 0.';

COMMENT ON FUNCTION "private"."take_turn"(uuid[]) IS 'Waits for other batches of these organizations to commit, and holds the next ones back.';

COMMENT ON FUNCTION "private"."whole_fleet"() IS 'The owner of the rollups that count every organization.';

COMMENT ON TABLE "private"."folded_rollups" IS 'Totals that outlive the rows. They lack what still waits in unfolded_logs, so read log_rollups or log_summaries.';

COMMENT ON TABLE "private"."organization_days" IS 'How many entries of an organization the fleet''s rollups count on each UTC day, and whether it has rollups of its own.';

COMMENT ON TABLE "private"."unfolded_logs" IS 'Stored entries that an owner''s folded rollups do not count yet. The fleet''s come before each organization''s.';

COMMENT ON VIEW "private"."log_rollups" IS 'The fleet''s totals, folded or not. They equal a recount of all that was ever stored.';

REVOKE ALL ON FUNCTION "private"."accepted_times"() FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."add_to_rollups"(private.folded_rollups[]) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."admit_tenant_keys"(bytea[], integer) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."admit_tenant_keys"(bytea[], integer) TO "service_role";

REVOKE ALL ON FUNCTION "private"."expire_proxy_rollups"(integer) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."fold_organization"(uuid) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."fold_rollups"(integer) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."fold_rollups"(integer) TO "service_role";

REVOKE ALL ON FUNCTION "private"."fold_when_due"(integer) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."hold_organizations"(uuid[], boolean) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."ingest_logs"(private.log_entry[], uuid) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."ingest_logs"(private.log_entry[], uuid) TO "service_role";

REVOKE ALL ON FUNCTION "private"."ingest_requests"(private.log_entry[], integer[], uuid[], uuid[], integer) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."ingest_requests"(private.log_entry[], integer[], uuid[], uuid[], integer) TO "service_role";

REVOKE ALL ON FUNCTION "private"."insert_logs"(private.log_entry[], uuid[], uuid[], text[]) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."judge_entries"(private.log_entry[], integer[], integer[], uuid[]) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."lock_folding"(boolean) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."match_accounts"(private.log_entry[], integer[], uuid[]) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."prune_rollups"(integer) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."prune_rollups"(integer) TO "service_role";

REVOKE ALL ON FUNCTION "private"."queue_for_folding"(uuid, private.stored_log[]) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."read_rollups"(uuid, private.rollup_dimension, timestamp WITH time zone, timestamp WITH time zone, text, interval) FROM PUBLIC;

GRANT EXECUTE
  ON FUNCTION "private"."read_rollups"(uuid, private.rollup_dimension, timestamp WITH time zone, timestamp WITH time zone, text, interval)
  TO "authenticated", "service_role";

REVOKE ALL ON FUNCTION "private"."roll_up_busy_day"() FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."rollup_levels"(interval, interval) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."rollup_levels"(interval, interval) TO "authenticated", "service_role";

REVOKE ALL ON FUNCTION "private"."rollups_of"(uuid, private.stored_log[], private.rollup_level[]) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."rollups_of"(uuid, private.stored_log[], private.rollup_level[]) TO "authenticated", "service_role";

REVOKE ALL ON FUNCTION "private"."store_requests"(private.log_entry[], integer[], uuid[], boolean) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."take_turn"(uuid[]) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."whole_fleet"() FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."whole_fleet"() TO "authenticated", "service_role";

GRANT SELECT ON TABLE "private"."folded_rollups" TO "authenticated", "service_role";

GRANT SELECT ON TABLE "private"."unfolded_logs" TO "authenticated", "service_role";

GRANT SELECT ON TABLE "private"."log_rollups" TO "authenticated", "service_role";

insert into private.settings (name, value, description) values
  ('rollup_values_per_period', '250', 'How many proxies, error types or empty fields the rollups name in one hour or day. The rest count as (other).');

-- A diff does not see this.
alter table private.unfolded_logs alter column entries set storage external;

insert into private.folded_rollups select r.*, private.whole_fleet() from private.earlier_rollups r;
drop table private.earlier_rollups;

-- Archived entries count too, so that a day which has lost rows is never taken for whole.
insert into private.organization_days (organization_id, starts_at, entries)
select organization_id, starts_at, sum(entries)
from (
  select l.organization_id, date_bin('1 day', l.created_at, '2000-01-01Z'), count(*) from public.operation_logs l group by 1, 2
  union all
  select r.organization_id, r.starts_at, s.total
  from private.organization_rollups r
  join private.archived_periods() p on p.status = r.status and p.period @> r.starts_at
  cross join unnest(r.summaries) s
  where r.dimension = 'operation'
) counts (organization_id, starts_at, entries)
group by 1, 2;

do $$ begin while private.roll_up_busy_day() > 0 loop end loop; end $$;
