-- APPROVED-DESTRUCTIVE: private.evaluate_alerts is made again, and also says whether it is done.
SET local check_function_bodies = off;

DROP FUNCTION "private"."evaluate_alerts"(timestamp WITH time zone);

CREATE TABLE "private"."activity" (
  "account_id"        uuid                     NOT NULL,
  "operation_type"    text                     NOT NULL,
  "first_at"          timestamp with time zone NOT NULL,
  "last_at"           timestamp with time zone NOT NULL,
  "busy"              tstzmultirange           NOT NULL,
  "succeeded"         integer                  NOT NULL,
  "failed"            integer                  NOT NULL,
  "retried"           integer                  NOT NULL,
  "timed"             integer                  NOT NULL,
  "log_ms"            double precision         NOT NULL,
  "log_ms_squares"    double precision         NOT NULL,
  "slowest_ms"        integer,
  "counted"           integer                  NOT NULL,
  "empty"             integer                  NOT NULL,
  "items"             bigint                   NOT NULL,
  "log_items"         double precision         NOT NULL,
  "log_items_squares" double precision         NOT NULL,
  "empty_fields"      jsonb,
  "id"                bigint                   GENERATED ALWAYS AS IDENTITY NOT NULL,
  CONSTRAINT "activity_pkey" PRIMARY KEY (account_id, operation_type, first_at, id)
);

ALTER TABLE "private"."activity"
  ENABLE ROW LEVEL SECURITY;

CREATE TABLE "private"."operation_states" (
  "account_id"      uuid                     NOT NULL,
  "operation_type"  text                     NOT NULL,
  "first_at"        timestamp with time zone NOT NULL,
  "last_at"         timestamp with time zone NOT NULL,
  "last_success_at" timestamp with time zone,
  "last_failure_at" timestamp with time zone,
  "changed_from"    timestamp with time zone,
  "is_suspect"      boolean                  NOT NULL DEFAULT false,
  "judge_at"        timestamp with time zone,
  "compacted_until" timestamp with time zone NOT NULL DEFAULT '-infinity'::timestamp WITH time zone,
  "due_at"          timestamp with time zone,
  "is_known"        boolean                  NOT NULL DEFAULT false,
  CONSTRAINT "operation_states_pkey" PRIMARY KEY (account_id, operation_type)
);

ALTER TABLE "private"."operation_states"
  ENABLE ROW LEVEL SECURITY;

ALTER TABLE "private"."operation_states"
  SET (fillfactor=50);

CREATE TABLE "private"."usual_queue" (
  "id"         bigint                     GENERATED ALWAYS AS IDENTITY NOT NULL,
  "queued_at"  timestamp with time zone   NOT NULL DEFAULT now(),
  "not_before" timestamp with time zone   NOT NULL DEFAULT '-infinity'::timestamp WITH time zone,
  "times"      timestamp with time zone[] NOT NULL,
  "ids"        uuid[]                     NOT NULL,
  CONSTRAINT "usual_queue_pkey" PRIMARY KEY (id)
);

ALTER TABLE "private"."usual_queue"
  ENABLE ROW LEVEL SECURITY;

CREATE TABLE "private"."usuals" (
  "account_id"            uuid                     NOT NULL,
  "operation_type"        text                     NOT NULL,
  "learnt_until"          timestamp with time zone NOT NULL,
  "stale_at"              timestamp with time zone NOT NULL,
  "failure_share"         double precision,
  "attempt_failure_share" double precision,
  "empty_share"           double precision,
  "items"                 double precision,
  "duration_ms"           double precision,
  "slowest_ms"            double precision,
  CONSTRAINT "usuals_pkey" PRIMARY KEY (account_id, operation_type)
);

ALTER TABLE "private"."usuals"
  ENABLE ROW LEVEL SECURITY;

CREATE TYPE "private"."cadence" AS (
  "pattern"              text,
  "period"               interval,
  "run_length"           interval,
  "longest_silence"      interval,
  "rests"                tstzrange[],
  "rest_reach"           interval,
  "rest_grace"           interval,
  "may_rest_at_weekends" boolean,
  "longest_pause"        interval
);

ALTER TABLE "private"."usuals"
  ADD COLUMN "cadence" private.cadence;

CREATE TYPE "private"."departure" AS (
  "kind"       text,
  "signal"     text,
  "since"      timestamp WITH time zone,
  "entries"    double precision,
  "value"      double precision,
  "usual"      double precision,
  "error_type" text
);

ALTER TABLE "private"."operation_states"
  ADD COLUMN "departures" private.departure[] NOT NULL DEFAULT '{}'::private.departure[];

CREATE TYPE "private"."sample" AS (
  "first_at" timestamp WITH time zone,
  "last_at"  timestamp WITH time zone,
  "entries"  double precision,
  "total"    double precision,
  "squares"  double precision
);

CREATE TYPE "private"."signal" AS (
  "name"        text,
  "kind"        text,
  "is_share"    boolean,
  "least_shift" double precision
);

CREATE TYPE "private"."level" AS (
  "signal"           private.signal,
  "runs"             integer,
  "entries"          double precision,
  "span"             interval,
  "mean"             double precision,
  "within_variance"  double precision,
  "between_variance" double precision,
  "high"             double precision,
  "highest"          double precision,
  "longest_high"     integer,
  "incident_since"   timestamp WITH time zone
);

ALTER TABLE "private"."usuals"
  ADD COLUMN "levels" private.level[] NOT NULL;

CREATE TYPE "private"."trouble" AS (
  "account_id"     uuid,
  "operation_type" text,
  "departure"      private.departure
);

CREATE OR REPLACE FUNCTION private.account_readings (
  troubles private.trouble[],
  at       timestamp with time zone
)
  RETURNS SETOF private.alert_reading
  LANGUAGE sql
  STABLE
  SET search_path TO ''
  SET "TimeZone" TO 'UTC'
  AS $function$
  with worst as (
    -- One alert of a kind for an account, about the operation that shows it most.
    select distinct on (t.account_id, (t.departure).kind) t.account_id, t.operation_type, t.departure, (t.departure).*
    from unnest(troubles) t
    -- ConsecutiveLoginFailures tells of these.
    where (t.account_id, t.operation_type) not in (
      select l.account_id, l.operation_type from unnest(troubles) l where (l.departure).signal = 'logins'
    )
    order by t.account_id, (t.departure).kind, (t.departure).entries desc, (t.departure).since desc, t.operation_type
  )
  select
    w.kind, a.id::text, a.organization_id, true, 'warning',
    -- An open alert keeps its words.
    case when o.id is null then concat_ws(
      ' ', format('%s of account %s on %s %s.', w.operation_type, a.external_id, a.platform, private.trouble_wording(w.departure)),
      case when w.kind in ('Overdue', 'Failing') then
        coalesce('Its last success was at ' || to_char(s.last_success_at, 'YYYY-MM-DD HH24:MI "UTC."'), 'It has had no success.')
      end,
      private.advice(w.kind, w.error_type)
    ) end,
    case when o.id is null then jsonb_strip_nulls(jsonb_build_object(
      'field', case when w.kind = 'FieldLost' then substr(w.signal, 7) end, 'errorType', w.error_type
    )) || jsonb_build_object(
      'accountId', a.id, 'platform', a.platform, 'operationType', w.operation_type, 'since', w.since,
      'value', round(w.value::numeric * scale, 2), 'usual', round(w.usual::numeric * scale, 2),
      'lastSuccessAt', s.last_success_at, 'advice', private.advice(w.kind, w.error_type)
    ) end
  from worst w
  join public.platform_accounts a on a.id = w.account_id
  join private.operation_states s on s.account_id = w.account_id and s.operation_type = w.operation_type
  left join public.alerts o on o.resolved_at is null and o.kind = w.kind and o.subject = a.id::text
  -- Shares are given from 0 to 100, like every rate.
  cross join lateral (select case when w.kind in ('Failing', 'FieldLost') or w.signal = 'empty' then 100 else 1 end) percent (scale)
  where a.paused_until is null or a.paused_until <= at
$function$;

CREATE OR REPLACE FUNCTION private.add_counts (
  counts jsonb[]
)
  RETURNS jsonb
  LANGUAGE plpgsql
  IMMUTABLE
  STRICT
  SET search_path TO ''
  AS $function$
begin
  return (
    select jsonb_object_agg(f.key, f.total)
    from (select e.key, sum(e.value::integer) as total from unnest(counts) c, jsonb_each(c) e group by 1) f
  );
end
$function$;

CREATE OR REPLACE FUNCTION private.advice (
  kind       text,
  error_type text
)
  RETURNS text
  LANGUAGE sql
  IMMUTABLE
  SET search_path TO ''
  AS $function$
  select a.advice from (values
    ('Failing', '{AUTH_REQUIRED}'::text[], 'Check the credentials, and log in again.'),
    ('Failing', '{CAPTCHA, BLOCKED}', 'The platform takes it for a bot: slow down, or change the proxy or the browser.'),
    ('Failing', '{RATE_LIMIT}', 'Slow down, or spread the calls over more proxies.'),
    ('Failing', '{PROXY}', 'Check the proxy, and its balance.'),
    ('Failing', '{SERVER_ERROR}', 'See whether the platform is down.'),
    ('Failing', '{NOT_FOUND, BAD_REQUEST}', 'See whether the page has moved, or the request has changed.'),
    ('Failing', null, 'Read the latest errors, with "reviewops account" or in the console.'),
    ('Overdue', null, 'Check the scheduler and the machine, or pause the account if it was stopped on purpose.'),
    ('LowYield', null, 'Open the page as the scraper does: it may have changed, or be a challenge or a login page.'),
    ('FieldLost', null, 'The page has probably changed: check the selector of that field.'),
    ('Slow', null, 'Check the proxy and the machine, and whether the platform is throttling.')
  ) a (kind, error_types, advice)
  where a.kind = advice.kind and (a.error_types is null or error_type = any (a.error_types))
  order by a.error_types nulls last
  limit 1
$function$;

CREATE OR REPLACE FUNCTION private.compact_activity (
  account   uuid,
  operation text,
  since     timestamp with time zone,
  until     timestamp with time zone
)
  RETURNS void
  LANGUAGE plpgsql
  SET search_path TO ''
  SET plan_cache_mode TO 'force_generic_plan'
  AS $function$
begin
  with crowded as (
    select unnest(array_agg(a.id)) as id from private.activity a
    where a.account_id = account and a.operation_type = operation and a.first_at >= since and a.first_at < until
    group by date_bin('1 hour', a.first_at, '2000-01-01Z')
    having count(*) > 1
  ),
  parts as (
    delete from private.activity a
    where a.account_id = account and a.operation_type = operation and a.first_at >= since and a.first_at < until
      and (a.id in (select c.id from crowded c)) is true -- as a filter it is hashed, whatever the planner expects
    returning a
  )
  insert into private.activity overriding user value
  select * from unnest(private.merge_activity(array(select p.a from parts p), '1 hour'));
end
$function$;

CREATE OR REPLACE FUNCTION private.count_new_entries (
  at timestamp with time zone
)
  RETURNS boolean
  LANGUAGE plpgsql
  SET search_path TO ''
  SET plan_cache_mode TO 'force_custom_plan'
  SET work_mem TO '32MB'
  SET jit TO 'off'
  AS $function$
declare
  horizon timestamptz := at + interval '5 minutes';
  batches bigint[];
  is_all boolean;
  keys record;
begin
  -- The size of a value that is stored out of line is known without reading it.
  select array_agg(q.id) filter (where q.before < 20000), count(*) < 5000 and coalesce(max(q.before), 0) < 20000
  into batches, is_all
  from (
    select o.id, (sum(pg_column_size(o.ids)) over (order by o.id) - pg_column_size(o.ids)) / 16 as before
    from private.usual_queue o where o.not_before <= at order by o.id limit 5000
  ) q;
  if batches is null then
    return true;
  end if;

  with taken as (delete from private.usual_queue q where q.id = any (batches) returning q.times, q.ids),
  entries as (select k.* from taken t, unnest(t.times, t.ids) k (created_at, id)),
  put_back as (
    insert into private.usual_queue (not_before, times, ids)
    select min(e.created_at) - (horizon - at), array_agg(e.created_at), array_agg(e.id)
    from entries e where e.created_at > horizon
    group by date_bin('10 minutes', e.created_at, '2000-01-01Z')
  )
  select array_agg(e.created_at) as times, array_agg(e.id) as ids, min(e.created_at) as oldest, max(e.created_at) as newest
  into keys from entries e where e.created_at <= horizon;

  with entries as materialized (
    select l.*, date_bin('1 minute', l.ended_at, '2000-01-01Z') as minute
    from unnest(keys.times, keys.ids) k (created_at, id), lateral (
      select l.account_id, l.operation_type, l.created_at, l.status = 'SUCCESS' as is_success, l.will_retry, l.execution_time_ms,
        case when l.status = 'SUCCESS' then ln(1.0::float8 + l.execution_time_ms) end as log_ms,
        case when l.status = 'SUCCESS' then l.item_count end as items,
        case when l.status = 'SUCCESS' and l.item_count is distinct from 0 and l.empty_fields is not null
          then (select jsonb_object_agg(f, 1) from unnest(l.empty_fields) f)
        end as empty_fields,
        -- A span is dated by its start. One that hung must not hide behind the successes that overtook it.
        case when l.status = 'FAILED' and l.execution_time_ms > 60000
          then greatest(l.created_at, least(l.created_at + l.execution_time_ms * interval '1 millisecond', at))
          else l.created_at
        end as ended_at
      from public.operation_logs l
      where l.created_at = k.created_at and l.id = k.id and l.created_at between keys.oldest and keys.newest
      limit 1
    ) l
  ),
  minutes as materialized (
    select
      e.account_id, e.operation_type, min(e.ended_at) as first_at, max(e.ended_at) as last_at,
      count(*) filter (where e.is_success) as succeeded,
      count(*) filter (where not e.is_success and not e.will_retry) as failed,
      count(*) filter (where not e.is_success and e.will_retry) as retried,
      count(e.log_ms) as timed, coalesce(sum(e.log_ms), 0) as log_ms, coalesce(sum(e.log_ms ^ 2), 0) as log_ms_squares,
      max(e.execution_time_ms) as slowest_ms,
      count(e.items) as counted, count(*) filter (where e.items = 0) as empty, coalesce(sum(e.items), 0) as items,
      coalesce(sum(ln(5.0::float8 + e.items)), 0) as log_items, coalesce(sum(ln(5.0::float8 + e.items) ^ 2), 0) as log_items_squares,
      case when count(e.empty_fields) > 1 then private.add_counts(array_agg(e.empty_fields))
        else (array_agg(e.empty_fields) filter (where e.empty_fields is not null))[1]
      end as empty_fields,
      max(e.created_at) filter (where e.is_success) as last_success_at,
      max(e.ended_at) filter (where not e.is_success and not e.will_retry) as last_failure_at
    from entries e
    -- Logs outlive their account.
    where e.account_id in (select a.id from public.platform_accounts a)
    group by e.account_id, e.operation_type, e.minute
  ),
  counted as (
    insert into private.activity (
      account_id, operation_type, first_at, last_at, busy, succeeded, failed, retried, timed, log_ms, log_ms_squares,
      slowest_ms, counted, empty, items, log_items, log_items_squares, empty_fields
    )
    select
      m.account_id, m.operation_type, m.first_at, m.last_at, tstzmultirange(tstzrange(m.first_at, m.last_at + interval '3 minutes')),
      m.succeeded, m.failed, m.retried, m.timed, m.log_ms, m.log_ms_squares,
      m.slowest_ms, m.counted, m.empty, m.items, m.log_items, m.log_items_squares, m.empty_fields
    from minutes m
  )
  insert into private.operation_states as s (
    account_id, operation_type, first_at, last_at, last_success_at, last_failure_at, changed_from, is_suspect
  )
  select
    m.account_id, m.operation_type, min(m.first_at), max(m.last_at), max(m.last_success_at), max(m.last_failure_at), min(m.first_at),
    coalesce(bool_or(
      m.failed > 0 or m.succeeded = 0 or m.empty > 0 or m.empty_fields is not null
      or m.log_ms > m.timed * ln(1 + 1.8 * u.duration_ms) or m.log_items < m.counted * ln(5 + 0.5 * u.items)
    ), false)
  from minutes m left join private.usuals u on u.account_id = m.account_id and u.operation_type = m.operation_type
  group by m.account_id, m.operation_type
  on conflict (account_id, operation_type) do update set
    first_at = least(s.first_at, excluded.first_at),
    last_at = greatest(s.last_at, excluded.last_at),
    last_success_at = greatest(s.last_success_at, excluded.last_success_at),
    last_failure_at = greatest(s.last_failure_at, excluded.last_failure_at),
    changed_from = least(s.changed_from, excluded.changed_from),
    is_suspect = s.is_suspect or excluded.is_suspect;
  return is_all;
end
$function$;

CREATE OR REPLACE FUNCTION private.covering_alert (
  reading private.alert_reading
)
  RETURNS uuid
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  SET plan_cache_mode TO 'force_generic_plan'
  AS $function$
declare
  family text := case reading.kind when 'ConsecutiveLoginFailures' then 'Failing' else reading.kind end;
  is_account boolean := reading.details ? 'accountId';
  shared text := reading.subject;
begin
  if family not in ('Failing', 'Overdue', 'LowYield', 'FieldLost', 'Slow') then
    return null;
  elsif is_account then
    shared := private.shared_subject(family, (select a.platform from public.platform_accounts a where a.id = reading.subject::uuid));
  end if;

  return (
    select o.id
    from (values
      -- Narrowest first.
      (1, 'ConsecutiveLoginFailures', reading.subject, reading.organization_id, reading.kind = 'Failing' and is_account),
      (2, family, shared, reading.organization_id, is_account),
      (3, family, shared, null, reading.organization_id is not null),
      (4, case family when 'Failing' then 'LowSuccessRate' when 'Slow' then 'HighLatency' end, '', reading.organization_id, true),
      (5, 'IngestSilent', '', null, family = 'Overdue')
    ) c (rank, kind, subject, organization_id, applies)
    join public.alerts o
      on o.resolved_at is null and o.kind = c.kind and o.subject = c.subject and o.organization_id is not distinct from c.organization_id
    -- An old alert must not swallow a new cause, so it covers only while it is new or still spreading.
    where c.applies and (
      c.kind = 'IngestSilent' or o.opened_at > now() - interval '2 hours'
      or exists (select from public.alerts p where p.part_of = o.id and p.opened_at > now() - interval '2 hours')
    )
    order by c.rank
    limit 1
  );
end
$function$;

CREATE OR REPLACE FUNCTION private.due_at (
  cadence private.cadence,
  last_at timestamp with time zone
)
  RETURNS timestamp WITH time zone
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  SET "TimeZone" TO 'UTC'
  AS $function$
declare
  due timestamptz := last_at + cadence.longest_silence;
  rest tstzrange;
  cycle interval;
  moved interval;
  -- Saturday and Sunday, from Auckland to San Francisco.
  weekend timestamptz := date_trunc('week', last_at - interval '8 hours') + interval '4 days 11 hours';
begin
  foreach rest in array coalesce(cadence.rests, '{}') loop
    -- The same rest, as it last began before this silence did, or just after.
    cycle := private.rest_cycle(rest);
    moved := floor(extract(epoch from last_at + cadence.rest_reach - lower(rest)) / extract(epoch from cycle)) * cycle;
    if last_at < upper(rest) + moved - least(cadence.rest_reach, (upper(rest) - lower(rest)) / 4) then
      due := greatest(due, upper(rest) + moved + cadence.rest_grace + case
        when private.has_clock_changed(upper(rest), upper(rest) + moved) then interval '1 hour' else '0'
      end);
    end if;
  end loop;

  -- One that has not lived through a whole week may take the weekend off, unless it stopped in the middle of work.
  if cadence.may_rest_at_weekends and due > last_at + interval '6 hours' and due - cadence.rest_grace > weekend + interval '8 hours'
  then
    due := due + case
      when last_at < weekend + interval '30 hours' then interval '2 days'
      when last_at < weekend + interval '44 hours' and cadence.pattern = 'office hours' then '1 day'
      else '0'
    end;
  end if;
  return due;
end
$function$;

CREATE OR REPLACE FUNCTION private.evaluate_alerts (
  at  timestamp with time zone DEFAULT now(),
  OUT opened integer,
  OUT resolved integer,
  OUT is_done boolean
)
  RETURNS record
  LANGUAGE plpgsql
  SET search_path TO ''
  SET jit TO 'off'
  SET plan_cache_mode TO 'force_custom_plan'
  AS $function$
declare
  -- A mass failure is worked off over several calls, each within the statement timeout.
  most_changes constant integer := 1000;
  -- Alerts of other kinds belong to whoever raised them.
  kinds text[] := '{ConsecutiveLoginFailures, MaintenanceSilent, ReviewsMissing}';
  troubles private.trouble[];
  readings private.alert_reading[];
  reading private.alert_reading;
  whole uuid;
  ended uuid[];
begin
  -- Runs take turns, so that a slow one cannot undo a newer one's verdict.
  perform pg_advisory_xact_lock(hashtextextended('reviewops.evaluate_alerts', 0));
  is_done := private.update_usuals(at);
  readings := array(
    select r from private.login_readings() r
    union all select r from private.silence_readings(at) r
    union all select r from private.missing_review_readings(at) r
  );

  -- What depends on the usual waits until that is up to date. If it stays behind, all but silence is judged regardless.
  if is_done or private.is_usual_behind() then
    kinds := kinds || '{LowSuccessRate, HighLatency, AuthErrorSpike, Failing, LowYield, FieldLost, Slow}'
      || case when is_done then '{Overdue, IngestSilent}'::text[] end;
    troubles := array(select t from private.troubles(at) t where is_done or (t.departure).kind <> 'Overdue');
    perform private.update_account_states(troubles);
    readings := readings || array(select r from private.account_readings(troubles, at) r);
    readings := readings || array(
      select r from private.shared_readings(readings) r
      union all select r from private.traffic_readings(at) r
    );
  end if;

  -- Parts before their whole, so that none is left uncovered between two calls.
  ended := array(
    select a.id from public.alerts a
    where a.resolved_at is null and a.kind = any (kinds) and not exists (
      select from unnest(readings) r
      where (r.kind, r.subject, coalesce(r.organization_id::text, '')) = (a.kind, a.subject, coalesce(a.organization_id::text, ''))
    )
    order by a.details ? 'accountId' desc, a.organization_id nulls last
    limit most_changes
  );
  update public.alerts a set resolved_at = now(), diagnosis = coalesce(a.diagnosis, '[]') where a.id = any (ended);
  resolved := cardinality(ended);
  update public.alerts a set part_of = null where a.part_of = any (ended) and a.resolved_at is null;

  opened := 0;
  for reading in
    select r.* from unnest(readings) r
    where r.firing and r.kind = any (kinds)
      -- Logs outlive a deleted organization, and an alert cannot.
      and (r.organization_id is null or r.organization_id in (select o.id from public.organizations o))
      and not exists (
        select from public.alerts a
        where a.resolved_at is null
          and (a.kind, a.subject, coalesce(a.organization_id::text, '')) = (r.kind, r.subject, coalesce(r.organization_id::text, ''))
      )
    -- Wider alerts first, so that the narrower find them.
    order by r.details ? 'accountId', r.organization_id is not null, r.details ? 'advice'
    limit most_changes
  loop
    whole := private.covering_alert(reading);
    insert into public.alerts (kind, subject, summary, details, organization_id, severity, part_of, diagnosis)
    values (
      reading.kind, reading.subject, reading.summary, reading.details, reading.organization_id,
      reading.severity::public.alert_severity, whole,
      case when not (
        reading.kind in ('LowSuccessRate', 'HighLatency', 'AuthErrorSpike', 'ConsecutiveLoginFailures')
        or reading.kind = 'Failing' and whole is null
      ) then '[]'::jsonb end
    )
    on conflict do nothing;
    opened := opened + 1;
  end loop;
  is_done := is_done and greatest(opened, resolved) < most_changes;

  -- Better told without a cause than not told.
  update public.alerts a set diagnosis = '[]'
  where a.resolved_at is null and a.diagnosis is null and a.opened_at < at - interval '150 seconds';
end
$function$;

CREATE OR REPLACE FUNCTION private.failing_together()
  RETURNS TABLE (
    account_id     uuid,
    operation_type text,
    usual_share    double precision
  )
  LANGUAGE sql
  STABLE
  SET search_path TO ''
  AS $function$
  with scheduled as (
    -- Steady traffic is left to its own figures, which are plenty.
    select s.account_id, s.operation_type, a.organization_id, a.platform, s.last_at, u.failure_share,
      s.last_failure_at is not distinct from s.last_at and s.last_success_at is distinct from s.last_at as has_failed
    from private.operation_states s
    join private.usuals u on u.account_id = s.account_id and u.operation_type = s.operation_type
    join public.platform_accounts a on a.id = s.account_id
    where u.failure_share is not null and s.departures = '{}' and not private.is_steady(u.cadence)
      and s.last_at - s.first_at >= '14 hours' and (a.paused_until is null or a.paused_until < s.last_at)
  ),
  in_organization as (
    select t.*, private.is_failing_together(
      count(*) over pool, count(*) filter (where t.has_failed) over pool, avg(t.failure_share) over pool
    ) as is_hit
    from (select s.*, max(s.last_at) over (partition by s.organization_id, s.platform, s.operation_type) as newest from scheduled s) t
    where t.last_at > t.newest - interval '2 hours'
    window pool as (partition by t.organization_id, t.platform, t.operation_type)
  ),
  in_fleet as (
    select t.account_id, t.operation_type, t.failure_share, t.has_failed, private.is_failing_together(
      count(*) over pool, count(*) filter (where t.has_failed) over pool, avg(t.failure_share) over pool
    ) as is_hit
    from (select o.*, max(o.last_at) over (partition by o.platform, o.operation_type) as fleet_newest from in_organization o where not o.is_hit) t
    where t.last_at > t.fleet_newest - interval '2 hours'
    window pool as (partition by t.platform, t.operation_type)
  )
  select o.account_id, o.operation_type, o.failure_share from in_organization o where o.is_hit and o.has_failed
  union all
  select f.account_id, f.operation_type, f.failure_share from in_fleet f where f.is_hit and f.has_failed
$function$;

CREATE OR REPLACE FUNCTION private.find_departure (
  level         private.level,
  samples       private.sample[],
  least_mean    double precision,
  least_entries double precision,
  least_span    interval,
  chance        double precision
)
  RETURNS private.sample
  LANGUAGE plpgsql
  IMMUTABLE
  SET search_path TO ''
  AS $function$
declare
  size integer := cardinality(samples);
  sample private.sample;
  stretch private.sample := (null, samples[size].last_at, 0, 0, 0);
  runs integer := 0;
  mean float8;
  ln_chance float8;
  least_chance float8 := ln(chance);
  departure private.sample;
  recovered integer;
begin
  -- Every stretch that ends now is tried, so a sharp break shows in a minute and a mild one in some runs.
  for i in reverse size..1 loop
    sample := samples[i];
    if runs = 0 or date_bin('1 hour', sample.first_at, '2000-01-01Z') < date_bin('1 hour', stretch.first_at, '2000-01-01Z')
      and (stretch.first_at - sample.last_at > '10 minutes' or stretch.last_at - sample.first_at > runs * interval '1 hour')
    then
      runs := runs + 1;
    end if;
    stretch := (sample.first_at, stretch.last_at, stretch.entries + sample.entries, stretch.total + sample.total, 0);
    mean := stretch.total / stretch.entries;
    continue when mean < least_mean or sample.total / sample.entries < least_mean
      or stretch.entries < least_entries or stretch.last_at - stretch.first_at < least_span;
    -- Yield and speed follow the clock and have long tails, which the chance knows nothing of.
    -- So they must also be worse, or bad for longer, than they have been.
    continue when (level.signal).kind <> 'Failing' and runs <= 2 * level.longest_high + 2
      and mean < case when runs < 3 then level.highest else level.high end + (level.signal).least_shift / 2;

    ln_chance := private.ln_chance(level, stretch.entries, stretch.total, runs);
    if ln_chance < least_chance then
      least_chance := ln_chance;
      departure := stretch;
    end if;
  end loop;

  if departure.entries is null then
    return null;
  end if;
  recovered := private.recovered_samples(level, samples, departure);
  return case when recovered = 0 then departure
    else private.find_departure(level, samples[size - recovered + 1:], least_mean, least_entries, least_span, chance)
  end;
end
$function$;

CREATE OR REPLACE FUNCTION private.has_new_field (
  state private.operation_states,
  usual private.usuals
)
  RETURNS boolean
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  SET plan_cache_mode TO 'force_generic_plan'
  AS $function$
begin
  return usual.levels <> '{}' and cardinality(usual.levels) < 20 and exists (
    select 'field:' || f from private.activity a, jsonb_object_keys(a.empty_fields) f
    where a.account_id = state.account_id and a.operation_type = state.operation_type and a.first_at >= state.changed_from
    except select (l.signal).name from unnest(usual.levels) l
  );
end
$function$;

CREATE OR REPLACE FUNCTION private.in_words (
  seconds double precision
)
  RETURNS text
  LANGUAGE sql
  IMMUTABLE
  STRICT
  SET search_path TO ''
  AS $function$
  select format('%s %s%s', n.amount, u.name, case when n.amount <> 1 then 's' end)
  from (values ('day', 86400, 172800), ('hour', 3600, 5400), ('minute', 60, 90), ('second', 1, 0)) u (name, size, least_seconds),
    trim_scale(round((seconds / u.size)::numeric, case when seconds < 10 then 2 else 0 end)) n (amount)
  where seconds >= u.least_seconds
  order by u.size desc
  limit 1
$function$;

CREATE OR REPLACE FUNCTION private.incident_start (
  samples     private.sample[],
  least_shift double precision
)
  RETURNS timestamp WITH time zone
  LANGUAGE plpgsql
  IMMUTABLE
  SET search_path TO ''
  SET plan_cache_mode TO 'force_generic_plan'
  AS $function$
declare
  size integer := cardinality(samples);
begin
  return (
    with splits as (
      select s.first_at, count(*) over earlier as before,
        (sum(s.total / s.entries) over () - sum(s.total / s.entries) over earlier) / (size - count(*) over earlier)
          - avg(s.total / s.entries) over earlier as shift
      from unnest(samples) s
      window earlier as (order by s.first_at rows between unbounded preceding and 1 preceding)
    )
    select s.first_at from splits s
    where s.before >= 3 and s.shift >= least_shift
      -- A first few hours that days have since contradicted were a backfill or a trial.
      and (s.first_at > samples[1].first_at + interval '20 hours' or samples[size].last_at < s.first_at + interval '20 hours')
    order by s.shift ^ 2 * s.before * (size - s.before) desc, s.first_at
    limit 1
  );
end
$function$;

CREATE OR REPLACE FUNCTION private.is_failing_together (
  operations  bigint,
  failed      bigint,
  usual_share double precision
)
  RETURNS boolean
  LANGUAGE plpgsql
  IMMUTABLE
  SET search_path TO ''
  AS $function$
declare
  share float8 := least(failed::float8 / operations, 0.9999);
  usual float8 := usual_share + 0.01;
begin
  -- Chernoff's bound on the chance of so many is under one in 60,000.
  return failed >= 3 and share >= greatest(usual + 0.15, 3 * usual / (1 + 2 * usual))
    and operations * (share * ln(share / usual) + (1 - share) * ln((1 - share) / (1 - usual))) > 11;
end
$function$;

CREATE OR REPLACE FUNCTION private.is_silence_unusual (
  last_entry_at timestamp with time zone,
  at            timestamp with time zone
)
  RETURNS boolean
  LANGUAGE sql
  STABLE
  SET search_path TO ''
  AS $function$
  with operations as (
    select s.account_id, s.operation_type, s.last_at, s.due_at, u.cadence
    from private.operation_states s
    join private.usuals u using (account_id, operation_type)
    join public.platform_accounts a on a.id = s.account_id
    where a.paused_until is null or a.paused_until <= at
  ),
  awaited as (select * from operations o where o.due_at > last_entry_at)
  select case
    -- One is overdue, or five that never rest have each missed a run.
    when exists (select from awaited) then (
      select bool_or(w.due_at < at) or count(*) filter (
        where (w.cadence).rests = '{}' and not (w.cadence).may_rest_at_weekends
          and w.last_at + (w.cadence).period * 1.1 + interval '10 minutes' < at
      ) >= 5
      from awaited w
    )
    -- With no cadence to go by, it is twice as long as any gap of the operation that ran last.
    else coalesce((
      select at - last_entry_at > 2 * coalesce((
        select max(upper(gap) - lower(gap))
        from (
          select range_agg(a.busy) from private.activity a where a.account_id = o.account_id and a.operation_type = o.operation_type
        ) b (busy), unnest(tstzmultirange(range_merge(b.busy)) - b.busy) gap
      ), '0')
      from operations o order by o.last_at desc limit 1
    ), not exists (select from private.operation_states))
  end
$function$;

CREATE OR REPLACE FUNCTION private.is_steady (
  cadence private.cadence
)
  RETURNS boolean
  LANGUAGE plpgsql
  IMMUTABLE
  SET search_path TO ''
  AS $function$
begin
  return coalesce(cadence.pattern = 'continuous' or cadence.pattern = 'office hours' and coalesce(cadence.period, '0') < '8 minutes', false);
end
$function$;

CREATE OR REPLACE FUNCTION private.is_usual_behind()
  RETURNS boolean
  LANGUAGE sql
  STABLE
  SET search_path TO ''
  AS $function$
  select coalesce((
    select q.queued_at < now() - interval '10 minutes' from private.usual_queue q where q.not_before = '-infinity' order by q.id limit 1
  ), false)
$function$;

CREATE OR REPLACE FUNCTION private.judge_failures (
  state      private.operation_states,
  usual      private.usuals,
  recent     private.activity[],
  least_span interval,
  chance     double precision
)
  RETURNS private.departure
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  SET plan_cache_mode TO 'force_generic_plan'
  AS $function$
declare
  level private.level := (select l from unnest(usual.levels) l where (l.signal).name = 'failures');
  is_open boolean := exists (select from unnest(state.departures) d where d.kind = 'Failing');
  -- Logins have a rule of their own, which this one only backs up.
  least_failures integer := case
    when (select t.is_login_attempt from public.operation_types t where t.id = state.operation_type)
    then 4 * private.setting('alert_failed_logins')::integer else 1
  end;
  least_share float8;
  stretch private.sample;
begin
  if level.runs is null then
    -- With no usual it is held to that of a poor scraper, which fails one time in ten.
    level := ((private.signals(null))[1], 1000, 1000, null, 0.1, 0, 0, null, null, null, null);
    least_share := 0.5;
    chance := greatest(chance, 0.0015);
  else
    -- Fifteen points more, three times the odds, and well past how far its runs stray.
    least_share := greatest(
      level.mean + (level.signal).least_shift, 3 * level.mean / (1 + 2 * level.mean),
      case when level.entries >= 10 * level.runs then least(level.mean + 5 * sqrt(level.between_variance), 0.75) end
    );
  end if;
  stretch := private.find_departure(
    level, private.samples(recent, 'failures'), least_share - is_open::integer * (least_share - level.mean) / 3, 1, least_span, chance
  );

  if stretch.entries is null or stretch.total < least_failures then
    -- However wild its past, and whatever it still means to retry, nothing but failures is a failure.
    select min(a.first_at), max(a.last_at), sum(a.failed + a.retried), sum(a.failed + a.retried) into stretch
    from unnest(recent) a
    where a.first_at > coalesce((select max(s.last_at) from unnest(recent) s where s.succeeded > 0), '-infinity')
    having sum(a.failed + a.retried) >= greatest(
      case when max(a.last_at) - min(a.first_at) < least_span then 100 else 20 end, least_failures,
      -- Such a streak has a chance of one in ten million.
      -16 / ln(least(greatest(usual.attempt_failure_share, 0.01), 0.9))
    );
  end if;

  -- One that has never worked needs less: a few calls, or a second run.
  if stretch.entries is null and state.last_success_at is null then
    select min(a.first_at), max(a.last_at), sum(a.failed), sum(a.failed) into stretch
    from unnest(recent) a
    having sum(a.failed) >= greatest(case when max(a.last_at) - min(a.first_at) > '12 minutes' then 2 else 4 end, least_failures)
      and max(a.last_at) - min(a.first_at) >= least_span;
  end if;

  return case when stretch.entries is not null then (
    'Failing', 'failures', stretch.first_at, stretch.entries, stretch.total / stretch.entries, usual.failure_share, null
  )::private.departure end;
end
$function$;

CREATE OR REPLACE FUNCTION private.judge_level (
  level         private.level,
  samples       private.sample[],
  is_open       boolean,
  least_entries double precision,
  least_span    interval,
  chance        double precision
)
  RETURNS private.departure
  LANGUAGE plpgsql
  IMMUTABLE
  SET search_path TO ''
  AS $function$
declare
  signal private.signal := level.signal;
  -- One that has not been through a night may only be following the clock.
  is_young boolean := level.span < '20 hours';
  usual float8 := case when signal.is_share then level.mean when signal.kind = 'Slow' then exp(level.mean) - 1 else exp(-level.mean) - 5 end;
  shift float8;
  stretch private.sample;
  mean float8;
begin
  if signal.is_share then
    -- What is empty by chance takes more history to judge.
    if level.mean > (case when is_young or level.entries < 10 then 0.05 else 0.98 end)
      or signal.kind = 'FieldLost' and level.entries < 120 * private.field_doubt(signal.name)
    then
      return null;
    end if;
    shift := least(signal.least_shift, 0.8 * (1 - level.mean));
    least_entries := case when level.mean < 0.02 then least(least_entries, 3) else least_entries end;
    -- A field that is often empty, such as a reply, is seldom news.
    chance := chance / case when signal.kind = 'FieldLost' and level.mean >= 0.02 then 100 else 1 end;
  elsif signal.kind = 'Slow' then
    shift := greatest(signal.least_shift, ln((usual + 201) / (usual + 1)));
    -- One slow entry is a hiccup, and so are two unless entries are rare.
    least_entries := greatest(least_entries, case when level.span / level.entries > '8 hours' then 2 else 3 end);
  elsif usual < 3 then
    return null;
  else
    -- Runs that share an hour are learnt as their mean, which hides how far one may stray.
    shift := ln((5 + usual) / (5 + usual * case
      when is_young or signal.name = 'run_items' and level.entries > 1.5 * level.runs then 0.25 else 0.5
    end));
  end if;

  stretch := private.find_departure(
    level, samples, level.mean + shift * case when is_open then 2 / 3.0 else 1 end, least_entries, least_span, chance
  );
  mean := stretch.total / stretch.entries;
  return case when mean is not null then (
    signal.kind, signal.name, stretch.first_at, stretch.entries,
    case when signal.is_share then mean when signal.kind = 'Slow' then exp(mean) - 1 else greatest(exp(-mean) - 5, 0) end, usual, null
  )::private.departure end;
end
$function$;

CREATE OR REPLACE FUNCTION private.judge_operation (
  state private.operation_states,
  usual private.usuals,
  at    timestamp with time zone
)
  RETURNS private.departure[]
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  SET plan_cache_mode TO 'force_generic_plan'
  AS $function$
declare
  cadence private.cadence := usual.cadence;
  -- The emptier the usual, the more runs it takes to tell that nothing comes back.
  recent private.activity[] := private.merge_activity(array(
    select a from private.activity a
    where a.account_id = state.account_id and a.operation_type = state.operation_type
    order by a.first_at desc
    limit case when usual.empty_share > 0.3 then 300 else 150 end
  ), '1 hour', date_bin('1 hour', state.last_at, '2000-01-01Z') - interval '1 hour');
  is_steady boolean := private.is_steady(cadence);
  -- Steady traffic has blips that are over before anyone could look.
  least_span interval := case when is_steady then interval '9 minutes' else '0' end;
  -- A signal may mislead about once in 200 weeks, however often it is looked at.
  chance float8 := 0.005 / case
    when is_steady then 500
    else least(greatest(604800 / extract(epoch from coalesce(cadence.period, '1 hour')), 1), 500)
  end;
  is_over boolean := at >= private.run_over_at(cadence, state.last_at);
  -- A run's last pages, or its smallest shops, are unlike the rest. So it takes a good part of one. A sample spans up to an hour.
  least_part float8 := case
    when is_steady then 0.25
    else least(extract(epoch from cadence.period) / 3600, 1) * case when is_over then 0.3 else 0.7 end
  end;
  open_kinds text[] := array(select d.kind from unnest(state.departures) d);
  departures private.departure[] := '{}';
  departure private.departure;
  level private.level;
  samples private.sample[];
begin
  -- It takes less to keep an alert open than to open it.
  departure := private.judge_failures(
    state, usual, recent, least_span, case when 'Failing' = any (open_kinds) then 0.02 else 2 * chance end
  );
  -- What still succeeds says little about yield or speed.
  if departure.kind is not null then
    return array[departure];
  end if;

  foreach level in array usual.levels loop
    continue when coalesce((level.signal).kind, 'Failing') = 'Failing'
      or (level.signal).kind = 'LowYield' and departures[1].kind is not distinct from 'LowYield';
    if (level.signal).name = 'run_items' then
      samples := private.run_samples(recent, cadence.period);
      -- The oldest run may have been cut short by the limit above, and the newest may be going on.
      samples := samples[2:cardinality(samples) - (not is_over)::integer];
    else
      samples := private.samples(recent, (level.signal).name);
    end if;
    departure := private.judge_level(
      level, samples, (level.signal).kind = any (open_kinds), least_part * level.entries / level.runs, least_span,
      case when (level.signal).kind = any (open_kinds) then 0.02 else chance end
    );
    continue when departure.kind is null;

    -- A run that gave up at its first failures has failed, though they are too few to tell by themselves.
    if departure.signal = 'run_items' and coalesce(state.last_success_at < departure.since, true) then
      return array(
        select ('Failing', 'failures', departure.since, sum(a.failed + a.retried), 1, usual.failure_share, null)::private.departure
        from unnest(recent) a where a.first_at >= departure.since
      );
    end if;
    departures := departures || departure;
  end loop;
  return departures;
end
$function$;

CREATE OR REPLACE FUNCTION private.learn_cadence (
  busy tstzmultirange
)
  RETURNS private.cadence
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  SET plan_cache_mode TO 'force_generic_plan'
  AS $function$
declare
  cadence private.cadence;
  history interval := upper(busy) - lower(busy);
  shifts tstzmultirange;
  shift record;
  is_continuous boolean := false;
  pauses tstzmultirange := tstzmultirange(range_merge(busy)) - busy;
  has_one_run boolean;
  jitter interval;
  typical_gap interval;
  gaps record;
begin
  -- Less may be a first working day, whose evening is no outage.
  if history < '14 hours' then
    return null;
  end if;

  -- A shift is work with no break of three hours. A short one is a single run, and a long one has runs within it.
  select range_agg(tstzrange(lower(b), upper(b) + interval '3 hours')) into shifts from unnest(busy) b;
  select count(*) as count, sum(upper(s) - lower(s) - interval '3 hours') as total,
    percentile_disc(0.5) within group (order by upper(s) - lower(s) - interval '3 hours') as length,
    stddev_pop(extract(epoch from upper(s) - lower(s))) filter (where upper(s) < upper(shifts) and lower(s) > lower(shifts))
      * interval '1 second' as spread
  into shift from unnest(shifts) s;
  has_one_run := shift.length < '2 hours' or shift.length < '6 hours' and (
    select count(*) < 3 * shift.count or sum(upper(b) - lower(b)) > 0.75 * shift.total from unnest(busy) b
  );
  if has_one_run then
    select range_agg(tstzrange(lower(s), upper(s) - interval '3 hours')) into busy from unnest(shifts) s;
  else
    is_continuous := (select sum(upper(b) - lower(b)) from unnest(busy) b) > 0.85 * shift.total;
  end if;

  select case when is_continuous then '0' else percentile_disc(0.5) within group (order by upper(g) - lower(g)) end
  into typical_gap from unnest(tstzmultirange(range_merge(busy)) - busy) g;
  cadence.rests := private.recurring_rests(array(
    select g from unnest(tstzmultirange(range_merge(busy)) - busy) g
    where upper(g) - lower(g) > greatest('3 hours', 2.5 * typical_gap)
  ), range_merge(busy));

  with runs as (
    select b as run, tstzrange(upper(b), lead(lower(b)) over (order by b)) as gap from unnest(busy) b
  )
  select count(*) as count,
    percentile_disc('{0.1, 0.5, 0.9}'::float8[]) within group (order by upper(r.gap) - lower(r.run)) as periods,
    percentile_disc('{0.5, 0.9}'::float8[]) within group (order by upper(r.gap) - lower(r.gap) + interval '3 minutes') as lengths,
    (array_agg(upper(r.gap) - lower(r.gap) + interval '3 minutes' order by upper(r.gap) - lower(r.gap) desc))[:2] as longest,
    array_agg(upper(r.gap) - lower(r.run)) as all_periods,
    percentile_disc(0.9) within group (order by upper(r.run) - lower(r.run) - interval '3 minutes') as run_length
  into gaps from runs r
  where not upper_inf(r.gap) and r.gap <> all (cadence.rests);

  -- The longest gap may have been an outage, so each rule goes by the second longest.
  if is_continuous then
    cadence.pattern := 'continuous';
    cadence.longest_silence := 2 * gaps.longest[2];
  -- The fewer the runs, the more alike their periods must be to rule out chance.
  elsif gaps.count >= 2 and gaps.periods[1] >= gaps.periods[3] * (case when gaps.count = 2 then 0.9 when gaps.count < 8 then 0.64 else 0.4 end) then
    cadence.period := gaps.periods[2];
    cadence.run_length := gaps.run_length;
    cadence.longest_pause := (
      select max(upper(p) - lower(p)) + interval '3 minutes' from unnest(pauses) p
      where upper(p) - lower(p) + interval '3 minutes' < cadence.period / 4
    );
    jitter := gaps.lengths[2] - gaps.lengths[1] + interval '2 minutes';
    cadence.pattern := case
      when cadence.period < '8 minutes' then 'continuous'
      when cadence.period between '50 minutes' and '70 minutes' then 'hourly'
      when cadence.period between '21 hours' and '27 hours' then 'nightly'
      when cadence.period between '156 hours' and '180 hours' then 'weekly'
      else 'periodic'
    end;
    -- A frequent run may be skipped once. A day's run is missed when it is half a period late.
    cadence.longest_silence := greatest(
      gaps.lengths[1] + case when cadence.period >= '20 hours' then cadence.period / 2 else cadence.period + jitter end,
      case
        when cadence.period >= '20 hours' then 1.25 * gaps.longest[2]
        -- One that seldom skips a run will hardly skip two.
        when gaps.longest[2] < 2.5 * cadence.period
          and (select count(*) from unnest(gaps.all_periods) p where p > 1.7 * cadence.period) between 2 and gaps.count / 70
        then gaps.longest[2] + jitter
        -- One that often slows down, as at night, may skip a run then too.
        when (select count(*) from unnest(gaps.all_periods) p where p > 2.5 * cadence.period) > gaps.count / 25.0 and gaps.count > 100
        then 2.1 * gaps.longest[2]
        else 1.6 * gaps.longest[2]
      end,
      case when gaps.longest[1] < 2.5 * cadence.period then gaps.longest[1] + jitter end
    );
  elsif gaps.count >= 12 then
    cadence.pattern := case when gaps.lengths[1] < '12 minutes' then 'continuous' else 'irregular' end;
    -- Chance gaps have an exponential tail. This is where it holds one in some hundred thousand.
    cadence.longest_silence := greatest(
      gaps.lengths[1] + (8 + 150.0 / gaps.count) * (gaps.lengths[2] - gaps.lengths[1]), 2 * gaps.longest[2]
    );
  else
    return null;
  end if;

  cadence.longest_silence := greatest(cadence.longest_silence, '15 minutes');
  -- A schedule that has kept its hours for some days is expected on time.
  cadence.rest_grace := greatest(
    cadence.longest_silence - coalesce(cadence.period, '0'), '20 minutes',
    least('75 minutes', case when cadence.period is not null and shift.count >= 5 then 4 * shift.spread end)
  );
  cadence.rest_reach := least(
    greatest(cadence.longest_silence - coalesce(cadence.period, '0'), '75 minutes', 3 * shift.spread), '12 hours'
  );
  cadence.may_rest_at_weekends := history < '7 days' and shift.count > 1;
  if not has_one_run and shift.length <= '16 hours' and cardinality(cadence.rests) > 0 then
    cadence.pattern := 'office hours';
  end if;
  return cadence;
end
$function$;

CREATE OR REPLACE FUNCTION private.learn_level (
  samples private.sample[],
  signal  private.signal,
  until   timestamp with time zone
)
  RETURNS private.level
  LANGUAGE plpgsql
  IMMUTABLE
  SET search_path TO ''
  SET plan_cache_mode TO 'force_generic_plan'
  AS $function$
declare
  level private.level;
  latest timestamptz := samples[cardinality(samples)].last_at;
  run_variance float8;
  within_share float8;
begin
  level.signal := signal;
  -- Most shares are zero throughout.
  if exists (select from unnest(samples) s where s.total <> 0) then
    -- A first run is often a backfill.
    if cardinality(samples) > 5 and not signal.is_share then
      samples := samples[2:];
    end if;
    level.incident_since := private.incident_start(samples, signal.least_shift);
    -- The best of many splits always shows a step. A mild one in a share must also be four standard errors high.
    if signal.is_share and level.incident_since is not null and (
      select c.shift < 0.6 and c.shift ^ 2 < 16 * c.share * (1 - c.share) * (1 / c.before + 1 / c.after)
      from (
        select sum(s.total) / sum(s.entries) as share,
          sum(s.entries) filter (where is_after) as after, sum(s.entries) filter (where not is_after) as before,
          sum(s.total) filter (where is_after) / sum(s.entries) filter (where is_after)
            - sum(s.total) filter (where not is_after) / sum(s.entries) filter (where not is_after) as shift
        from unnest(samples) s, lateral (select s.first_at >= level.incident_since) side (is_after)
      ) c
    ) then
      level.incident_since := null;
    end if;
    -- The hour before an incident may hold its first minutes.
    until := least(until, level.incident_since - case when cardinality(samples) > 24 then interval '61 minutes' else '0' end);
    samples := private.without_past_incident(array(select s from unnest(samples) s where s.first_at < until), signal, latest);
  end if;

  select
    count(*), sum(s.entries), max(s.last_at) - min(s.first_at),
    case when signal.is_share then sum(s.total) / sum(s.entries) else avg(s.total / s.entries) end,
    greatest(sum(s.squares - s.total ^ 2 / s.entries) / nullif(sum(s.entries - 1), 0), 0),
    var_samp(s.total / s.entries), avg(1 / s.entries),
    percentile_disc(0.95) within group (order by s.total / s.entries), max(s.total / s.entries)
  into
    level.runs, level.entries, level.span, level.mean, level.within_variance, run_variance, within_share, level.high, level.highest
  from unnest(samples) s
  where s.first_at < until;
  if level.runs < 3 then
    return null;
  end if;

  -- A few runs that happen to agree prove little, so two more are imagined that differ by a third, or in speed by a fifth.
  if not signal.is_share then
    run_variance := (run_variance * (level.runs - 1) + 2 * case when signal.kind = 'Slow' then 0.2 else 0.33 end ^ 2) / (level.runs + 1);
  end if;
  level.between_variance := greatest(run_variance - level.within_variance * within_share, 0);

  select coalesce(max(e.runs), 0) into level.longest_high
  from (
    select count(*) as runs
    from (
      select s.ordinality - row_number() over (order by s.ordinality) as episode
      from unnest(samples) with ordinality s
      where s.first_at < until and s.total / s.entries
        >= level.mean + case when signal.is_share then least(signal.least_shift, 1 - level.mean) else signal.least_shift end / 2
    ) h
    group by h.episode
  ) e;
  return level;
end
$function$;

CREATE OR REPLACE FUNCTION private.learn_usual (
  account   uuid,
  operation text
)
  RETURNS private.usuals
  LANGUAGE plpgsql
  SET search_path TO ''
  SET plan_cache_mode TO 'force_generic_plan'
  AS $function$
declare
  activity private.activity[] := array(
    select a from private.activity a where a.account_id = account and a.operation_type = operation order by a.first_at
  );
  latest timestamptz := activity[cardinality(activity)].last_at;
  age interval := latest - activity[1].first_at;
  unit interval := case when age < '6 hours' then interval '10 minutes' else '1 hour' end;
  seen record;
  usual private.usuals;
  cadence private.cadence;
  signal private.signal;
  samples private.sample[];
  level private.level;
begin
  activity := private.merge_activity(activity, unit);
  usual.account_id := account;
  usual.operation_type := operation;
  usual.levels := '{}';
  -- The newest run is what will be judged.
  usual.learnt_until := date_bin(unit, latest, '2000-01-01Z');
  usual.stale_at := usual.learnt_until + least(greatest(unit, age / 8), '20 hours');

  select
    -- After a change of schedule, the old one is forgotten in three weeks or a dozen runs.
    range_agg(a.busy) filter (where a.last_at > latest - interval '21 days' or a.ordinality > cardinality(activity) - 12) as busy,
    sum(a.counted) as calls, sum(a.retried) > 0 as has_retries,
    count(a.empty_fields) > 0 as has_fields
  into seen from unnest(activity) with ordinality a;
  usual.cadence := private.learn_cadence(seen.busy);

  -- Callers name the fields, so only the twenty that were last found empty are watched.
  foreach signal in array private.signals(case when seen.has_fields then array(
    select f from unnest(activity) a, jsonb_object_keys(a.empty_fields) f group by f order by max(a.last_at) desc, f limit 20
  ) end) loop
    if signal.name = 'run_items' then
      -- It takes runs that lie well apart, and pages with something on them.
      continue when (
        usual.items >= 3 and not private.is_steady(usual.cadence) and (usual.cadence).run_length < (usual.cadence).period / 2
      ) is not true;
      samples := private.run_samples(activity, (usual.cadence).period);
      continue when seen.calls <= 1.5 * (select sum(s.entries) from unnest(samples) s);
      level := private.learn_level(samples, signal, samples[cardinality(samples)].first_at);
    else
      continue when signal.name = 'attempts' and not seen.has_retries;
      level := private.learn_level(private.samples(activity, signal.name), signal, usual.learnt_until);
    end if;
    -- To fail more often than not is never usual.
    continue when level.runs is null or signal.name = 'failures' and level.mean >= 0.5;

    usual.levels := usual.levels || level;
    case signal.name
      when 'failures' then usual.failure_share := level.mean; usual.attempt_failure_share := level.mean;
      when 'attempts' then usual.attempt_failure_share := case when usual.failure_share is not null then level.mean end;
      when 'empty' then usual.empty_share := level.mean;
      when 'items' then usual.items := greatest(exp(-level.mean) - 5, 0);
      when 'duration' then usual.duration_ms := exp(level.mean) - 1;
      when 'slowest' then usual.slowest_ms := exp(level.highest) - 1;
      else null;
    end case;
  end loop;

  -- The fixed limits of the traffic rules give way to these two, so they do not wait for three runs.
  select
    coalesce(usual.slowest_ms, max(a.slowest_ms)),
    case when age >= '6 hours' then coalesce(usual.attempt_failure_share, case
      when sum(a.failed) < sum(a.succeeded) then sum(a.failed + a.retried)::float8 / sum(a.succeeded + a.failed + a.retried)
    end) end
  into usual.slowest_ms, usual.attempt_failure_share
  from unnest(activity) a where a.last_at < latest - interval '25 minutes';

  -- A run is silent for as long as its slowest call takes.
  if (usual.cadence).period is not null then
    cadence := usual.cadence;
    cadence.longest_pause := greatest(cadence.longest_pause, usual.slowest_ms * interval '1 millisecond');
    usual.cadence := cadence;
  end if;

  delete from private.usuals u where u.account_id = account and u.operation_type = operation;
  insert into private.usuals select usual.*;
  return usual;
end
$function$;

CREATE OR REPLACE FUNCTION private.ln_beta (
  a double precision,
  b double precision
)
  RETURNS double precision
  LANGUAGE plpgsql
  IMMUTABLE
  STRICT
  SET search_path TO ''
  AS $function$
declare
  -- Stirling's series, one step up so that it holds near zero.
  x float8 := a + 1;
  y float8 := b + 1;
  z float8 := a + b + 1;
begin
  return (x - 0.5) * ln(x) + (y - 0.5) * ln(y) - (z - 0.5) * ln(z) - 1 + ln(2 * pi()) / 2
    + (1 / x + 1 / y - 1 / z) / 12 + ln((a + b) / (a * b));
end
$function$;

CREATE OR REPLACE FUNCTION private.ln_chance (
  level   private.level,
  entries double precision,
  total   double precision,
  runs    integer
)
  RETURNS double precision
  LANGUAGE plpgsql
  IMMUTABLE
  SET search_path TO ''
  AS $function$
declare
  per_run float8 := level.entries / level.runs;
  -- A part of a run strays further than a whole one.
  partial float8 := least(greatest(per_run / entries, 1), 6);
  -- How much of a bad entry a clean history is taken to hide.
  unseen float8 := case when (level.signal).kind = 'FieldLost' then private.field_doubt((level.signal).name) else 0.25 end;
  share float8;
  correlation float8;
  a float8;
  b float8;
  freedom float8 := level.runs + 1;
  t float8;
begin
  if not (level.signal).is_share then
    -- Student's t, by Wallace's approximation.
    t := (total / entries - level.mean) / sqrt(
      greatest(level.between_variance, 0.05 ^ 2) * (partial / runs + 1.0 / level.runs)
      + level.within_variance * (1 / entries + 1 / level.entries)
    );
    return ln(erfc(least(sqrt(freedom * ln(1 + t ^ 2 / freedom) / 2) * (8 * freedom + 1) / (8 * freedom + 3), 20)) / 2);
  end if;

  -- Beta-binomial: entries of one run go wrong together, and the usual share is itself an estimate.
  share := (level.mean * level.entries + unseen) / (level.entries + 8 * unseen / 0.25);
  correlation := greatest(
    case when per_run >= 2 then level.between_variance / (share * (1 - share)) else 0.1 end * least(partial, 3), 0.02 + 0.2 / level.runs
  );
  correlation := least(correlation, 0.7) * (entries / runs - 1) / greatest(entries - 1, 1) + 1 / (level.entries + 9);
  a := share * (1 / correlation - 1);
  b := (1 - share) * (1 / correlation - 1);
  -- The chance of exactly this many, times a geometric bound on the rest of the tail.
  return private.ln_beta(total + a, entries - total + b) - private.ln_beta(a, b)
    - private.ln_beta(total + 1, entries - total + 1) - ln(entries + 1)
    - case when total >= entries then 0 else ln(greatest(
      1 - (entries - total) * (total + a) / ((total + 1) * (entries - total - 1 + b)), 1 / (entries - total + 1)
    )) end;
end
$function$;

CREATE OR REPLACE FUNCTION private.login_readings()
  RETURNS SETOF private.alert_reading
  LANGUAGE sql
  STABLE
  SET search_path TO ''
  AS $function$
  select
    'ConsecutiveLoginFailures', a.id::text, a.organization_id, true, 'warning',
    format('Account %s on %s has failed to log in %s times in a row.', a.external_id, a.platform, p.consecutive_failures),
    jsonb_build_object('accountId', a.id, 'value', p.consecutive_failures, 'lastFailure', (
      select jsonb_build_object(
        'accountId', l.account_id, 'platform', l.platform, 'operationType', l.operation_type, 'proxyUsed', l.proxy_used,
        'authTypeDetected', l.auth_type_detected, 'userAgent', l.user_agent,
        'errorType', l.error_type, 'errorMessage', left(l.error_message, 300)
      )
      from public.operation_logs l
      where l.created_at = p.recent_logins[1].created_at and l.id = p.recent_logins[1].id and l.status = 'FAILED'
    ))
  from public.session_profiles p
  join public.platform_accounts a on a.id = p.account_id
  where p.consecutive_failures >= (select private.setting('alert_failed_logins')::integer)
    and (a.paused_until is null or a.paused_until <= now())
$function$;

CREATE OR REPLACE FUNCTION private.main_error_type (
  account   uuid,
  operation text,
  since     timestamp with time zone
)
  RETURNS text
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  SET plan_cache_mode TO 'force_custom_plan'
  AS $function$
begin
  return (
    select mode() within group (order by f.error_type)
    from (
      select l.error_type from public.operation_logs l
      where l.account_id = account and l.operation_type = operation and l.status = 'FAILED'
        and l.created_at >= since - interval '10 minutes' and l.created_day >= (since at time zone 'UTC')::date - 1
      limit 100
    ) f
  );
end
$function$;

CREATE OR REPLACE FUNCTION private.merge_activity (
  parts        private.activity[],
  unit         interval,
  minutes_from timestamp with time zone DEFAULT 'infinity'::timestamp WITH time zone
)
  RETURNS private.activity[]
  LANGUAGE plpgsql
  IMMUTABLE
  SET search_path TO ''
  SET plan_cache_mode TO 'force_generic_plan'
  AS $function$
begin
  return array(
    select row(
      p.account_id, p.operation_type, min(p.first_at), max(p.last_at), range_agg(p.busy),
      sum(p.succeeded), sum(p.failed), sum(p.retried), sum(p.timed), sum(p.log_ms), sum(p.log_ms_squares), max(p.slowest_ms),
      sum(p.counted), sum(p.empty), sum(p.items), sum(p.log_items), sum(p.log_items_squares),
      case when count(p.empty_fields) > 1 then private.add_counts(array_agg(p.empty_fields))
        else (array_agg(p.empty_fields) filter (where p.empty_fields is not null))[1]
      end,
      min(p.id)
    )::private.activity
    from unnest(parts) p
    group by date_bin(case when p.first_at >= minutes_from then '1 minute' else unit end, p.first_at, '2000-01-01Z'),
      p.account_id, p.operation_type
    order by min(p.first_at)
  );
end
$function$;

CREATE OR REPLACE FUNCTION private.prune_activity (
  state private.operation_states,
  usual private.usuals
)
  RETURNS void
  LANGUAGE plpgsql
  SET search_path TO ''
  SET plan_cache_mode TO 'force_generic_plan'
  AS $function$
declare
  incident_since timestamptz := (
    select min(l.incident_since) from unnest(usual.levels) l
    where (l.signal).kind in (select d.kind from unnest(state.departures) d)
  );
  kept tstzmultirange;
begin
  -- Three weeks or 40 hours of work, whichever is more: up to now, and up to an incident that goes on.
  select range_agg(tstzrange(least(anchor - interval '21 days', coalesce((
    select a.first_at from private.activity a
    where a.account_id = state.account_id and a.operation_type = state.operation_type
      and a.first_at < least(anchor, state.compacted_until)
    order by a.first_at desc offset 40 limit 1
  ), '-infinity')), anchor, '[]'))
  into kept from unnest(array[state.last_at, incident_since]) anchor where anchor is not null;

  delete from private.activity a
  where a.account_id = state.account_id and a.operation_type = state.operation_type
    and a.first_at < state.last_at - interval '21 days' and not a.first_at <@ kept;
end
$function$;

CREATE OR REPLACE FUNCTION private.queue_for_usual (
  stored private.stored_log[]
)
  RETURNS void
  LANGUAGE plpgsql
  SET search_path TO ''
  AS $function$
declare
  queued bigint;
begin
  insert into private.usual_queue (times, ids)
  select array_agg(s.created_at), array_agg(s.id) from unnest(stored) s having count(*) > 0
  returning id into queued;

  -- In a project that never evaluates its alerts, the queue keeps only what the usual would.
  if queued % 100 = 0 then
    delete from private.usual_queue q
    where q.id in (select o.id from private.usual_queue o order by o.id limit 200) and q.queued_at < now() - interval '21 days';
  end if;
end
$function$;

CREATE OR REPLACE FUNCTION private.recovered_samples (
  level   private.level,
  samples private.sample[],
  stretch private.sample
)
  RETURNS integer
  LANGUAGE plpgsql
  IMMUTABLE
  SET search_path TO ''
  AS $function$
declare
  entries float8 := 0;
  total float8 := 0;
  usual float8 := case when (level.signal).is_share then least(greatest(level.mean, 0.001), 0.999) else level.mean end;
  incident float8;
  evidence float8;
  -- The logarithm of the odds for the usual against the incident. Less would let an alert flap.
  best float8 := 6;
  recovered integer := 0;
begin
  for i in reverse cardinality(samples)..1 loop
    entries := entries + samples[i].entries;
    total := total + samples[i].total;
    exit when entries >= stretch.entries;
    incident := (stretch.total - total) / (stretch.entries - entries);
    continue when incident <= usual or total / entries > (usual + incident) / 2;
    if (level.signal).is_share then
      -- A good run ends a streak of bad ones, but one good call within a bad run does not.
      incident := least(incident, case
        when samples[i].first_at - samples[i - 1].last_at > '12 minutes' then 0.9999 else 1 - 0.5 / (stretch.entries - entries + 1)
      end);
      continue when incident <= usual;
      evidence := total * ln(usual / incident) + (entries - total) * ln((1 - usual) / (1 - incident));
    else
      evidence := ((total / entries - incident) ^ 2 - (total / entries - usual) ^ 2)
        / (2 * (greatest(level.between_variance, 0.05 ^ 2) / (cardinality(samples) - i + 1) + level.within_variance / entries));
    end if;
    if evidence > best then
      best := evidence;
      recovered := cardinality(samples) - i + 1;
    end if;
  end loop;
  return recovered;
end
$function$;

CREATE OR REPLACE FUNCTION private.recurring_rests (
  gaps    tstzrange[],
  history tstzrange
)
  RETURNS tstzrange[]
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  SET plan_cache_mode TO 'force_generic_plan'
  AS $function$
begin
  return array(
    select g from unnest(gaps) g, private.rest_cycle(g) cycle
    where not (lower(g) - cycle <@ history or upper(g) + cycle <@ history) or exists (
      select from unnest(gaps) other, unnest('{-3, -2, -1, 1, 2, 3, -7, 7}'::integer[]) cycles
      where other @> lower(g) + (upper(g) - lower(g)) / 2 + cycles * cycle
        and 2 * (upper(other) - lower(other)) > upper(g) - lower(g)
        -- A weekend is longer than a night, but begins like one.
        and (upper(other) - lower(other) < 2 * (upper(g) - lower(g)) or abs(extract(epoch from lower(other) - cycles * cycle - lower(g))) < 5400)
    )
  );
end
$function$;

CREATE OR REPLACE FUNCTION private.rest_cycle (
  rest tstzrange
)
  RETURNS interval
  LANGUAGE plpgsql
  IMMUTABLE
  SET search_path TO ''
  AS $function$
begin
  return case when upper(rest) - lower(rest) < '24 hours' then interval '24 hours' else '168 hours' end;
end
$function$;

CREATE OR REPLACE FUNCTION private.run_over_at (
  cadence private.cadence,
  last_at timestamp with time zone
)
  RETURNS timestamp WITH time zone
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  AS $function$
begin
  return last_at + greatest('3 minutes', least(2 * coalesce(cadence.longest_pause, '0'), cadence.period / 4));
end
$function$;

CREATE OR REPLACE FUNCTION private.run_samples (
  activity private.activity[],
  period   interval
)
  RETURNS private.sample[]
  LANGUAGE plpgsql
  IMMUTABLE
  SET search_path TO ''
  SET plan_cache_mode TO 'force_generic_plan'
  AS $function$
declare
  pause interval := greatest(period / 4, '3 minutes');
begin
  return array(
    with marked as (
      select a.first_at, a.last_at, a.first_at - lag(a.last_at) over (order by a.first_at) > pause as starts_run,
        -- What a failed call would have brought is no loss of yield.
        a.items + a.failed * sum(a.items) over () / greatest(sum(a.counted) over (), 1) as items,
        -- An hour may hold several runs.
        case when a.last_at - a.first_at > pause then (
          select count(*) from unnest(tstzmultirange(range_merge(a.busy)) - a.busy) gap
          where upper(gap) - lower(gap) + interval '3 minutes' > pause
        ) else 0 end as more_runs
      from unnest(activity) a
    ),
    numbered as (select m.*, count(*) filter (where m.starts_run) over (order by m.first_at) as run from marked m),
    totals as (
      select min(n.first_at) as first_at, max(n.last_at) as last_at, 1 + sum(n.more_runs)::float8 as runs, sum(n.items)::float8 as items
      from numbered n group by n.run
    )
    select (t.first_at, t.last_at, t.runs, -t.runs * ln(5 + t.items / t.runs), t.runs * ln(5 + t.items / t.runs) ^ 2)::private.sample
    from totals t
    order by t.first_at
  );
end
$function$;

CREATE OR REPLACE FUNCTION private.samples (
  activity private.activity[],
  signal   text
)
  RETURNS private.sample[]
  LANGUAGE plpgsql
  IMMUTABLE
  SET search_path TO ''
  SET plan_cache_mode TO 'force_generic_plan'
  AS $function$
begin
  return array(
    select (a.first_at, a.last_at, s.entries, s.total, coalesce(s.squares, s.total))::private.sample
    from unnest(activity) a, lateral (
      select a.succeeded + a.failed, a.failed::float8, null::float8 where signal = 'failures'
      union all select a.succeeded + a.failed + a.retried, a.failed + a.retried, null where signal = 'attempts'
      union all select a.counted, a.empty, null where signal = 'empty'
      union all select a.counted, -a.log_items, a.log_items_squares where signal = 'items'
      union all select a.timed, a.log_ms, a.log_ms_squares where signal = 'duration'
      union all select 1, ln(1.0::float8 + a.slowest_ms), ln(1.0::float8 + a.slowest_ms) ^ 2 where signal = 'slowest' and a.slowest_ms >= 0
      union all select a.succeeded - a.empty, coalesce((a.empty_fields -> substr(signal, 7))::float8, 0), null where signal ^@ 'field:'
    ) s (entries, total, squares)
    where s.entries > 0
    order by a.first_at
  );
end
$function$;

CREATE OR REPLACE FUNCTION private.shared_readings (
  readings private.alert_reading[]
)
  RETURNS SETOF private.alert_reading
  LANGUAGE sql
  STABLE
  SET search_path TO ''
  AS $function$
  with hit as materialized (
    -- Accounts that have long been broken are no part of what has just happened.
    select
      k.kind, private.shared_subject(k.kind, a.platform) as subject, a.organization_id, a.id,
      coalesce(r.summary, o.summary) as summary, coalesce(r.details, o.details) as details,
      o.id is null or o.opened_at > now() - interval '2 hours' as is_new, o.part_of
    from unnest(readings) r
    join public.platform_accounts a on a.id::text = r.subject
    left join public.alerts o on o.resolved_at is null and o.kind = r.kind and o.subject = r.subject
    cross join lateral (select case r.kind when 'ConsecutiveLoginFailures' then 'Failing' else r.kind end) k (kind)
    where k.kind in ('Failing', 'Overdue', 'LowYield', 'FieldLost', 'Slow')
  ),
  groups as (
    select
      h.kind, h.subject, h.organization_id, count(distinct h.id) as accounts, count(distinct h.organization_id) as organizations,
      (array_agg(distinct h.id))[:20] as account_ids, min(h.summary) as example, min(h.details ->> 'since') as since,
      mode() within group (order by h.details ->> 'advice') as advice
    from hit h
    where h.is_new
    group by h.kind, h.subject, rollup (h.organization_id)
    having count(distinct h.id) >= 3
  )
  select
    g.kind, g.subject, g.organization_id, true, case when g.kind = 'Slow' then 'warning' else 'critical' end,
    format(
      '%s of %s accounts%s%s %s. One of them: %s', g.accounts, peers.total, ' on ' || nullif(g.subject, ''),
      case when g.organization_id is null then format(', in %s organizations,', g.organizations) end,
      case g.kind
        when 'Failing' then 'fail more than usual' when 'Overdue' then 'are overdue' when 'LowYield' then 'return far less than usual'
        when 'FieldLost' then 'have lost a field' else 'are slower than usual'
      end,
      g.example
    ),
    jsonb_build_object('platform', nullif(g.subject, ''), 'accounts', g.accounts, 'accountIds', g.account_ids, 'since', g.since, 'advice', g.advice)
  from groups g, lateral (
    select count(*) from (
      select a.platform from public.platform_accounts a where a.organization_id = g.organization_id
      union all select a.platform from public.platform_accounts a where g.organization_id is null
    ) a
    where g.subject in ('', a.platform)
  ) peers (total)
  -- In a large fleet a few accounts break each hour, each in its own way.
  where g.accounts >= least(0.1 * peers.total, 50) and (g.organization_id is not null or g.organizations >= 2 and g.accounts >= 5)

  union all
  -- It stays open while it covers more than one account.
  select whole.kind, whole.subject, whole.organization_id, null, null, null, null
  from hit h
  join public.alerts near on near.id = h.part_of
  cross join unnest(array[near.id, near.part_of]) cover (id)
  join public.alerts whole on whole.id = cover.id and whole.kind = h.kind and whole.subject = h.subject and whole.resolved_at is null
  group by whole.id
  having count(distinct h.id) > 1
$function$;

CREATE OR REPLACE FUNCTION private.shared_subject (
  kind     text,
  platform text
)
  RETURNS text
  LANGUAGE sql
  IMMUTABLE
  SET search_path TO ''
  AS $function$
  select case when kind = 'Overdue' then '' else platform end
$function$;

CREATE OR REPLACE FUNCTION private.signals (
  fields text[]
)
  RETURNS private.signal[]
  LANGUAGE plpgsql
  IMMUTABLE
  SET search_path TO ''
  AS $function$
begin
  -- Shares shift by points, and the others by the logarithm of a ratio. Those of no kind open no alert of their own.
  return array[
    ('failures', 'Failing', true, 0.15),
    ('attempts', null, true, 0.15),
    ('empty', 'LowYield', true, 0.4),
    ('items', 'LowYield', false, 0.4),
    ('run_items', 'LowYield', false, 0.55),
    ('duration', 'Slow', false, ln(2)),
    ('slowest', null, false, ln(2))
  ]::private.signal[] || array(select ('field:' || f, 'FieldLost', true, 0.4)::private.signal from unnest(fields) f);
end
$function$;

CREATE OR REPLACE FUNCTION private.silence_readings (
  at timestamp with time zone
)
  RETURNS SETOF private.alert_reading
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  SET "TimeZone" TO 'UTC'
  AS $function$
declare
  ingest_minutes integer := private.setting('alert_ingest_silent_minutes');
  maintenance_hours integer := private.setting('alert_maintenance_silent_hours');
  -- One entry from a clock that is far ahead must not hide a silence.
  last_entry_at timestamptz := (
    select max(l.created_at) from public.operation_logs l where l.created_at <= at + interval '5 minutes'
  );
  maintained_at timestamptz := private.maintained_at();
begin
  -- A project that has never had an entry is new, not silent.
  if ingest_minutes > 0 and last_entry_at < at - make_interval(mins => ingest_minutes) then
    return query
    select 'IngestSilent', '', null::uuid, true, 'critical',
      format('No log entry has arrived for %s. Check the scrapers and their key.', private.in_words(extract(epoch from at - last_entry_at))),
      jsonb_build_object('lastEntryAt', last_entry_at)
    where private.is_silence_unusual(last_entry_at, at);
  end if;

  return query
  select 'MaintenanceSilent', '', null::uuid, true, 'critical',
    format('The daily maintenance has not succeeded for %s hours.', maintenance_hours), jsonb_build_object('since', maintained_at)
  where maintained_at < at - make_interval(hours => maintenance_hours);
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
    perform private.queue_for_usual(stored);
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

CREATE OR REPLACE FUNCTION private.traffic_readings (
  at timestamp with time zone
)
  RETURNS SETOF private.alert_reading
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  SET plan_cache_mode TO 'force_custom_plan'
  SET jit TO 'off'
  AS $function$
declare
  min_operations integer := private.setting('alert_min_operations');
  min_success_rate numeric := private.setting('alert_success_rate');
  max_p99_ms integer := private.setting('alert_p99_ms');
  max_auth_errors numeric := private.setting('alert_auth_errors_per_second');
  success_minutes integer := private.setting('alert_success_rate_minutes');
  latency_minutes integer := private.setting('alert_p99_minutes');
  auth_minutes integer := private.setting('alert_auth_errors_minutes');
  resolve_minutes integer := private.setting('alert_resolve_minutes');
  since timestamptz := at - make_interval(mins => 5 + greatest(success_minutes, latency_minutes, auth_minutes, resolve_minutes));
begin
  return query
  with entries as (
    select
      l.organization_id, l.platform, l.operation_type, l.status, l.error_type, l.execution_time_ms,
      u.attempt_failure_share, u.slowest_ms, l.execution_time_ms > greatest(max_p99_ms, 1.5 * u.slowest_ms) as is_slow,
      -- A span that hung is dated by its start, and counts when it failed.
      case when l.status = 'FAILED' and l.execution_time_ms > 60000
        then least(l.created_at + l.execution_time_ms * interval '1 millisecond', at) else l.created_at
      end as ended_at
    from public.operation_logs l
    left join private.usuals u on u.account_id = l.account_id and u.operation_type = l.operation_type
    where l.created_at > since - interval '10 minutes' and l.created_at <= at
      and (l.created_at > since or l.status = 'FAILED' and l.execution_time_ms > 60000)
      and l.account_id not in (select a.id from public.platform_accounts a where a.paused_until > at)
  ),
  minutes as (
    -- Each organization, and the fleet as null, by whole minutes before now.
    select
      l.organization_id, floor(date_part('epoch', at - l.ended_at) / 60)::integer as age,
      count(*) as total, count(*) filter (where l.status = 'FAILED') as failed,
      count(l.execution_time_ms) as timed, count(*) filter (where l.is_slow) as slow,
      count(*) filter (where l.is_slow and l.slowest_ms is null) as slow_and_new,
      coalesce(sum(l.attempt_failure_share), 0) as usually_failed,
      count(*) filter (where l.status = 'FAILED' and l.error_type = 'AUTH_REQUIRED') as auth_errors
    from entries l
    where l.ended_at > since
    group by 2, rollup (1)
  ),
  slow as materialized (select * from entries l where l.is_slow and l.ended_at > at - interval '5 minutes'),
  windows as (
    select
      m.organization_id, ago, sum(m.total) as total, sum(m.failed) as failed,
      sum(m.timed) as timed, sum(m.slow) as slow, sum(m.auth_errors) as auth_errors,
      sum(m.slow_and_new) as slow_and_new, sum(m.usually_failed) as usually_failed
    from minutes m, generate_series(greatest(m.age - 4, 0), m.age) ago
    group by 1, 2
  ),
  checks as (
    -- p99 is over a limit exactly when more than 1% of the durations are.
    select w.organization_id, w.ago, rule.* from windows w, lateral (values
      ('LowSuccessRate', 'critical', success_minutes, w.total,
        100 * (w.total - w.failed) < min_success_rate * w.total
          and w.failed > least(2 * w.usually_failed + 3 * sqrt(w.usually_failed), (w.total + w.usually_failed) / 2),
        private.success_rate(w.total - w.failed, w.total), min_success_rate,
        'The success rate is %s%% over five minutes, under the limit of %s%%.'),
      ('HighLatency', 'warning', latency_minutes, w.timed, 100 * w.slow > w.timed and (w.slow >= 3 or w.slow_and_new > 0),
        private.success_rate(w.slow, w.timed), max_p99_ms,
        'p99 latency is over its limit: %s%% of operations took more than %s ms over five minutes.'),
      ('AuthErrorSpike', 'critical', auth_minutes, w.total, w.auth_errors > max_auth_errors * 300,
        round(w.auth_errors / 300, 2), max_auth_errors,
        'Auth errors run at %s a second over five minutes, above the limit of %s.')
    ) rule (kind, severity, for_minutes, operations, breached, value, threshold, wording)
  )
  select
    c.kind, '', c.organization_id,
    case when count(*) filter (where c.ago <= c.for_minutes and c.operations >= min_operations) > c.for_minutes then true end,
    c.severity,
    format(c.wording, trim_scale(max(c.value) filter (where c.ago = 0)), c.threshold) || case when c.kind = 'HighLatency' then coalesce((
      select format(' Most are %s on %s, at %s.', s.operation_type, s.platform, private.in_words(avg(s.execution_time_ms) / 1000))
      from slow s where c.organization_id is null or s.organization_id = c.organization_id
      group by s.operation_type, s.platform order by count(*) desc, s.operation_type, s.platform limit 1
    ), '') else '' end,
    jsonb_build_object('value', max(c.value) filter (where c.ago = 0), 'threshold', c.threshold)
  from checks c
  where c.breached
  group by c.kind, c.organization_id, c.severity, c.for_minutes, c.threshold, c.wording
  having min(c.ago) <= resolve_minutes;
end
$function$;

CREATE OR REPLACE FUNCTION private.trouble_wording (
  d private.departure
)
  RETURNS text
  LANGUAGE sql
  STABLE
  SET search_path TO ''
  SET "TimeZone" TO 'UTC'
  AS $function$
  select case
    when d.kind = 'Overdue' then format(
      'is overdue: it has not run for %s, and usually runs %s', private.in_words(d.value),
      case d.signal
        when 'continuous' then 'all the time' when 'office hours' then 'through the working day' when 'irregular' then 'sooner'
        when 'periodic' then 'every ' || private.in_words(d.usual) when 'nightly' then 'once a day' else d.signal
      end
    )
    when d.signal = 'together' then format('failed its last run, as did many others, against %s of its calls usually', f.usual_share)
    when d.kind = 'Failing' then format(
      'fails: %s of %s since %s, %s', round(d.value * d.entries), d.entries, f.since,
      coalesce('against ' || f.usual_share || ' usually', 'and has no good record to compare with')
    ) || coalesce(', mostly with ' || nullif(d.error_type, 'UNKNOWN'), '')
    when d.signal = 'empty' then format(
      'returns nothing: %s of %s successes were empty since %s, against %s usually', round(d.value * d.entries), d.entries, f.since, f.usual_share
    )
    when d.kind = 'LowYield' then format(
      'returns %s: %s items a %s since %s, against %s usually', case when d.value < 0.05 then 'nothing' else 'far less' end,
      trim_scale(round(d.value::numeric, 1)), case d.signal when 'items' then 'call' else 'run' end, f.since, trim_scale(round(d.usual::numeric, 1))
    )
    when d.kind = 'FieldLost' then format(
      'has lost the field "%s": it was empty in %s of %s results since %s, against %s usually',
      substr(d.signal, 7), round(d.value * d.entries), d.entries, f.since, f.usual_share
    )
    else format('is slower: %s since %s, against %s usually', private.in_words(d.value / 1000), f.since, private.in_words(d.usual / 1000))
  end
  from (
    select to_char(d.since, 'YYYY-MM-DD HH24:MI "UTC"'), trim_scale(round(100 * d.usual::numeric, 1)) || '%'
  ) f (since, usual_share)
$function$;

CREATE OR REPLACE FUNCTION private.troubles (
  at timestamp with time zone
)
  RETURNS SETOF private.trouble
  LANGUAGE sql
  STABLE
  SET search_path TO ''
  SET jit TO 'off'
  AS $function$
  with operations as (
    select s.*, t.is_login_attempt, max(s.last_at) over (partition by s.account_id) as account_last_at
    from private.operation_states s join public.operation_types t on t.id = s.operation_type
  ),
  departed as (
    select o.account_id, o.operation_type, d as departure from operations o, unnest(o.departures) d where o.departures <> '{}'
    union all
    select o.account_id, o.operation_type, ('Failing', 'together', o.last_at, 1, 1, f.usual_share, null)::private.departure
    from private.failing_together() f join operations o using (account_id, operation_type)
    union all
    select o.account_id, o.operation_type, ('Failing', 'logins', o.last_at, p.consecutive_failures, 1, null, null)::private.departure
    from public.session_profiles p join operations o on o.account_id = p.account_id and o.is_login_attempt
    where p.consecutive_failures >= (select private.setting('alert_failed_logins')::integer)
  ),
  present as (
    select d.*, o.last_at, o.account_last_at
    from departed d join operations o using (account_id, operation_type)
    -- An operation that its account has done without for two weeks has been retired.
    where o.last_at > o.account_last_at - interval '14 days' or (d.departure).signal = 'logins'
  )
  select p.account_id, p.operation_type, p.departure from present p
  union all
  select o.account_id, o.operation_type, (
    'Overdue', (u.cadence).pattern, o.last_at, 0, extract(epoch from at - o.last_at), extract(epoch from (u.cadence).period), null
  )::private.departure
  from operations o join private.usuals u using (account_id, operation_type)
  where o.due_at < at and o.last_at > o.account_last_at - interval '14 days'
    -- Logins and replies are made when they are needed, so they are missed only if all else has stopped too.
    and (not o.is_login_attempt and (u.cadence).pattern <> 'irregular' or o.account_last_at < o.last_at + (o.due_at - o.last_at) / 2)
    -- If the last that an account did was to fail, that is why it has stopped.
    and o.account_id not in (
      select p.account_id from present p where (p.departure).kind = 'Failing' and p.last_at > p.account_last_at - interval '10 minutes'
    )
$function$;

CREATE OR REPLACE FUNCTION private.update_account_states (
  troubles private.trouble[]
)
  RETURNS void
  LANGUAGE sql
  SET search_path TO ''
  SET jit TO 'off'
  AS $function$
  merge into private.account_states old
  using (
    select a.id, a.organization_id, s.last_success_at,
      coalesce(t.health, case when s.is_known then 'OK' else 'NEW' end::public.account_health) as health
    from public.platform_accounts a
    join (
      select o.account_id, max(o.last_success_at) as last_success_at, bool_or(o.is_known) as is_known
      from private.operation_states o group by 1
    ) s on s.account_id = a.id
    left join (
      select t.account_id, min(case (t.departure).kind
        when 'Failing' then 'FAILING' when 'Overdue' then 'SILENT' when 'LowYield' then 'EMPTY' when 'FieldLost' then 'EMPTY'
      end::public.account_health) as health
      from unnest(troubles) t group by 1
    ) t on t.account_id = a.id
  ) new on old.account_id = new.id
  when matched and (old.health, old.last_success_at) is distinct from (new.health, new.last_success_at) then
    update set health = new.health, last_success_at = new.last_success_at
  when not matched then
    insert (account_id, organization_id, health, last_success_at) values (new.id, new.organization_id, new.health, new.last_success_at)
$function$;

CREATE OR REPLACE FUNCTION private.update_operation (
  state private.operation_states,
  usual private.usuals,
  at    timestamp with time zone
)
  RETURNS void
  LANGUAGE plpgsql
  SET search_path TO ''
  AS $function$
declare
  minutes_from timestamptz := date_bin('1 hour', state.last_at, '2000-01-01Z') - interval '1 hour';
  is_stale boolean := coalesce(state.last_at >= usual.stale_at or state.changed_from < usual.learnt_until, usual.stale_at is null);
  departures private.departure[];
  departure private.departure;
  earlier private.departure[] := state.departures;
  is_over boolean;
  awaits_end boolean;
begin
  -- A young operation learns from its minutes.
  if state.last_at - state.first_at >= '6 hours' and least(state.compacted_until, state.changed_from) < minutes_from then
    perform private.compact_activity(
      state.account_id, state.operation_type,
      least(state.compacted_until, date_bin('1 hour', state.changed_from, '2000-01-01Z')), minutes_from
    );
    state.compacted_until := minutes_from;
  end if;
  if is_stale then
    usual := private.learn_usual(state.account_id, state.operation_type);
  end if;

  -- Too few pages, or a short bad run, show only once the run is over.
  is_over := private.run_over_at(usual.cadence, state.last_at) <= at;
  awaits_end := not private.is_steady(usual.cadence) and (
    state.is_suspect or state.judge_at is not null or exists (select from unnest(usual.levels) l where (l.signal).name = 'run_items')
  );

  if is_stale or state.is_suspect or awaits_end and is_over or earlier <> '{}' then
    departures := private.judge_operation(state, usual, at);
    -- No alert opens on a usual that is out of date. Nor is a field known before it is first found empty.
    if not is_stale and (
      exists (select d.kind from unnest(departures) d except select d.kind from unnest(earlier) d)
      or private.has_new_field(state, usual)
    ) then
      usual := private.learn_usual(state.account_id, state.operation_type);
      departures := private.judge_operation(state, usual, at);
    end if;

    state.departures := '{}';
    foreach departure in array departures loop
      -- An incident that is older than the stretch which was judged keeps its start.
      select least(departure.since, min(d.since)), min(d.error_type) into departure.since, departure.error_type
      from unnest(earlier) d where d.signal = departure.signal;
      if departure.kind = 'Failing' and departure.error_type is null then
        departure.error_type := coalesce(private.main_error_type(state.account_id, state.operation_type, departure.since), 'UNKNOWN');
      end if;
      state.departures := state.departures || departure;
    end loop;
  end if;
  if is_stale then
    perform private.prune_activity(state, usual);
  end if;

  state.judge_at := case when awaits_end and private.run_over_at(usual.cadence, state.last_at) > at
    then private.run_over_at(usual.cadence, state.last_at)
  end;
  state.due_at := private.due_at(usual.cadence, state.last_at);

  update private.operation_states s
  set changed_from = null, is_suspect = false, judge_at = state.judge_at, compacted_until = state.compacted_until,
    due_at = state.due_at, is_known = usual.levels <> '{}' or state.due_at is not null, departures = state.departures
  where s.account_id = state.account_id and s.operation_type = state.operation_type;
end
$function$;

CREATE OR REPLACE FUNCTION private.update_usuals (
  at timestamp with time zone DEFAULT now()
)
  RETURNS boolean
  LANGUAGE plpgsql
  SET search_path TO ''
  SET jit TO 'off'
  AS $function$
declare
  deadline timestamptz := clock_timestamp() + interval '2 seconds';
  is_counted boolean := private.count_new_entries(at);
  operation record;
begin
  -- Half of a history is not judged, unless the queue is so far behind that nothing ever would be.
  if not is_counted and not private.is_usual_behind() then
    return false;
  end if;

  for operation in
    select s as state, u as usual
    from private.operation_states s
    left join private.usuals u on u.account_id = s.account_id and u.operation_type = s.operation_type
    where s.changed_from is not null or s.judge_at <= at
    order by s.changed_from nulls first
  loop
    perform private.update_operation(operation.state, operation.usual, at);
    if clock_timestamp() > deadline then
      return false;
    end if;
  end loop;
  return is_counted;
end
$function$;

CREATE OR REPLACE FUNCTION private.without_past_incident (
  samples private.sample[],
  signal  private.signal,
  at      timestamp with time zone
)
  RETURNS private.sample[]
  LANGUAGE plpgsql
  IMMUTABLE
  SET search_path TO ''
  SET plan_cache_mode TO 'force_generic_plan'
  AS $function$
declare
  middle float8 := (select percentile_cont(0.5) within group (order by s.total / s.entries) from unnest(samples) s);
  incident tstzrange;
begin
  with high as (
    select s.*, s.ordinality - row_number() over (order by s.ordinality) as episode
    from unnest(samples) with ordinality s
    where s.total / s.entries >= middle + 2 * signal.least_shift
  ),
  episodes as (
    select tstzrange(min(h.first_at), max(h.last_at), '[]') as period, count(*) as runs, sum(h.entries) as entries,
      lead(count(*)) over (order by count(*) desc, h.episode) as next_runs
    from high h group by h.episode
    order by count(*) desc, h.episode
    limit 1
  )
  select e.period into incident from episodes e
  where (e.runs >= 3 or e.entries >= 10) and e.runs >= 3 * coalesce(e.next_runs, 0)
    -- A lull at this time yesterday or last week is a rhythm.
    and (signal.kind = 'Failing' or not exists (
      select from unnest('{24 hours, 168 hours}'::interval[]) ago
      where e.period && tstzrange(at - ago - interval '3 hours', at - ago + interval '3 hours')
    ));

  return case when incident is null then samples else array(select s from unnest(samples) s where not s.first_at <@ incident) end;
end
$function$;

CREATE OR REPLACE FUNCTION public.account_runs (
  account_id uuid,
  days       integer DEFAULT 14
)
  RETURNS TABLE (
    operation_type text,
    usual          jsonb,
    due_at         timestamp with time zone,
    runs           jsonb
  )
  LANGUAGE sql
  STABLE
  SET search_path TO ''
  SET "TimeZone" TO 'UTC'
  AS $function$
  select
    u.operation_type,
    jsonb_build_object(
      'failureRate', u.failure_rate, 'durationMs', u.duration_ms, 'itemsPerRun', u.items_per_run, 'emptyRate', u.empty_rate,
      'cadence', u.cadence, 'periodSeconds', u.period_seconds
    ),
    u.due_at,
    (
      select coalesce(jsonb_agg(jsonb_build_object(
        'startedAt', h.first_at, 'endedAt', h.last_at, 'total', h.succeeded + h.failed, 'failed', h.failed,
        'durationMs', round(exp(h.log_ms / nullif(h.timed, 0)) - 1),
        'itemsPerRun', round((exp(h.log_items / nullif(h.counted, 0)) - 5)::numeric, 1)
      ) order by h.first_at), '[]')
      from unnest(private.merge_activity(array(
        select a from private.activity a
        where a.account_id = u.account_id and a.operation_type = u.operation_type and a.first_at > now() - make_interval(days => days)
      ), '1 hour')) h
    )
  from public.account_usuals u
  where u.account_id = account_runs.account_id
  order by u.operation_type
$function$;

REVOKE ALL ON FUNCTION "public"."account_runs"(uuid, integer) FROM PUBLIC, "anon";

ALTER TABLE "private"."activity"
  ADD CONSTRAINT "activity_account_id_fkey" FOREIGN KEY (account_id) REFERENCES public.platform_accounts(id) ON DELETE CASCADE;

ALTER TABLE "private"."operation_states"
  ADD CONSTRAINT "operation_states_account_id_fkey" FOREIGN KEY (account_id) REFERENCES public.platform_accounts(id) ON DELETE CASCADE;

ALTER TABLE "private"."usuals"
  ADD CONSTRAINT "usuals_account_id_fkey" FOREIGN KEY (account_id) REFERENCES public.platform_accounts(id) ON DELETE CASCADE;

CREATE VIEW "public"."account_usuals" WITH (security_invoker=true) AS  SELECT s.account_id,
    a.organization_id,
    s.operation_type,
    round(((100)::numeric * (u.failure_share)::numeric), 2) AS failure_rate,
    round((u.duration_ms)::numeric) AS duration_ms,
    round((u.items)::numeric, 1) AS items_per_run,
    round(((100)::numeric * (u.empty_share)::numeric), 2) AS empty_rate,
    (u.cadence).pattern AS cadence,
    (EXTRACT(epoch FROM (u.cadence).period))::integer AS period_seconds,
    s.last_at AS last_entry_at,
    s.due_at
   FROM ((private.operation_states s
     JOIN public.platform_accounts a ON ((a.id = s.account_id)))
     LEFT JOIN private.usuals u ON (((u.account_id = s.account_id) AND (u.operation_type = s.operation_type))));

REVOKE ALL ON TABLE "public"."account_usuals" FROM "anon";

CREATE POLICY "Whoever reads an account reads its activity" ON "private"."activity"
  FOR SELECT
  TO "authenticated"
  USING ((EXISTS ( SELECT
   FROM public.platform_accounts a
  WHERE (a.id = activity.account_id))));

CREATE POLICY "Whoever reads an account reads the states of its operations" ON "private"."operation_states"
  FOR SELECT
  TO "authenticated"
  USING ((EXISTS ( SELECT
   FROM public.platform_accounts a
  WHERE (a.id = operation_states.account_id))));

CREATE POLICY "Whoever reads an account reads its usual" ON "private"."usuals"
  FOR SELECT
  TO "authenticated"
  USING ((EXISTS ( SELECT
   FROM public.platform_accounts a
  WHERE (a.id = usuals.account_id))));

COMMENT ON COLUMN "private"."activity"."busy" IS 'The three minutes after each entry. What lies between is a gap.';

COMMENT ON COLUMN "private"."activity"."empty_fields" IS 'For each field, how many successes lacked it.';

COMMENT ON COLUMN "private"."activity"."failed" IS 'Failures that were not to be tried again. The others are "retried".';

COMMENT ON COLUMN "private"."activity"."log_items" IS 'The sum of ln(5 + items) over the "counted" successes. The 5 keeps a step from 1 to 0 small.';

COMMENT ON COLUMN "private"."activity"."log_ms" IS 'The sum of ln(1 + duration) over the "timed" successes.';

COMMENT ON COLUMN "private"."operation_states"."changed_from" IS 'The oldest entry that has been counted but not judged.';

COMMENT ON COLUMN "private"."operation_states"."is_known" IS 'Whether it has history enough for a usual.';

COMMENT ON COLUMN "private"."operation_states"."is_suspect" IS 'Whether any of those is worse than usual. If none is, nothing can have begun.';

COMMENT ON COLUMN "private"."operation_states"."judge_at" IS 'When the newest run will be over, and its total can be judged.';

COMMENT ON COLUMN "private"."usual_queue"."not_before" IS 'Entries from a clock that is far ahead wait for their time, so that they hide no silence.';

COMMENT ON COLUMN "private"."usuals"."items" IS 'Of one entry. It and the duration are geometric means, which a rare extreme does not move.';

COMMENT ON COLUMN "private"."usuals"."stale_at" IS 'An entry from this time on, or from before "learnt_until", has it learnt again.';

COMMENT ON FUNCTION "private"."account_readings"(private.trouble[], timestamp with time zone) IS 'Each account that is not paused and does worse than its usual.';

COMMENT ON FUNCTION "private"."add_counts"(jsonb[]) IS 'Adds up objects of counts, key by key.';

COMMENT ON FUNCTION "private"."advice"(text, text) IS 'What to do about an alert of this kind.';

COMMENT ON FUNCTION "private"."compact_activity"(uuid, text, timestamp with time zone, timestamp with time zone) IS 'Merges an operation''s minutes into hours, between two full hours.';

COMMENT ON FUNCTION "private"."count_new_entries"(timestamp with time zone) IS 'Moves about 20,000 entries from the queue into the activity. True if no more were waiting.';

COMMENT ON FUNCTION "private"."covering_alert"(private.alert_reading) IS 'The open alert that already tells of the same cause, if any.';

COMMENT ON FUNCTION "private"."due_at"(private.cadence, timestamp with time zone) IS 'When an operation that last ran at this time is overdue. Null with no cadence.';

COMMENT ON FUNCTION "private"."evaluate_alerts"(timestamp with time zone) IS 'Opens and resolves alerts by the rules, and says how many. Safe to repeat, and to be repeated until it is done.';

COMMENT ON FUNCTION "private"."failing_together"() IS 'The operations that have just failed along with too many others of their platform, in an organization or the fleet.';

COMMENT ON FUNCTION "private"."find_departure"(private.level, private.sample[], double precision, double precision, interval, double precision) IS 'The stretch up to the newest sample that the usual explains least, if it is less likely than "chance" and not over.';

COMMENT ON FUNCTION "private"."has_new_field"(private.operation_states, private.usuals) IS 'Whether the new entries lack a field that the usual does not watch yet.';

COMMENT ON FUNCTION "private"."in_words"(double precision) IS 'A duration such as "3 hours".';

COMMENT ON FUNCTION "private"."incident_start"(private.sample[], double precision) IS 'Where the samples step up for good, by least squares. Null if they do not.';

COMMENT ON FUNCTION "private"."is_failing_together"(bigint, bigint, double precision) IS 'Whether too many of these operations failed the last time that they ran.';

COMMENT ON FUNCTION "private"."is_silence_unusual"(timestamp with time zone, timestamp with time zone) IS 'False while the whole fleet only rests, as it does each night or between its runs, or is paused.';

COMMENT ON FUNCTION "private"."is_steady"(private.cadence) IS 'Whether entries come every few minutes or faster while it works, rather than in runs.';

COMMENT ON FUNCTION "private"."is_usual_behind"() IS 'Whether entries have waited ten minutes to be counted.';

COMMENT ON FUNCTION "private"."judge_failures"(private.operation_states, private.usuals, private.activity[], interval, double precision) IS 'Whether an operation fails more than usual or, with no usual, more often than not.';

COMMENT ON FUNCTION "private"."judge_level"(private.level, private.sample[], boolean, double precision, interval, double precision) IS 'Whether an operation brings back nothing or under half, lacks a field, or takes twice as long.';

COMMENT ON FUNCTION "private"."judge_operation"(private.operation_states, private.usuals, timestamp with time zone) IS 'Each way in which an operation''s newest entries are worse than its usual.';

COMMENT ON FUNCTION "private"."learn_cadence"(tstzmultirange) IS 'The rhythm of these times of work. Null while there are too few to tell.';

COMMENT ON FUNCTION "private"."learn_level"(private.sample[], private.signal, timestamp with time zone) IS 'A signal''s usual, from the samples before a time and outside incidents. Null with fewer than three.';

COMMENT ON FUNCTION "private"."learn_usual"(uuid, text) IS 'Learns an operation''s usual afresh from its activity, and stores it.';

COMMENT ON FUNCTION "private"."ln_beta"(double precision, double precision) IS 'The logarithm of Euler''s beta function, within 0.01.';

COMMENT ON FUNCTION "private"."ln_chance"(private.level, double precision, double precision, integer) IS 'The logarithm of the chance that so many entries, in so many runs, are this bad while all is as usual.';

COMMENT ON FUNCTION "private"."main_error_type"(uuid, text, timestamp with time zone) IS 'The commonest error type of an operation''s failures from about this time on.';

COMMENT ON FUNCTION "private"."merge_activity"(private.activity[], interval, timestamp with time zone) IS 'One row for each unit of time, or for each minute from a time on, oldest first.';

COMMENT ON FUNCTION "private"."prune_activity"(private.operation_states, private.usuals) IS 'Forgets what the usual no longer needs.';

COMMENT ON FUNCTION "private"."queue_for_usual"(private.stored_log[]) IS 'Notes new rows for the next evaluation of the alerts.';

COMMENT ON FUNCTION "private"."recovered_samples"(private.level, private.sample[], private.sample) IS 'How many of the newest samples of a bad stretch are clearly back to the usual.';

COMMENT ON FUNCTION "private"."recurring_rests"(tstzrange[], tstzrange) IS 'The gaps that came back on another day or week, or have had no chance to. The others were outages.';

COMMENT ON FUNCTION "private"."rest_cycle"(tstzrange) IS 'A rest comes back each day or, if it is longer than one, each week.';

COMMENT ON FUNCTION "private"."run_over_at"(private.cadence, timestamp with time zone) IS 'When a run that has been silent since this time is taken to have ended.';

COMMENT ON FUNCTION "private"."run_samples"(private.activity[], interval) IS 'The signal "run_items": what each run of a schedule brought back in all, oldest first.';

COMMENT ON FUNCTION "private"."samples"(private.activity[], text) IS 'One signal of each row that has it, oldest first.';

COMMENT ON FUNCTION "private"."shared_readings"(private.alert_reading[]) IS 'Each organization, and the fleet, in which several accounts have begun to go wrong in the same way.';

COMMENT ON FUNCTION "private"."shared_subject"(text, text) IS 'What accounts with one cause have in common: their platform, except that a scheduler stops for all platforms at once.';

COMMENT ON FUNCTION "private"."signals"(text[]) IS 'What is watched of an operation whose items have been seen to lack these fields.';

COMMENT ON FUNCTION "private"."trouble_wording"(private.departure) IS 'What an operation does, beside what it usually does. It follows the operation''s name in a sentence.';

COMMENT ON FUNCTION "private"."troubles"(timestamp with time zone) IS 'All that is wrong with any account, paused or not.';

COMMENT ON FUNCTION "private"."update_account_states"(private.trouble[]) IS 'Gives each account the health of its worst trouble. One that is only slow is OK.';

COMMENT ON FUNCTION "private"."update_operation"(private.operation_states, private.usuals, timestamp with time zone) IS 'Learns and judges an operation as far as its new entries call for.';

COMMENT ON FUNCTION "private"."update_usuals"(timestamp with time zone) IS 'Counts, learns and judges what is new, for about two seconds. False if more is left. The caller holds the lock of the alerts.';

COMMENT ON FUNCTION "private"."without_past_incident"(private.sample[], private.signal, timestamp with time zone) IS 'What happened once was an incident, and is left out. What recurs is usual.';

COMMENT ON FUNCTION "public"."account_runs"(uuid, integer) IS 'Each operation of an account, hour by hour, beside its usual.';

COMMENT ON TABLE "private"."activity" IS 'What an account''s operation did: by the minute for its last two hours, and by the hour before.';

COMMENT ON TABLE "private"."operation_states" IS 'How an account''s operation stands against its usual.';

COMMENT ON TABLE "private"."usual_queue" IS 'The keys of the entries that private.activity does not count yet.';

COMMENT ON TABLE "private"."usuals" IS 'What is usual for an account''s operation. A figure is null while there is too little history.';

COMMENT ON TYPE "private"."cadence" IS 'When an operation runs. A silence may last "longest_silence", unless it starts within "rest_reach" of the time of a rest, such as a night or a weekend.';

COMMENT ON TYPE "private"."departure" IS 'A signal that is worse than usual: a share from 0 to 1, a number of items, or milliseconds.';

COMMENT ON TYPE "private"."level" IS 'A signal''s usual: its mean, how it varies within a run and between runs, its 95th percentile and worst run, and how many runs in a row have been high.';

COMMENT ON TYPE "private"."sample" IS 'A signal over a stretch of time. Its mean is total / entries.';

COMMENT ON TYPE "private"."signal" IS 'Something that is measured of each run, such that higher is worse. A shift under "least_shift" is never told.';

COMMENT ON TYPE "private"."trouble" IS 'A departure of one of an account''s operations. "Overdue" has the silence as its value and the period as its usual, in seconds.';

COMMENT ON VIEW "public"."account_usuals" IS 'What is usual for each operation of an account. A figure is null while there is too little history.';

REVOKE ALL ON FUNCTION "private"."account_readings"(private.trouble[], timestamp WITH time zone) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."account_readings"(private.trouble[], timestamp WITH time zone) TO "service_role";

REVOKE ALL ON FUNCTION "private"."add_counts"(jsonb[]) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."add_counts"(jsonb[]) TO "authenticated", "service_role";

REVOKE ALL ON FUNCTION "private"."advice"(text, text) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."advice"(text, text) TO "service_role";

REVOKE ALL ON FUNCTION "private"."compact_activity"(uuid, text, timestamp WITH time zone, timestamp WITH time zone) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."compact_activity"(uuid, text, timestamp WITH time zone, timestamp WITH time zone) TO "service_role";

REVOKE ALL ON FUNCTION "private"."count_new_entries"(timestamp WITH time zone) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."count_new_entries"(timestamp WITH time zone) TO "service_role";

REVOKE ALL ON FUNCTION "private"."covering_alert"(private.alert_reading) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."covering_alert"(private.alert_reading) TO "service_role";

REVOKE ALL ON FUNCTION "private"."due_at"(private.cadence, timestamp WITH time zone) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."due_at"(private.cadence, timestamp WITH time zone) TO "service_role";

REVOKE ALL ON FUNCTION "private"."evaluate_alerts"(timestamp WITH time zone) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."evaluate_alerts"(timestamp WITH time zone) TO "service_role";

REVOKE ALL ON FUNCTION "private"."failing_together"() FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."failing_together"() TO "service_role";

REVOKE ALL ON FUNCTION "private"."find_departure"(private.level, private.sample[], double precision, double precision, interval, double precision) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."find_departure"(private.level, private.sample[], double precision, double precision, interval, double precision) TO "service_role";

REVOKE ALL ON FUNCTION "private"."has_new_field"(private.operation_states, private.usuals) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."has_new_field"(private.operation_states, private.usuals) TO "service_role";

REVOKE ALL ON FUNCTION "private"."in_words"(double precision) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."in_words"(double precision) TO "service_role";

REVOKE ALL ON FUNCTION "private"."incident_start"(private.sample[], double precision) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."incident_start"(private.sample[], double precision) TO "service_role";

REVOKE ALL ON FUNCTION "private"."is_failing_together"(bigint, bigint, double precision) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."is_failing_together"(bigint, bigint, double precision) TO "service_role";

REVOKE ALL ON FUNCTION "private"."is_silence_unusual"(timestamp WITH time zone, timestamp WITH time zone) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."is_silence_unusual"(timestamp WITH time zone, timestamp WITH time zone) TO "service_role";

REVOKE ALL ON FUNCTION "private"."is_steady"(private.cadence) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."is_steady"(private.cadence) TO "service_role";

REVOKE ALL ON FUNCTION "private"."is_usual_behind"() FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."is_usual_behind"() TO "service_role";

REVOKE ALL ON FUNCTION "private"."judge_failures"(private.operation_states, private.usuals, private.activity[], interval, double precision) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."judge_failures"(private.operation_states, private.usuals, private.activity[], interval, double precision) TO "service_role";

REVOKE ALL ON FUNCTION "private"."judge_level"(private.level, private.sample[], boolean, double precision, interval, double precision) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."judge_level"(private.level, private.sample[], boolean, double precision, interval, double precision) TO "service_role";

REVOKE ALL ON FUNCTION "private"."judge_operation"(private.operation_states, private.usuals, timestamp WITH time zone) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."judge_operation"(private.operation_states, private.usuals, timestamp WITH time zone) TO "service_role";

REVOKE ALL ON FUNCTION "private"."learn_cadence"(tstzmultirange) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."learn_cadence"(tstzmultirange) TO "service_role";

REVOKE ALL ON FUNCTION "private"."learn_level"(private.sample[], private.signal, timestamp WITH time zone) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."learn_level"(private.sample[], private.signal, timestamp WITH time zone) TO "service_role";

REVOKE ALL ON FUNCTION "private"."learn_usual"(uuid, text) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."learn_usual"(uuid, text) TO "service_role";

REVOKE ALL ON FUNCTION "private"."ln_beta"(double precision, double precision) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."ln_beta"(double precision, double precision) TO "service_role";

REVOKE ALL ON FUNCTION "private"."ln_chance"(private.level, double precision, double precision, integer) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."ln_chance"(private.level, double precision, double precision, integer) TO "service_role";

REVOKE ALL ON FUNCTION "private"."main_error_type"(uuid, text, timestamp WITH time zone) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."main_error_type"(uuid, text, timestamp WITH time zone) TO "service_role";

REVOKE ALL ON FUNCTION "private"."merge_activity"(private.activity[], interval, timestamp WITH time zone) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."merge_activity"(private.activity[], interval, timestamp WITH time zone) TO "authenticated", "service_role";

REVOKE ALL ON FUNCTION "private"."prune_activity"(private.operation_states, private.usuals) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."prune_activity"(private.operation_states, private.usuals) TO "service_role";

REVOKE ALL ON FUNCTION "private"."queue_for_usual"(private.stored_log[]) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."recovered_samples"(private.level, private.sample[], private.sample) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."recovered_samples"(private.level, private.sample[], private.sample) TO "service_role";

REVOKE ALL ON FUNCTION "private"."recurring_rests"(tstzrange[], tstzrange) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."recurring_rests"(tstzrange[], tstzrange) TO "service_role";

REVOKE ALL ON FUNCTION "private"."rest_cycle"(tstzrange) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."rest_cycle"(tstzrange) TO "service_role";

REVOKE ALL ON FUNCTION "private"."run_over_at"(private.cadence, timestamp WITH time zone) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."run_over_at"(private.cadence, timestamp WITH time zone) TO "service_role";

REVOKE ALL ON FUNCTION "private"."run_samples"(private.activity[], interval) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."run_samples"(private.activity[], interval) TO "service_role";

REVOKE ALL ON FUNCTION "private"."samples"(private.activity[], text) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."samples"(private.activity[], text) TO "service_role";

REVOKE ALL ON FUNCTION "private"."shared_readings"(private.alert_reading[]) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."shared_readings"(private.alert_reading[]) TO "service_role";

REVOKE ALL ON FUNCTION "private"."shared_subject"(text, text) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."shared_subject"(text, text) TO "service_role";

REVOKE ALL ON FUNCTION "private"."signals"(text[]) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."signals"(text[]) TO "service_role";

REVOKE ALL ON FUNCTION "private"."trouble_wording"(private.departure) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."trouble_wording"(private.departure) TO "service_role";

REVOKE ALL ON FUNCTION "private"."troubles"(timestamp WITH time zone) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."troubles"(timestamp WITH time zone) TO "service_role";

REVOKE ALL ON FUNCTION "private"."update_account_states"(private.trouble[]) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."update_account_states"(private.trouble[]) TO "service_role";

REVOKE ALL ON FUNCTION "private"."update_operation"(private.operation_states, private.usuals, timestamp WITH time zone) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."update_operation"(private.operation_states, private.usuals, timestamp WITH time zone) TO "service_role";

REVOKE ALL ON FUNCTION "private"."update_usuals"(timestamp WITH time zone) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."update_usuals"(timestamp WITH time zone) TO "service_role";

REVOKE ALL ON FUNCTION "private"."without_past_incident"(private.sample[], private.signal, timestamp WITH time zone) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."without_past_incident"(private.sample[], private.signal, timestamp WITH time zone) TO "service_role";

GRANT EXECUTE ON FUNCTION "public"."account_runs"(uuid, integer) TO "authenticated", "service_role";

GRANT SELECT ON TABLE "private"."activity" TO "authenticated";

GRANT DELETE, INSERT, SELECT ON TABLE "private"."activity" TO "service_role";

GRANT SELECT ON TABLE "private"."operation_states" TO "authenticated";

GRANT INSERT, SELECT, UPDATE ON TABLE "private"."operation_states" TO "service_role";

GRANT DELETE, INSERT, SELECT ON TABLE "private"."usual_queue" TO "service_role";

GRANT SELECT ON TABLE "private"."usuals" TO "authenticated";

GRANT DELETE, INSERT, SELECT ON TABLE "private"."usuals" TO "service_role";

REVOKE ALL ON TABLE "public"."account_usuals" FROM "authenticated";

GRANT SELECT ON TABLE "public"."account_usuals" TO "authenticated";

REVOKE ALL ON TABLE "public"."account_usuals" FROM "postgres";

GRANT DELETE, INSERT, MAINTAIN, REFERENCES, SELECT, TRIGGER, TRUNCATE, UPDATE ON TABLE "public"."account_usuals" TO "postgres";

REVOKE ALL ON TABLE "public"."account_usuals" FROM "service_role";

GRANT SELECT ON TABLE "public"."account_usuals" TO "service_role";

alter table private.usual_queue alter column times set storage external, alter column ids set storage external;

-- The usual starts from the log that is already here. Five weeks are enough for a weekly scraper's cadence.
insert into private.usual_queue (times, ids)
select array_agg(l.created_at), array_agg(l.id)
from (
  select l.created_at, l.id, row_number() over (order by l.created_at) / 2000 as batch
  from public.operation_logs l where l.created_at > now() - interval '36 days'
) l
group by l.batch
order by l.batch;

-- An older last success is remembered too.
insert into private.operation_states (account_id, operation_type, first_at, last_at, last_success_at)
select l.account_id, l.operation_type, max(l.created_at), max(l.created_at), max(l.created_at)
from public.operation_logs l
join public.platform_accounts a on a.id = l.account_id
where l.status = 'SUCCESS' and l.created_at <= now() - interval '36 days'
group by l.account_id, l.operation_type;

CREATE OR REPLACE FUNCTION private.field_doubt (
  signal text
)
  RETURNS double precision
  LANGUAGE plpgsql
  IMMUTABLE
  SET search_path TO ''
  AS $function$
begin
  return case
    when signal ~* '(repl|respon|answer|photo|image|picture|video|media|avatar|translat|edited|updated|badge)' then 0.25
    when signal ~* '^field:(review_?)?(text|content|body|comment|rating|stars|score|date|author|id)$' then 0.002
    else 0.01
  end;
end
$function$;

COMMENT ON FUNCTION "private"."field_doubt"(text) IS 'How much of an empty result a field''s clean record is taken to hide. Reviews always have some fields, and others by chance.';

REVOKE ALL ON FUNCTION "private"."field_doubt"(text) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."field_doubt"(text) TO "service_role";

CREATE OR REPLACE FUNCTION private.has_clock_changed (
  since timestamp with time zone,
  until timestamp with time zone
)
  RETURNS boolean
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  AS $function$
declare
  zone text;
begin
  foreach zone in array '{America/New_York, America/Santiago, Europe/Berlin, Africa/Cairo, Asia/Jerusalem, Australia/Sydney, Pacific/Auckland}'::text[] loop
    if (until at time zone zone) - (since at time zone zone) <> until - since then
      return true;
    end if;
  end loop;
  return false;
end
$function$;

COMMENT ON FUNCTION "private"."has_clock_changed"(timestamp with time zone, timestamp with time zone) IS 'Whether summer time began or ended somewhere between two times.';

REVOKE ALL ON FUNCTION "private"."has_clock_changed"(timestamp WITH time zone, timestamp WITH time zone) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."has_clock_changed"(timestamp WITH time zone, timestamp WITH time zone) TO "service_role";
