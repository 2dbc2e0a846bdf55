-- APPROVED-DESTRUCTIVE: each function is made again. list_logs only gains optional arguments, and the others are private.
SET local check_function_bodies = off;

DROP FUNCTION "private"."attach_diagnosis"(uuid, jsonb);

DROP FUNCTION "private"."diagnosis_cells"(timestamp WITH time zone, timestamp WITH time zone, uuid, text, uuid, integer, jsonb);

DROP FUNCTION "public"."list_logs"(uuid, uuid, text, text, public.operation_status, text, text, text, public.auth_type, timestamp WITH time zone, timestamp
  WITH time zone, timestamp WITH time zone, uuid, integer, jsonb, text);

ALTER TABLE "public"."alerts"
  ADD COLUMN "headline" jsonb;

CREATE OR REPLACE FUNCTION private.announce_alert()
  RETURNS TRIGGER
  LANGUAGE plpgsql
  SECURITY DEFINER
  SET search_path TO ''
  SET "TimeZone" TO 'UTC'
  AS $function$
declare
  alert jsonb := jsonb_build_object(
    'id', new.id, 'organizationId', new.organization_id, 'kind', new.kind, 'subject', new.subject,
    'severity', new.severity, 'summary', new.summary, 'details', new.details, 'diagnosis', new.diagnosis,
    'headline', new.headline,
    'openedAt', new.opened_at, 'resolvedAt', new.resolved_at, 'partOf', new.part_of, 'mutedUntil', new.muted_until
  );
begin
  if old.diagnosis is null and new.diagnosis is not null then
    perform private.announce('alert.opened', new.organization_id, alert || '{"resolvedAt": null}');
  elsif old.part_of is distinct from new.part_of and old.part_of is not null and new.resolved_at is null then
    -- It has outlived the alert that covered it.
    perform private.queue_webhooks(e, new.part_of)
    from public.events e where e.type = 'alert.opened' and e.data ->> 'id' = new.id::text;
  end if;
  if old.resolved_at is null and new.resolved_at is not null then
    perform private.announce('alert.resolved', new.organization_id, alert);
    -- A receiver that heard of the opening hears of the end. One that the mute kept it from hears neither.
    if new.muted_until > now() then
      delete from private.webhook_deliveries d
      where d.alert_id = new.id and not exists (
        select from private.webhook_deliveries told
        where told.webhook_id = d.webhook_id and told.alert_id = new.id and (told.attempts > 0 or told.delivered_at is not null)
      );
    end if;
  end if;
  return null;
end
$function$;

CREATE OR REPLACE FUNCTION private.attach_diagnosis (
  alert_id uuid,
  findings jsonb,
  headline jsonb DEFAULT NULL::jsonb
)
  RETURNS void
  LANGUAGE sql
  SET search_path TO ''
  AS $function$
  update public.alerts a set diagnosis = findings, headline = attach_diagnosis.headline
  where a.id = alert_id and a.diagnosis is null
$function$;

CREATE OR REPLACE FUNCTION private.count_cells (
  starts        timestamp with time zone[],
  range_from    timestamp with time zone,
  range_to      timestamp with time zone,
  organizations uuid[],
  platform      text,
  account_id    uuid,
  tags          jsonb,
  failure_share double precision,
  success_share double precision,
  history_share double precision
)
  RETURNS json
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  SET plan_cache_mode TO 'force_custom_plan'
  SET jit TO 'off'
  SET work_mem TO '64MB'
  SET "TimeZone" TO 'UTC'
  AS $function$
#variable_conflict use_variable
begin
  return (
    with grouped as (
      select
        width_bucket(l.created_at, starts) - 1 as slice,
        l.proxy_used, l.account_id, l.operation_type, l.platform, l.auth_type_detected, l.user_agent, l.resource_id, l.tags,
        count(*) as total,
        count(*) filter (where l.status = 'FAILED') as failed,
        count(l.execution_time_ms) filter (where l.status = 'SUCCESS') as timed,
        -- In whole thousandths, whose sum does not depend on the order of the rows.
        sum((1000 * ln(1 + l.execution_time_ms::float8))::integer) filter (where l.status = 'SUCCESS') as log_ms,
        count(l.item_count) filter (where l.status = 'SUCCESS') as counted,
        count(*) filter (where l.status = 'SUCCESS' and l.item_count = 0) as empty,
        sum((1000 * ln(1 + l.item_count::float8))::integer) filter (where l.status = 'SUCCESS') as log_items,
        sum(cardinality(l.empty_fields)) filter (where l.status = 'SUCCESS' and l.item_count is not null) as empty_fields
      from public.operation_logs l
      where l.created_at >= starts[1] and l.created_at < range_to
        and (platform is null or l.platform = platform)
        and (account_id is null or l.account_id = account_id)
        and (tags is null or l.tags @> tags)
        and (organizations is null or l.organization_id = any (organizations)
          and l.created_hour >= date_trunc('hour', starts[1]) and l.created_hour < range_to)
        -- Chosen by a hash of the id, so that the same rows give the same sample.
        and uuid_hash(l.id) & 1048575 < 1048576
          * case l.status when 'FAILED' then failure_share else success_share end
          * case when l.created_at < range_from then history_share else 1 end
      group by 1, 2, 3, 4, 5, 6, 7, 8, 9
    ),
    cells as materialized (
      select (row_number() over (order by g.slice))::integer - 1 as cell, g.* from grouped g
    ),
    proxies as materialized (
      select c.proxy_used, array_agg(c.cell) as cells, sum(c.total) as total from cells c group by 1
    ),
    blamable (dimension, level, value, cells, total) as (
      select 'proxyUsed', 1, p.proxy_used, p.cells, p.total from proxies p
      union all
      select 'proxyGroup', g.level::integer, g.value, array_agg(cell), sum(p.total::float8 / cardinality(p.cells))::numeric
      from proxies p, unnest(private.proxy_groups(p.proxy_used)) with ordinality g (value, level), unnest(p.cells) cell
      group by 2, 3
      union all
      select 'accountId', 1, c.account_id::text, array_agg(c.cell), sum(c.total) from cells c group by c.account_id
      union all
      select 'operationType', 1, c.operation_type, array_agg(c.cell), sum(c.total) from cells c group by 3
      union all
      select 'platform', 1, c.platform, array_agg(c.cell), sum(c.total) from cells c group by 3
      union all
      select 'authTypeDetected', 1, c.auth_type_detected::text, array_agg(c.cell), sum(c.total) from cells c
      group by c.auth_type_detected
      union all
      select 'userAgent', 1, c.user_agent, array_agg(c.cell), sum(c.total) from cells c group by 3
      union all
      select 'resourceId', 1, c.resource_id, array_agg(c.cell), sum(c.total) from cells c group by 3
      union all
      select 'tag.' || t.key, 1, t.value, array_agg(c.cell), sum(c.total)
      from cells c, jsonb_each_text(c.tags) t
      group by t.key, t.value
    )
    select json_build_object(
      'cells', json_build_object(
        'slice', coalesce(array_agg(c.slice), '{}'),
        'total', coalesce(array_agg(c.total), '{}'),
        'failed', coalesce(array_agg(c.failed), '{}'),
        'timed', coalesce(array_agg(c.timed), '{}'),
        'logMs', coalesce(array_agg(coalesce(c.log_ms, 0)::float8 / 1000), '{}'),
        'counted', coalesce(array_agg(c.counted), '{}'),
        'empty', coalesce(array_agg(c.empty), '{}'),
        'logItems', coalesce(array_agg(coalesce(c.log_items, 0)::float8 / 1000), '{}'),
        'emptyFields', coalesce(array_agg(coalesce(c.empty_fields, 0)), '{}')
      ),
      'values', (
        -- A value of fewer entries explains nothing. Having no proxy can be blamed, but no other absence.
        select coalesce(json_agg(json_build_object('dimension', b.dimension, 'level', b.level, 'value', b.value, 'cells', b.cells)), '[]')
        from blamable b
        where b.total > 3.5 and (b.value is not null or b.dimension = 'proxyUsed')
      )
    )
    from (select * from cells order by cell) c
  );
end
$function$;

CREATE OR REPLACE FUNCTION private.diagnosis_cells (
  range_from      timestamp with time zone DEFAULT NULL::timestamp WITH time zone,
  range_to        timestamp with time zone DEFAULT NULL::timestamp WITH time zone,
  organization_id uuid                     DEFAULT NULL::uuid,
  platform        text                     DEFAULT NULL::text,
  account_id      uuid                     DEFAULT NULL::uuid,
  sample_size     integer                  DEFAULT 20000,
  tags            jsonb                    DEFAULT NULL::jsonb
)
  RETURNS TABLE (
    summary json,
    counts  json
  )
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  SET plan_cache_mode TO 'force_custom_plan'
  SET jit TO 'off'
  SET "TimeZone" TO 'UTC'
  AS $function$
#variable_conflict use_variable
declare
  organizations uuid[] := private.visible_organizations(organization_id);
  whole_fleet boolean := organizations is null and account_id is null;
  history_from timestamptz;
  seen record;
  starts timestamptz[];
  failure_share float8;
  success_share float8;
  history_share float8;
begin
  select r.range_from, r.range_to into range_from, range_to
  from private.diagnosis_range(range_from, range_to, whole_fleet) r;
  -- What is usual comes from the day before, or as long as the range if that is more. Minutes need less.
  select least(range_from, r.range_from) into history_from
  from private.diagnosis_range(
    range_from - greatest(range_to - range_from, least(24 * (range_to - range_from), interval '24 hours')), range_to, whole_fleet
  ) r;

  select
    count(*) filter (where l.created_at >= range_from) as total,
    count(*) filter (where l.created_at >= range_from and l.status = 'FAILED') as failed,
    count(*) as all_total,
    count(*) filter (where l.status = 'FAILED') as all_failed,
    min(l.created_at) filter (where l.created_at >= range_from) as first_at,
    max(l.created_at) as last_at,
    min(l.created_at) filter (where l.created_at < range_from) as history_first_at,
    max(l.created_at) filter (where l.created_at < range_from) as history_last_at
  into seen
  from public.operation_logs l
  where l.created_at >= history_from and l.created_at < range_to
    and (platform is null or l.platform = platform)
    and (account_id is null or l.account_id = account_id)
    and (tags is null or l.tags @> tags)
    and (organizations is null or l.organization_id = any (organizations)
      and l.created_hour >= date_trunc('hour', history_from) and l.created_hour < range_to);

  -- Equal slices from the first entry to the last, so that an hour of entries in a day's range is still cut finely.
  starts := array(
    select distinct greatest(p.floor, date_trunc('milliseconds', p.first_at + (p.last_at - p.first_at) * n / p.slices))
    from (values
      (history_from, seen.history_first_at, seen.history_last_at, 24), (range_from, seen.first_at, seen.last_at, 72)
    ) p (floor, first_at, last_at, slices), generate_series(0, p.slices - 1) n
    where p.first_at is not null
    order by 1
  );

  -- Failures are scarce, so they and the successes each get a sample. History keeps their ratio, and so their odds.
  failure_share := least(1, sample_size::float8 / greatest(seen.failed, 1));
  success_share := least(1, sample_size::float8 / greatest(seen.total - seen.failed, 1));
  history_share := least(1, sample_size / greatest(1,
    (seen.all_failed - seen.failed) * failure_share
    + (seen.all_total - seen.all_failed - seen.total + seen.failed) * success_share
  ));
  counts := private.count_cells(
    starts, range_from, range_to, organizations, platform, account_id, tags, failure_share, success_share, history_share
  );

  -- Where the sample falls into few cells, so do all the entries, and they can be counted exactly.
  if least(failure_share, success_share, history_share) < 1 then
    if (select count(*) < sample_size / 2 and count(*) filter (where total = '1') < sample_size / 4
      from json_array_elements_text(counts -> 'cells' -> 'total') total)
    then
      declare
        exact json := private.count_cells(starts, range_from, range_to, organizations, platform, account_id, tags, 1, 1, 1);
      begin
        if json_array_length(exact -> 'cells' -> 'total') <= 3 * sample_size then
          select exact, 1, 1, 1 into counts, failure_share, success_share, history_share;
        end if;
      end;
    end if;
  end if;

  summary := json_build_object(
    'from', range_from, 'to', range_to, 'total', seen.total, 'failed', seen.failed,
    'failureShare', failure_share, 'successShare', success_share, 'historyShare', history_share,
    'edges', array_remove(starts || seen.last_at, null)
  );
  return next;
end
$function$;

CREATE OR REPLACE FUNCTION private.diagnosis_evidence (
  conditions      jsonb,
  range_from      timestamp with time zone,
  range_to        timestamp with time zone,
  organization_id uuid                     DEFAULT NULL::uuid,
  platform        text                     DEFAULT NULL::text,
  account_id      uuid                     DEFAULT NULL::uuid,
  began_within    tstzrange                DEFAULT NULL::tstzrange,
  ended_within    tstzrange                DEFAULT NULL::tstzrange,
  dividing_rate   double precision         DEFAULT NULL::double precision,
  tags            jsonb                    DEFAULT NULL::jsonb
)
  RETURNS json
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  SET plan_cache_mode TO 'force_custom_plan'
  SET jit TO 'off'
  SET "TimeZone" TO 'UTC'
  AS $function$
#variable_conflict use_variable
declare
  organizations uuid[] := private.visible_organizations(organization_id);
  account uuid := coalesce((conditions ->> 'accountId')::uuid, account_id);
  all_tags jsonb := (
    select jsonb_object_agg(t.key, t.value)
    from (
      select * from jsonb_each(tags)
      union all
      select substr(c.key, 5), c.value from jsonb_each(conditions) c where starts_with(c.key, 'tag.')
    ) t
  );
begin
  return (
    with covered as not materialized (
      select l.created_at, l.status, l.error_type, l.error_message, (l.status = 'FAILED')::integer - dividing_rate as excess
      from public.operation_logs l
      where l.created_at >= range_from and l.created_at < range_to
        and (platform is null or l.platform = platform)
        and (account is null or l.account_id = account)
        and (all_tags is null or l.tags @> all_tags)
        and (organizations is null or l.organization_id = any (organizations)
          and l.created_hour >= date_trunc('hour', range_from) and l.created_hour < range_to)
        and (not conditions ? 'proxyUsed' or coalesce(l.proxy_used, '') = coalesce(conditions ->> 'proxyUsed', ''))
        and (not conditions ? 'operationType' or l.operation_type = conditions ->> 'operationType')
        and (not conditions ? 'platform' or l.platform = conditions ->> 'platform')
        and (not conditions ? 'authTypeDetected' or l.auth_type_detected::text = conditions ->> 'authTypeDetected')
        and (not conditions ? 'userAgent' or l.user_agent = conditions ->> 'userAgent')
        and (not conditions ? 'resourceId' or l.resource_id = conditions ->> 'resourceId')
        -- The plain search spares most rows the regular expression, and `case` keeps it first.
        and (not conditions ? 'proxyGroup' or case
          when strpos(l.proxy_used, regexp_replace(conditions ->> 'proxyGroup', '\.0(/24|\.0/16)$', '')) > 0
          then l.proxy_used ~ private.proxy_group_pattern(conditions ->> 'proxyGroup')
        end)
    ),
    rise as (
      -- The change point: the operation from which on the failures most exceed the dividing rate.
      select c.created_at from covered c
      where c.created_at >= lower(began_within) and c.created_at < upper(began_within)
      order by sum(c.excess) over (order by c.created_at desc) desc
      limit 1
    ),
    began as (
      -- The rough period may be too wide. The counts go with the times that are reported, which are failures'.
      select c.created_at from covered c
      where began_within is not null and c.status = 'FAILED'
        and c.created_at >= coalesce((select r.created_at from rise r), lower(began_within))
      order by c.created_at
      limit 1
    ),
    fall as (
      select c.created_at from covered c
      where c.created_at >= lower(ended_within) and c.created_at < upper(ended_within)
        and c.created_at >= coalesce((select b.created_at from began b), range_from)
      order by sum(c.excess) over (order by c.created_at) desc
      limit 1
    ),
    ended as (
      select c.created_at from covered c
      where ended_within is not null and c.status = 'FAILED'
        and c.created_at <= coalesce((select f.created_at from fall f), upper(ended_within))
      order by c.created_at desc
      limit 1
    ),
    incident as not materialized (
      select c.* from covered c
      where c.created_at between coalesce((select b.created_at from began b), range_from)
        and coalesce((select e.created_at from ended e), range_to)
    ),
    newest_errors as (
      select coalesce(i.error_type, 'UNKNOWN') as error_type, i.error_message from incident i
      where i.status = 'FAILED'
      order by i.created_at desc
      limit 1000
    ),
    usual_error as (
      -- The commonest pattern of the commonest type.
      select
        e.error_type as "errorType", private.error_pattern(e.error_message) as pattern,
        left(min(e.error_message), 300) as example,
        private.success_rate(sum(count(*)) over (partition by e.error_type), sum(count(*)) over ()) as share
      from newest_errors e
      group by 1, 2
      order by share desc, count(*) desc, 1, 2
      limit 1
    )
    select json_build_object(
      'total', count(*),
      'failed', count(*) filter (where i.status = 'FAILED'),
      'firstFailureAt', min(i.created_at) filter (where i.status = 'FAILED'),
      'lastFailureAt', max(i.created_at) filter (where i.status = 'FAILED'),
      'usualError', (select to_json(u) from usual_error u)
    )
    from incident i
  );
end
$function$;

CREATE OR REPLACE FUNCTION private.proxy_group_pattern (
  proxy_group text
)
  RETURNS text
  LANGUAGE sql
  IMMUTABLE
  PARALLEL SAFE
  STRICT
  SET search_path TO ''
  AS $function$
  select '^(.*://)?(.*@)?' || case
    when proxy_group ~ '^[\d.]+\.0/24$' then replace(left(proxy_group, -5), '.', '\.') || '\.\d{1,3}'
    when proxy_group ~ '^[\d.]+\.0\.0/16$' then replace(left(proxy_group, -7), '.', '\.') || '\.\d{1,3}\.\d{1,3}'
    else regexp_replace(proxy_group, '([][*.+?^$(){}|\\])', '\\\1', 'g')
  end || '(:\d+/?)?$'
$function$;

CREATE OR REPLACE FUNCTION private.proxy_groups (
  proxy text
)
  RETURNS text[]
  LANGUAGE sql
  IMMUTABLE
  PARALLEL SAFE
  STRICT
  SET search_path TO ''
  AS $function$
  select case
    when h.host ~ '^\d{1,3}(\.\d{1,3}){3}$' then array[
      regexp_replace(h.host, '\.\d+$', '.0/24'), h.host, regexp_replace(h.host, '\.\d+\.\d+$', '.0.0/16')
    ]
    else array[h.host]
  end
  from (
    select regexp_replace(regexp_replace(proxy, '^(.*://)?(.*@)?', ''), '^([^:]*|\[.*\]):\d+/?$', '\1') as host
  ) h
$function$;

CREATE OR REPLACE FUNCTION public.list_logs (
  organization_id    uuid                     DEFAULT NULL::uuid,
  account_id         uuid                     DEFAULT NULL::uuid,
  platform           text                     DEFAULT NULL::text,
  operation_type     text                     DEFAULT NULL::text,
  status             public.operation_status  DEFAULT NULL::public.operation_status,
  error_type         text                     DEFAULT NULL::text,
  proxy_used         text                     DEFAULT NULL::text,
  user_agent         text                     DEFAULT NULL::text,
  auth_type_detected public.auth_type         DEFAULT NULL::public.auth_type,
  range_from         timestamp with time zone DEFAULT NULL::timestamp WITH time zone,
  range_to           timestamp with time zone DEFAULT NULL::timestamp WITH time zone,
  before_created_at  timestamp with time zone DEFAULT NULL::timestamp WITH time zone,
  before_id          uuid                     DEFAULT NULL::uuid,
  page_size          integer                  DEFAULT 100,
  tags               jsonb                    DEFAULT NULL::jsonb,
  q                  text                     DEFAULT NULL::text,
  proxy_group        text                     DEFAULT NULL::text,
  has_proxy          boolean                  DEFAULT NULL::boolean,
  resource_id        text                     DEFAULT NULL::text
)
  RETURNS SETOF public.operation_logs
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  SET plan_cache_mode TO 'force_custom_plan'
  SET jit TO 'off'
  AS $function$
#variable_conflict use_variable
declare
  organizations uuid[] := private.visible_organizations(organization_id);
  organization uuid := organizations[1];
  newest timestamptz := least(range_to, before_created_at);
  -- The built-in collation lowers case in every script, whatever the database's locale is.
  sought text := lower(q collate pg_catalog.pg_c_utf8);
begin
  if account_id is not null then
    -- The account's index is the narrower one, so its organization is checked here and not per row.
    if organizations is not null and not exists (
      select from public.platform_accounts a where a.id = account_id and a.organization_id = any (organizations)
    ) then
      return;
    end if;
    organization := null;
  elsif cardinality(organizations) <> 1 then
    -- An index gives one organization's rows in order, not those of several.
    return query
    select l.* from unnest(organizations) one, public.list_logs(
      one, null, platform, operation_type, status, error_type, proxy_used, user_agent, auth_type_detected,
      range_from, range_to, before_created_at, before_id, page_size, tags, q, proxy_group, has_proxy, resource_id
    ) l
    order by l.created_at desc, l.id desc
    limit page_size;
    return;
  end if;

  return query
  select l.* from public.operation_logs l
  where (account_id is null or l.account_id = account_id)
    and (organization is null or l.organization_id = organization)
    and (platform is null or l.platform = platform)
    and (operation_type is null or l.operation_type = operation_type)
    and (status is null or l.status = status)
    and (error_type is null or l.error_type = error_type
      or error_type = 'UNKNOWN' and l.error_type is null and l.status = 'FAILED')
    and (proxy_used is null or l.proxy_used = proxy_used)
    and (proxy_group is null or l.proxy_used ~ private.proxy_group_pattern(proxy_group))
    and (has_proxy is null or (l.proxy_used is not null) = has_proxy)
    and (resource_id is null or l.resource_id = resource_id)
    and (user_agent is null or l.user_agent = user_agent)
    and (auth_type_detected is null or l.auth_type_detected = auth_type_detected)
    and (tags is null or l.tags @> tags)
    and (q is null or strpos(lower(l.error_message collate pg_catalog.pg_c_utf8), sought) > 0
      or strpos(lower(l.resource_id collate pg_catalog.pg_c_utf8), sought) > 0)
    and (range_from is null or l.created_at >= range_from)
    and (range_to is null or l.created_at < range_to)
    and (before_id is null or l.created_at <= before_created_at and (l.created_at, l.id) < (before_created_at, before_id))
    -- The same bounds again, in the terms of the index in use.
    and (account_id is null or newest is null or l.created_day <= (newest at time zone 'UTC')::date)
    and (account_id is null or range_from is null or l.created_day >= (range_from at time zone 'UTC')::date)
    and (organization is null or newest is null or l.created_hour <= newest)
    and (organization is null or range_from is null or l.created_hour >= date_bin('1 hour', range_from, '2000-01-01Z'))
  order by
    case when account_id is not null then l.created_day end desc,
    case when organization is not null then l.created_hour end desc,
    l.created_at desc, l.id desc
  limit page_size;
end
$function$;

REVOKE ALL
  ON FUNCTION "public"."list_logs"(uuid, uuid, text, text, public.operation_status, text, text, text, public.auth_type, timestamp WITH time zone, timestamp
    WITH time zone, timestamp WITH time zone, uuid, integer, jsonb, text, text, boolean, text)
  FROM PUBLIC, "anon";

COMMENT ON COLUMN "public"."alerts"."headline" IS 'What was new and going on as of its opening, if anything was.';

COMMENT ON FUNCTION "private"."attach_diagnosis"(uuid, jsonb, jsonb) IS 'Gives a new alert its headline and findings, which announces it. Only the first call counts.';

COMMENT ON FUNCTION "private"."count_cells"(timestamp with time zone[], timestamp with time zone, timestamp
  with time zone, uuid[], text, uuid, jsonb, double precision, double precision, double precision) IS 'A sample of the log counted by cell, and the cells of each value.';

COMMENT ON FUNCTION "private"."diagnosis_cells"(timestamp with time zone, timestamp with time zone, uuid, text, uuid, integer, jsonb) IS 'A range of logs and its history, counted by slice of time and by every value that can be blamed.';

COMMENT ON FUNCTION "private"."proxy_group_pattern"(text) IS 'A regular expression for the proxies of a group.';

COMMENT ON FUNCTION "private"."proxy_groups"(text) IS 'What proxies share when each request has a new port or exit: the host and, for IPv4, its /24 and /16.';

COMMENT ON FUNCTION "public"."list_logs"(uuid, uuid, text, text, public.operation_status, text, text, text, public.auth_type, timestamp with time zone, timestamp
  with time zone, timestamp with time zone, uuid, integer, jsonb, text, text, boolean, text) IS 'A page of logs, newest first. The next page starts before the last time and id. q is plain text to find in the error message or the resource id, in any case.';

REVOKE ALL ON FUNCTION "private"."attach_diagnosis"(uuid, jsonb, jsonb) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."attach_diagnosis"(uuid, jsonb, jsonb) TO "service_role";

REVOKE ALL
  ON FUNCTION "private"."count_cells"(timestamp WITH time zone[], timestamp WITH time zone, timestamp
    WITH time zone, uuid[], text, uuid, jsonb, double precision, double precision, double precision)
  FROM PUBLIC;

GRANT EXECUTE
  ON FUNCTION "private"."count_cells"(timestamp WITH time zone[], timestamp WITH time zone, timestamp
    WITH time zone, uuid[], text, uuid, jsonb, double precision, double precision, double precision)
  TO "authenticated", "service_role";

REVOKE ALL ON FUNCTION "private"."diagnosis_cells"(timestamp WITH time zone, timestamp WITH time zone, uuid, text, uuid, integer, jsonb) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."diagnosis_cells"(timestamp WITH time zone, timestamp WITH time zone, uuid, text, uuid, integer, jsonb) TO "authenticated", "service_role";

REVOKE ALL ON FUNCTION "private"."proxy_group_pattern"(text) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."proxy_group_pattern"(text) TO "authenticated", "service_role";

REVOKE ALL ON FUNCTION "private"."proxy_groups"(text) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."proxy_groups"(text) TO "authenticated", "service_role";

GRANT EXECUTE
  ON FUNCTION "public"."list_logs"(uuid, uuid, text, text, public.operation_status, text, text, text, public.auth_type, timestamp WITH time zone, timestamp
    WITH time zone, timestamp WITH time zone, uuid, integer, jsonb, text, text, boolean, text)
  TO "authenticated", "service_role";

REVOKE ALL ("headline") ON TABLE "public"."alerts" FROM "service_role";

GRANT UPDATE ("headline") ON TABLE "public"."alerts" TO "service_role";
