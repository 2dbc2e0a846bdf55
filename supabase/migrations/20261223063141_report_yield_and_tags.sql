-- APPROVED-DESTRUCTIVE: each function is made again below, with more optional arguments and columns after its old ones

SET local check_function_bodies = off;

DROP FUNCTION "private"."counted_figures"(jsonb);

DROP FUNCTION "private"."diagnosis_cells"(timestamp WITH time zone, timestamp WITH time zone, uuid, text, uuid, integer);

DROP FUNCTION "private"."diagnosis_evidence"(jsonb, timestamp WITH time zone, timestamp WITH time zone, uuid, text, uuid, tstzrange, tstzrange, double precision);

DROP FUNCTION "private"."log_summaries"(private.rollup_dimension, timestamp WITH time zone, timestamp WITH time zone, uuid, text, interval);

DROP FUNCTION "private"."operation_figures"(private.log_summary[]);

DROP FUNCTION "private"."summarize_logs"(private.rollup_dimension, timestamp WITH time zone, timestamp WITH time zone, uuid[], text, interval, public.operation_status, boolean);

DROP FUNCTION "public"."list_logs"(uuid, uuid, text, text, public.operation_status, text, text, text, public.auth_type, timestamp WITH time zone, timestamp
  WITH time zone, timestamp WITH time zone, uuid, integer);

DROP FUNCTION "public"."report_error_messages"(timestamp WITH time zone, timestamp WITH time zone, uuid, text, uuid, integer);

DROP FUNCTION "public"."report_errors"(timestamp WITH time zone, timestamp WITH time zone, uuid, text, integer);

DROP FUNCTION "public"."report_operations"(timestamp WITH time zone, timestamp WITH time zone, uuid, text);

DROP FUNCTION "public"."report_proxies"(timestamp WITH time zone, timestamp WITH time zone, uuid, text, integer);

DROP FUNCTION "public"."report_range"(timestamp WITH time zone, timestamp WITH time zone, uuid);

DROP FUNCTION "public"."report_timeline"(timestamp WITH time zone, timestamp WITH time zone, uuid, text);

DROP FUNCTION "public"."report_totals"(timestamp WITH time zone, timestamp WITH time zone, uuid, text, boolean);

ALTER TABLE "private"."log_rollups"
  ADD COLUMN "counted_runs" bigint NOT NULL DEFAULT 0;

ALTER TABLE "private"."log_rollups"
  ADD COLUMN "empty_runs" bigint NOT NULL DEFAULT 0;

ALTER TABLE "private"."log_rollups"
  ADD COLUMN "item_count" bigint NOT NULL DEFAULT 0;

ALTER TABLE "private"."log_rollups"
  ADD COLUMN "retried" bigint NOT NULL DEFAULT 0;

ALTER TYPE "private"."rollup_dimension" ADD VALUE 'field' AFTER 'error';


SET local check_function_bodies = off;

ALTER TYPE "private"."log_summary" ADD ATTRIBUTE "counted_runs" bigint CASCADE;

ALTER TYPE "private"."log_summary" ADD ATTRIBUTE "empty_runs" bigint CASCADE;

ALTER TYPE "private"."log_summary" ADD ATTRIBUTE "item_count" bigint CASCADE;

ALTER TYPE "private"."log_summary" ADD ATTRIBUTE "retried" bigint CASCADE;

CREATE OR REPLACE FUNCTION private.add_to_rollups (
  additions private.log_rollups[]
)
  RETURNS void
  LANGUAGE plpgsql
  SET search_path TO ''
  AS $function$
begin
  insert into private.log_rollups as r
  select * from unnest(additions)
  on conflict on constraint log_rollups_pkey do update set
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

CREATE OR REPLACE FUNCTION private.archived_until (
  range_from timestamp with time zone,
  range_to   timestamp with time zone
)
  RETURNS timestamp WITH time zone
  LANGUAGE sql
  STABLE
  SET search_path TO ''
  AS $function$
  select max(upper(p.period)) from private.archived_periods() p where p.period && tstzrange(range_from, range_to)
$function$;

CREATE OR REPLACE FUNCTION private.counted_figures (
  counted jsonb
)
  RETURNS TABLE (
    total              bigint,
    failed             bigint,
    success_rate       numeric,
    retries            bigint,
    avg_ms             numeric,
    p50_ms             numeric,
    p95_ms             numeric,
    p99_ms             numeric,
    retried            bigint,
    final_success_rate numeric,
    counted_runs       bigint,
    item_count         bigint,
    items_per_run      numeric,
    empty_runs         bigint
  )
  LANGUAGE sql
  STABLE
  ROWS 1
  SET search_path TO ''
  AS $function$
  select * from private.operation_figures(array[jsonb_populate_record(
    null::private.log_summary,
    counted || jsonb_build_object('sketch', (
      select coalesce(sum(((bucket ->> 1) || 'e' || 12 * (bucket ->> 0)::integer)::numeric), 0)::text
      from jsonb_array_elements(counted -> 'buckets') bucket
    ))
  )])
$function$;

CREATE OR REPLACE FUNCTION private.counter_samples()
  RETURNS SETOF private.metric_sample
  LANGUAGE sql
  STABLE
  SET search_path TO ''
  AS $function$
  with operations as materialized (
    -- Every series exists from the start, since Prometheus does not see the increase that creates one.
    select
      array[p.id, t.id] as labels, coalesce(r.total, 0) as total, coalesce(r.failed, 0) as failed,
      coalesce(r.retries, 0) as retries, coalesce(r.timed, 0) as timed,
      coalesce(r.duration_sum_ms, 0) as duration_sum_ms, coalesce(r.sketch, 0) as sketch,
      coalesce(r.retried, 0) as retried, coalesce(r.counted_runs, 0) as counted_runs,
      coalesce(r.item_count, 0) as item_count, coalesce(r.empty_runs, 0) as empty_runs
    from public.platforms p
    cross join public.operation_types t
    left join private.log_rollups r
      on r.dimension = 'operation' and r.grain = '0' and r.platform = p.id and r.operation_type = t.id
  ),
  error_types (error_type) as (
    -- Callers may send any type, so only these get a series. A list that changed with the traffic
    -- would move counts out of OTHER and make it fall.
    select unnest('{
      TIMEOUT, SELECTOR_NOT_FOUND, AUTH_REQUIRED, RATE_LIMIT, NETWORK, PROXY, CAPTCHA,
      BLOCKED, SERVER_ERROR, NOT_FOUND, BAD_REQUEST, UNKNOWN, OTHER
    }'::text[])
  ),
  errors as (
    select array[r.platform, r.operation_type, coalesce(known.error_type, 'OTHER')] as labels, sum(r.failed) as failed
    from private.log_rollups r
    left join error_types known on known.error_type = r.value
    where r.dimension = 'error' and r.grain = '0'
    group by 1
  )
  select s.name, o.labels || s.label, s.value
  from operations o, lateral (
    values
      ('operations_total', '{SUCCESS}'::text[], (o.total - o.failed)::numeric),
      ('operations_total', '{FAILED}', o.failed),
      ('retries_total', '{}', o.retries),
      ('retried_failures_total', '{}', o.retried),
      ('items_total', '{}', o.item_count),
      ('counted_runs_total', '{}', o.counted_runs),
      ('empty_runs_total', '{}', o.empty_runs),
      ('operation_duration_ms_sum', '{}', o.duration_sum_ms),
      ('operation_duration_ms_count', '{}', o.timed)
    union all
    select 'operation_duration_ms_bucket', array[limit_ms::text], private.sketch_count_up_to(o.sketch, limit_ms)
    from unnest('{50, 100, 250, 500, 1000, 2500, 5000, 10000, 30000, 60000}'::integer[]) limit_ms
    union all
    select 'operation_duration_ms_bucket', '{+Inf}', o.timed
  ) s (name, label, value)
  union all
  select 'errors_total', o.labels || t.error_type, coalesce(e.failed, 0)
  from operations o
  cross join error_types t
  left join errors e on e.labels = o.labels || t.error_type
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
declare
  organizations uuid[] := private.visible_organizations(organization_id);
begin
  select r.range_from, r.range_to into range_from, range_to
  from private.diagnosis_range(range_from, range_to, organizations is null and account_id is null) r;

  return (
    with scope as not materialized (
      select l.* from public.operation_logs l
      where l.created_at >= range_from and l.created_at < range_to
        and (platform is null or l.platform = platform)
        and (account_id is null or l.account_id = account_id)
        and (tags is null or l.tags @> tags)
        and (organizations is null or l.organization_id = any (organizations)
          and l.created_hour >= date_trunc('hour', range_from) and l.created_hour < range_to)
    ),
    totals as materialized (
      -- Failures are scarce, so they and the successes each get a sample of their own.
      select t.*,
        least(1, sample_size::float8 / greatest(t.failed, 1)) as failure_share,
        least(1, sample_size::float8 / greatest(t.total - t.failed, 1)) as success_share,
        greatest(4, least(t.failed, sample_size) / 400) as min_failures
      from (select count(*) as total, count(*) filter (where s.status = 'FAILED') as failed from scope s) t
    ),
    sample as materialized (
      -- Chosen by a hash of the id, so that the same rows give the same answer. '' stands for no proxy.
      select
        s.created_at, s.status = 'FAILED' as failed, coalesce(s.proxy_used, '') as proxy, s.account_id::text as account,
        s.operation_type as operation, s.platform, s.auth_type_detected::text as auth, s.user_agent as agent
      from scope s
      where uuid_hash(s.id) & 1048575 < case s.status
        when 'FAILED' then (select t.failure_share * 1048576 from totals t)
        else (select t.success_share * 1048576 from totals t)
      end
    ),
    slices as materialized (
      -- Up to 48 slices of time with about as many operations each.
      select array(
        select distinct start from unnest((
          select percentile_disc(array(select n / 48.0::float8 from generate_series(0, 47) n))
            within group (order by s.created_at)
          from sample s
        )) start
        order by start
      ) as starts
    ),
    listed as materialized (
      select v.dimension, v.value, row_number() over (partition by v.dimension order by v.value collate "C") - 1 as index
      from sample s, lateral (values
        ('proxyUsed', s.proxy), ('accountId', s.account), ('operationType', s.operation),
        ('platform', s.platform), ('authTypeDetected', s.auth), ('userAgent', s.agent)
      ) v (dimension, value)
      where s.failed and v.value is not null
      group by v.dimension, v.value
      having count(*) >= (select t.min_failures from totals t)
    ),
    indexes as materialized (
      -- Looking values up in one object each costs the same whatever the planner guesses of their number.
      select coalesce(jsonb_object_agg(d.dimension, d.lookup), '{}') as lookups
      from (select l.dimension, jsonb_object_agg(l.value, l.index) as lookup from listed l group by l.dimension) d
    ),
    cells as (
      select
        width_bucket(s.created_at, (select starts from slices)) - 1 as slice,
        array[
          ((select lookups -> 'proxyUsed' from indexes) -> s.proxy)::integer,
          ((select lookups -> 'accountId' from indexes) -> s.account)::integer,
          ((select lookups -> 'operationType' from indexes) -> s.operation)::integer,
          ((select lookups -> 'platform' from indexes) -> s.platform)::integer,
          ((select lookups -> 'authTypeDetected' from indexes) -> s.auth)::integer,
          ((select lookups -> 'userAgent' from indexes) -> s.agent)::integer
        ] as value_indexes,
        count(*)::integer as total, count(*) filter (where s.failed)::integer as failed
      from sample s
      group by 1, 2
    )
    select json_build_object(
      'from', range_from, 'to', range_to, 'total', t.total, 'failed', t.failed,
      'failureShare', t.failure_share, 'successShare', t.success_share, 'minFailures', t.min_failures,
      'sliceStarts', (select starts from slices),
      'values', (
        select coalesce(json_object_agg(d.dimension, d.list), '{}')
        from (select l.dimension, json_agg(nullif(l.value, '') order by l.index) as list from listed l group by 1) d
      ),
      'cells', (
        select coalesce(json_agg(array[c.slice, c.total, c.failed] || array_replace(c.value_indexes, null, -1)), '[]')
        from cells c
      )
    )
    from totals t
  );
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
begin
  return (
    with covered as not materialized (
      select l.created_at, l.status, l.error_type, l.error_message, (l.status = 'FAILED')::integer - dividing_rate as excess
      from public.operation_logs l
      where l.created_at >= range_from and l.created_at < range_to
        and (platform is null or l.platform = platform)
        and (account is null or l.account_id = account)
        and (tags is null or l.tags @> tags)
        and (organizations is null or l.organization_id = any (organizations)
          and l.created_hour >= date_trunc('hour', range_from) and l.created_hour < range_to)
        and (not conditions ? 'proxyUsed' or coalesce(l.proxy_used, '') = coalesce(conditions ->> 'proxyUsed', ''))
        and (not conditions ? 'operationType' or l.operation_type = conditions ->> 'operationType')
        and (not conditions ? 'platform' or l.platform = conditions ->> 'platform')
        and (not conditions ? 'authTypeDetected' or l.auth_type_detected::text = conditions ->> 'authTypeDetected')
        and (not conditions ? 'userAgent' or l.user_agent = conditions ->> 'userAgent')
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

CREATE OR REPLACE FUNCTION private.finish_errors_report (
  counts jsonb
)
  RETURNS SETOF json
  LANGUAGE sql
  STABLE
  SET search_path TO ''
  AS $function$
  select row_to_json(line)
  from (
    select c.operation_type, c.value as error_type, c.failed, private.success_rate(c.failed, c.all_failed) as share, c.retried
    from jsonb_to_recordset(counts) c (operation_type text, value text, failed bigint, all_failed bigint, retried bigint)
  ) line
  order by line.failed desc, line.operation_type collate "C", line.error_type collate "C"
$function$;

CREATE OR REPLACE FUNCTION private.finish_fields_report (
  counts jsonb
)
  RETURNS SETOF json
  LANGUAGE sql
  STABLE
  SET search_path TO ''
  AS $function$
  select row_to_json(line)
  from (
    select c.operation_type, c.value as field, c.total as runs
    from jsonb_to_recordset(counts) c (operation_type text, value text, total bigint)
  ) line
  order by line.runs desc, line.operation_type collate "C", line.field collate "C"
$function$;


SET local check_function_bodies = off;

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
  grains interval[];
  span record;
begin
  select r.range_from, r.range_to into range_from, range_to
  from public.report_range(range_from, range_to, organization_id, tags) r;

  if tags is not null then
    return query
    select * from private.summarize_logs(dimension, range_from, range_to, organizations, platform, step, tags => tags);
    return;
  end if;

  if organizations is not null then
    -- An organization: its own rows, and its daily rollups for the rows that are gone.
    return query select * from private.summarize_logs(dimension, range_from, range_to, organizations, platform, step);
    return query
    select s.*
    from private.organization_rollups r
    join private.archived_periods() p on p.status = r.status and p.period @> r.starts_at
    cross join unnest(r.summaries) s
    where r.organization_id = any (organizations) and r.dimension = dimension
      and r.starts_at >= range_from and r.starts_at < range_to
      and (platform is null or s.platform = platform);
    return;
  end if;

  -- The fleet: rollups for the whole periods, and raw rows for the two ends.
  grains := array(select g from unnest(private.rollup_grains(dimension, range_from)) g where step is null or g <= step);
  for span in select * from private.rollup_spans(range_from, range_to, grains) loop
    if span.grain is null then
      return query select * from private.summarize_logs(dimension, span.span_from, span.span_to, null, platform, step);
    else
      return query
      select
        null::uuid, case when step is not null then date_bin(step, r.starts_at, '2000-01-01Z') end, null::text,
        r.operation_type, r.value, sum(r.total)::bigint, sum(r.failed)::bigint, sum(r.retries)::bigint,
        sum(r.timed)::bigint, sum(r.duration_sum_ms)::bigint, sum(r.sketch),
        sum(r.counted_runs)::bigint, sum(r.empty_runs)::bigint, sum(r.item_count)::bigint, sum(r.retried)::bigint
      from private.log_rollups r
      where r.dimension = dimension and r.grain = span.grain
        and r.starts_at >= span.span_from and r.starts_at < span.span_to
        and (platform is null or r.platform = platform)
      group by 2, 4, 5;
    end if;
  end loop;
end
$function$;

CREATE OR REPLACE FUNCTION private.operation_figures (
  summaries private.log_summary[]
)
  RETURNS TABLE (
    total              bigint,
    failed             bigint,
    success_rate       numeric,
    retries            bigint,
    avg_ms             numeric,
    p50_ms             numeric,
    p95_ms             numeric,
    p99_ms             numeric,
    retried            bigint,
    final_success_rate numeric,
    counted_runs       bigint,
    item_count         bigint,
    items_per_run      numeric,
    empty_runs         bigint
  )
  LANGUAGE plpgsql
  IMMUTABLE
  ROWS 1
  SET search_path TO ''
  SET plan_cache_mode TO 'force_generic_plan'
  AS $function$
declare
  merged numeric;
begin
  select
    coalesce(sum(s.total), 0), coalesce(sum(s.failed), 0), coalesce(sum(s.retries), 0),
    round(sum(s.duration_sum_ms) / nullif(sum(s.timed), 0), 2), sum(s.sketch),
    coalesce(sum(s.retried), 0), coalesce(sum(s.counted_runs), 0), coalesce(sum(s.item_count), 0), coalesce(sum(s.empty_runs), 0)
  into total, failed, retries, avg_ms, merged, retried, counted_runs, item_count, empty_runs
  from unnest(summaries) s;

  success_rate := private.success_rate(total - failed, total);
  final_success_rate := private.success_rate(total - failed, total - retried);
  items_per_run := round(item_count::numeric / nullif(counted_runs, 0), 2);
  p50_ms := private.sketch_percentile(merged, 0.50);
  p95_ms := private.sketch_percentile(merged, 0.95);
  p99_ms := private.sketch_percentile(merged, 0.99);
  return next;
end
$function$;

CREATE OR REPLACE FUNCTION private.rollups_of (
  stored private.stored_log[]
)
  RETURNS SETOF private.log_rollups
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  SET enable_sort TO 'off'
  AS $function$
begin
  return query
  with finest as (
    -- Each dimension at its finest grain. Coarser grains then merge these few rows.
    select
      'operation'::private.rollup_dimension as dimension, date_bin('10 minutes', s.created_at, '2000-01-01Z') as starts_at,
      s.platform, s.operation_type, '' as value,
      count(*) as total, count(*) filter (where s.status = 'FAILED') as failed, sum(s.retry_count) as retries,
      count(s.execution_time_ms) as timed, sum(s.execution_time_ms) as duration_sum_ms,
      private.sketch_of(array_agg(s.execution_time_ms)) as sketch,
      count(*) filter (where s.status = 'FAILED' and s.will_retry) as retried,
      count(s.item_count) filter (where s.status = 'SUCCESS') as counted_runs,
      sum(s.item_count) filter (where s.status = 'SUCCESS') as item_count,
      count(*) filter (where s.status = 'SUCCESS' and s.item_count = 0) as empty_runs
    from unnest(stored) s
    group by 2, 3, 4
    union all
    select
      'proxy', date_bin('1 hour', s.created_at, '2000-01-01Z'), s.platform, '', coalesce(s.proxy_used, ''),
      count(*), count(*) filter (where s.status = 'FAILED'), sum(s.retry_count),
      count(s.execution_time_ms), sum(s.execution_time_ms), private.sketch_of(array_agg(s.execution_time_ms)),
      count(*) filter (where s.status = 'FAILED' and s.will_retry),
      count(s.item_count) filter (where s.status = 'SUCCESS'),
      sum(s.item_count) filter (where s.status = 'SUCCESS'),
      count(*) filter (where s.status = 'SUCCESS' and s.item_count = 0)
    from unnest(stored) s
    group by 2, 3, 5
    union all
    select
      'error', date_bin('1 hour', s.created_at, '2000-01-01Z'), s.platform, s.operation_type, coalesce(s.error_type, 'UNKNOWN'),
      count(*), count(*), sum(s.retry_count), count(s.execution_time_ms), sum(s.execution_time_ms), 0,
      count(*) filter (where s.will_retry), 0, 0, 0
    from unnest(stored) s
    where s.status = 'FAILED'
    group by 2, 3, 4, 5
    union all
    select
      'field', date_bin('1 hour', s.created_at, '2000-01-01Z'), s.platform, s.operation_type, field,
      count(*), 0, 0, 0, 0, 0, 0, 0, 0, 0
    from unnest(stored) s, unnest(s.empty_fields) field
    where s.status = 'SUCCESS' and s.empty_fields is not null
    group by 2, 3, 4, 5
  ),
  grains as (
    -- Proxies and fields get no all-time counter, since callers name them and could grow it without end.
    select dimension, grain
    from unnest(enum_range(null::private.rollup_dimension)) dimension,
      unnest(private.rollup_grains(dimension) || interval '0') grain
    where grain <> '0' or dimension in ('operation', 'error')
  )
  select
    f.dimension, g.grain,
    case when g.grain = '0' then '-infinity' else date_bin(g.grain, f.starts_at, '2000-01-01Z') end,
    f.platform, f.operation_type, f.value,
    sum(f.total)::bigint, sum(f.failed)::bigint, sum(f.retries)::bigint,
    sum(f.timed)::bigint, coalesce(sum(f.duration_sum_ms), 0)::bigint, sum(f.sketch),
    sum(f.counted_runs)::bigint, sum(f.empty_runs)::bigint, coalesce(sum(f.item_count), 0)::bigint, sum(f.retried)::bigint
  from finest f
  join grains g on g.dimension = f.dimension
  group by 1, 2, 3, 4, 5, 6;
end
$function$;

CREATE OR REPLACE FUNCTION private.summarize_logs (
  dimension     private.rollup_dimension,
  range_from    timestamp with time zone,
  range_to      timestamp with time zone,
  organizations uuid[]                   DEFAULT NULL::uuid[],
  platform      text                     DEFAULT NULL::text,
  step          interval                 DEFAULT NULL::interval,
  status        public.operation_status  DEFAULT NULL::public.operation_status,
  itemized      boolean                  DEFAULT false,
  tags          jsonb                    DEFAULT NULL::jsonb
)
  RETURNS SETOF private.log_summary
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  SET plan_cache_mode TO 'force_custom_plan'
  SET jit TO 'off'
  SET work_mem TO '64MB'
  AS $function$
#variable_conflict use_variable
begin
  return query
  with chosen as not materialized (
    select
      case when itemized then l.organization_id end as organization_key,
      case when step is not null then date_bin(step, l.created_at, '2000-01-01Z') end as step_key,
      case when itemized then l.platform end as platform_key,
      l.*
    from public.operation_logs l
    where l.created_at >= range_from and l.created_at < range_to
      and (organizations is null or l.organization_id = any (organizations)
        and l.created_hour >= date_bin('1 hour', range_from, '2000-01-01Z') and l.created_hour < range_to)
      and (platform is null or l.platform = platform)
      and (status is null or l.status = status)
      and (tags is null or l.tags @> tags)
  )
  select
    l.organization_key, l.step_key, l.platform_key,
    case when dimension = 'proxy' then '' else l.operation_type end,
    case dimension
      when 'proxy' then coalesce(l.proxy_used, '')
      when 'error' then coalesce(l.error_type, 'UNKNOWN')
      else ''
    end,
    count(*),
    count(*) filter (where l.status = 'FAILED'),
    sum(l.retry_count),
    count(l.execution_time_ms),
    coalesce(sum(l.execution_time_ms), 0),
    case when dimension = 'error' then 0 else private.sketch_of(array_agg(l.execution_time_ms)) end,
    count(l.item_count) filter (where l.status = 'SUCCESS'),
    count(*) filter (where l.status = 'SUCCESS' and l.item_count = 0),
    coalesce(sum(l.item_count) filter (where l.status = 'SUCCESS'), 0),
    count(*) filter (where l.status = 'FAILED' and l.will_retry)
  from chosen l
  where dimension <> 'field' and (dimension <> 'error' or l.status = 'FAILED')
  group by 1, 2, 3, 4, 5
  union all
  select l.organization_key, l.step_key, l.platform_key, l.operation_type, field, count(*), 0, 0, 0, 0, 0, 0, 0, 0, 0
  from chosen l, unnest(l.empty_fields) field
  where dimension = 'field' and l.status = 'SUCCESS' and l.empty_fields is not null
  group by 1, 2, 3, 4, 5;
end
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
  q                  text                     DEFAULT NULL::text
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
      range_from, range_to, before_created_at, before_id, page_size, tags, q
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
    WITH time zone, timestamp WITH time zone, uuid, integer, jsonb, text)
  FROM PUBLIC, "anon";

CREATE OR REPLACE FUNCTION public.report_error_messages (
  range_from      timestamp with time zone DEFAULT NULL::timestamp WITH time zone,
  range_to        timestamp with time zone DEFAULT NULL::timestamp WITH time zone,
  organization_id uuid                     DEFAULT NULL::uuid,
  platform        text                     DEFAULT NULL::text,
  account_id      uuid                     DEFAULT NULL::uuid,
  sample_size     integer                  DEFAULT 1000,
  tags            jsonb                    DEFAULT NULL::jsonb
)
  RETURNS TABLE (
    operation_type text,
    error_type     text,
    pattern        text,
    example        text,
    failed         bigint,
    sampled        bigint,
    last_seen_at   timestamp with time zone
  )
  LANGUAGE sql
  STABLE
  SET search_path TO ''
  AS $function$
  select
    l.operation_type, coalesce(l.error_type, 'UNKNOWN'), private.error_pattern(l.error_message),
    (array_agg(l.error_message order by l.created_at desc))[1],
    count(*), (sum(count(*)) over ())::bigint, max(l.created_at)
  from public.list_logs(
    organization_id, account_id, platform, status => 'FAILED',
    range_from => range_from, range_to => range_to, page_size => sample_size, tags => tags
  ) l
  group by 1, 2, 3
  order by 5 desc, 7 desc
  limit 50
$function$;

REVOKE ALL ON FUNCTION "public"."report_error_messages"(timestamp WITH time zone, timestamp WITH time zone, uuid, text, uuid, integer, jsonb) FROM PUBLIC, "anon";

CREATE OR REPLACE FUNCTION public.report_errors (
  range_from      timestamp with time zone DEFAULT NULL::timestamp WITH time zone,
  range_to        timestamp with time zone DEFAULT NULL::timestamp WITH time zone,
  organization_id uuid                     DEFAULT NULL::uuid,
  platform        text                     DEFAULT NULL::text,
  page_size       integer                  DEFAULT 100,
  tags            jsonb                    DEFAULT NULL::jsonb
)
  RETURNS TABLE (
    operation_type text,
    error_type     text,
    failed         bigint,
    share          numeric,
    retried        bigint
  )
  LANGUAGE sql
  STABLE
  SET search_path TO ''
  AS $function$
  select
    s.operation_type, s.value, sum(s.failed)::bigint, private.success_rate(sum(s.failed), sum(sum(s.failed)) over ()),
    coalesce(sum(s.retried), 0)::bigint
  from private.log_summaries('error', range_from, range_to, organization_id, platform, tags => tags) s
  group by s.operation_type, s.value
  order by 3 desc, s.operation_type collate "C", s.value collate "C"
  limit page_size
$function$;

REVOKE ALL ON FUNCTION "public"."report_errors"(timestamp WITH time zone, timestamp WITH time zone, uuid, text, integer, jsonb) FROM PUBLIC, "anon";

CREATE OR REPLACE FUNCTION public.report_fields (
  range_from      timestamp with time zone DEFAULT NULL::timestamp WITH time zone,
  range_to        timestamp with time zone DEFAULT NULL::timestamp WITH time zone,
  organization_id uuid                     DEFAULT NULL::uuid,
  platform        text                     DEFAULT NULL::text,
  page_size       integer                  DEFAULT 100,
  tags            jsonb                    DEFAULT NULL::jsonb
)
  RETURNS TABLE (
    operation_type text,
    field          text,
    runs           bigint
  )
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  AS $function$
begin
  return query
  select s.operation_type, s.value, sum(s.total)::bigint
  from private.log_summaries('field', range_from, range_to, organization_id, platform, tags => tags) s
  group by s.operation_type, s.value
  order by 3 desc, s.operation_type collate "C", s.value collate "C"
  limit page_size;
end
$function$;

REVOKE ALL ON FUNCTION "public"."report_fields"(timestamp WITH time zone, timestamp WITH time zone, uuid, text, integer, jsonb) FROM PUBLIC, "anon";

CREATE OR REPLACE FUNCTION public.report_operations (
  range_from      timestamp with time zone DEFAULT NULL::timestamp WITH time zone,
  range_to        timestamp with time zone DEFAULT NULL::timestamp WITH time zone,
  organization_id uuid                     DEFAULT NULL::uuid,
  platform        text                     DEFAULT NULL::text,
  tags            jsonb                    DEFAULT NULL::jsonb
)
  RETURNS TABLE (
    operation_type     text,
    total              bigint,
    failed             bigint,
    success_rate       numeric,
    retries            bigint,
    avg_ms             numeric,
    p50_ms             numeric,
    p95_ms             numeric,
    p99_ms             numeric,
    retried            bigint,
    final_success_rate numeric,
    counted_runs       bigint,
    item_count         bigint,
    items_per_run      numeric,
    empty_runs         bigint
  )
  LANGUAGE sql
  STABLE
  SET search_path TO ''
  AS $function$
  select g.operation_type, f.*
  from (
    select s.operation_type, array_agg(s) as summaries
    from private.log_summaries('operation', range_from, range_to, organization_id, platform, tags => tags) s
    group by s.operation_type
  ) g
  cross join private.operation_figures(g.summaries) f
  order by f.failed desc, f.total desc, g.operation_type
$function$;

REVOKE ALL ON FUNCTION "public"."report_operations"(timestamp WITH time zone, timestamp WITH time zone, uuid, text, jsonb) FROM PUBLIC, "anon";

CREATE OR REPLACE FUNCTION public.report_proxies (
  range_from      timestamp with time zone DEFAULT NULL::timestamp WITH time zone,
  range_to        timestamp with time zone DEFAULT NULL::timestamp WITH time zone,
  organization_id uuid                     DEFAULT NULL::uuid,
  platform        text                     DEFAULT NULL::text,
  page_size       integer                  DEFAULT 100,
  tags            jsonb                    DEFAULT NULL::jsonb
)
  RETURNS TABLE (
    proxy_used         text,
    total              bigint,
    failed             bigint,
    success_rate       numeric,
    retries            bigint,
    avg_ms             numeric,
    p50_ms             numeric,
    p95_ms             numeric,
    p99_ms             numeric,
    success_rate_low   numeric,
    success_rate_high  numeric,
    proxy_count        bigint,
    retried            bigint,
    final_success_rate numeric,
    counted_runs       bigint,
    item_count         bigint,
    items_per_run      numeric,
    empty_runs         bigint
  )
  LANGUAGE sql
  STABLE
  SET search_path TO ''
  AS $function$
  select
    nullif(g.value, ''), f.total, f.failed, f.success_rate, f.retries, f.avg_ms, f.p50_ms, f.p95_ms, f.p99_ms,
    w.low, w.high, g.proxy_count,
    f.retried, f.final_success_rate, f.counted_runs, f.item_count, f.items_per_run, f.empty_runs
  from (
    -- Rotating proxies have no end, so only the busiest are compared.
    select s.value, array_agg(s) as summaries, count(*) over () as proxy_count
    from private.log_summaries('proxy', range_from, range_to, organization_id, platform, tags => tags) s
    group by s.value
    order by sum(s.total) desc, s.value collate "C"
    limit page_size
  ) g
  cross join private.operation_figures(g.summaries) f
  cross join private.wilson_interval(f.total - f.failed, f.total) w
  order by w.low desc, f.total desc, g.value collate "C"
$function$;

REVOKE ALL ON FUNCTION "public"."report_proxies"(timestamp WITH time zone, timestamp WITH time zone, uuid, text, integer, jsonb) FROM PUBLIC, "anon";

CREATE OR REPLACE FUNCTION public.report_range (
  INOUT           range_from timestamp with time zone DEFAULT NULL::timestamp WITH time zone,
  INOUT           range_to timestamp with time zone   DEFAULT NULL::timestamp WITH time zone,
  organization_id uuid                                DEFAULT NULL::uuid,
  tags            jsonb                               DEFAULT NULL::jsonb,
  OUT             grain text
)
  RETURNS record
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  SET "TimeZone" TO 'UTC'
  AS $function$
declare
  archived tstzmultirange := (select range_agg(p.period) from private.archived_periods() p);
  archived_until timestamptz;
begin
  if range_from is not null and range_to is null then
    -- An open end takes in entries from senders whose clocks run ahead, as a list does.
    select max(l.created_at) + interval '1 microsecond' into range_to
    from public.operation_logs l where l.created_at >= greatest(now(), range_from);
  end if;
  range_to := coalesce(range_to, greatest(now(), range_from));
  range_from := coalesce(range_from, range_to - interval '24 hours');
  if range_from > range_to then
    perform private.fail(400, 'INVALID_RANGE', 'from: it is later than to.');
  end if;

  grain := 'exact';
  if tags is not null then
    -- Rollups hold no tags. Successes leave before failures, so a month that has lost either is left out whole.
    archived_until := private.archived_until(range_from, range_to);
    range_from := greatest(range_from, archived_until);
    if archived_until >= range_to then
      perform private.fail(400, 'INVALID_RANGE', format(
        'Archived months are not counted by tag. Choose a range from %s on, or restore them.', archived_until::date
      ));
    end if;
  elsif archived && tstzrange(range_from, range_to) then
    -- Where the rows are gone, an end of the range moves outwards to the edge of a rollup.
    grain := case when private.visible_organizations(organization_id) is null then 'hour' else 'day' end;
    if archived @> range_from then
      range_from := date_trunc(grain, range_from);
    end if;
    if archived @> range_to then
      range_to := date_trunc(grain, range_to - interval '1 microsecond') + ('1 ' || grain)::interval;
    end if;
  end if;
end
$function$;

REVOKE ALL ON FUNCTION "public"."report_range"(timestamp WITH time zone, timestamp WITH time zone, uuid, jsonb) FROM PUBLIC, "anon";

CREATE OR REPLACE FUNCTION public.report_recent_yield (
  account_id uuid
)
  RETURNS TABLE (
    operation_type text,
    counted_runs   bigint,
    item_count     bigint,
    items_per_run  numeric,
    empty_runs     bigint,
    empty_fields   json
  )
  LANGUAGE sql
  STABLE
  SET search_path TO ''
  AS $function$
  with recent as materialized (
    select l.operation_type, l.item_count, l.empty_fields
    from public.list_logs(account_id => account_id, status => 'SUCCESS', page_size => 100) l
  ),
  fields as (
    select r.operation_type, field, count(*) as runs from recent r, unnest(r.empty_fields) field group by 1, 2
  )
  select
    r.operation_type, count(*), sum(r.item_count), round(avg(r.item_count), 2), count(*) filter (where r.item_count = 0),
    (
      select coalesce(json_agg(json_build_object('field', f.field, 'runs', f.runs) order by f.runs desc, f.field), '[]')
      from fields f where f.operation_type = r.operation_type
    )
  from recent r
  where r.item_count is not null
  group by r.operation_type
  order by 2 desc, 1
$function$;

REVOKE ALL ON FUNCTION "public"."report_recent_yield"(uuid) FROM PUBLIC, "anon";

CREATE OR REPLACE FUNCTION public.report_timeline (
  range_from      timestamp with time zone DEFAULT NULL::timestamp WITH time zone,
  range_to        timestamp with time zone DEFAULT NULL::timestamp WITH time zone,
  organization_id uuid                     DEFAULT NULL::uuid,
  platform        text                     DEFAULT NULL::text,
  tags            jsonb                    DEFAULT NULL::jsonb
)
  RETURNS TABLE (
    starts_at          timestamp with time zone,
    step_seconds       integer,
    total              bigint,
    failed             bigint,
    success_rate       numeric,
    retries            bigint,
    avg_ms             numeric,
    p50_ms             numeric,
    p95_ms             numeric,
    p99_ms             numeric,
    retried            bigint,
    final_success_rate numeric,
    counted_runs       bigint,
    item_count         bigint,
    items_per_run      numeric,
    empty_runs         bigint
  )
  LANGUAGE sql
  STABLE
  SET search_path TO ''
  AS $function$
  with chosen as (
    -- The finest step that the rollups have and a chart can show.
    select coalesce(min(g), '1 day') as step
    from public.report_range(range_from, range_to, organization_id, tags) r,
      unnest(private.rollup_grains('operation', r.range_from)) g
    where r.range_to - r.range_from <= 200 * g and g <= '1 hour'
      and r.grain <> 'day' and (r.grain = 'exact' or g >= '1 hour')
  )
  select g.starts_at, extract(epoch from g.step)::integer, f.*
  from (
    select s.starts_at, c.step, array_agg(s) as summaries
    from chosen c, private.log_summaries('operation', range_from, range_to, organization_id, platform, c.step, tags) s
    group by s.starts_at, c.step
  ) g
  cross join private.operation_figures(g.summaries) f
  order by g.starts_at
$function$;

REVOKE ALL ON FUNCTION "public"."report_timeline"(timestamp WITH time zone, timestamp WITH time zone, uuid, text, jsonb) FROM PUBLIC, "anon";

CREATE OR REPLACE FUNCTION public.report_totals (
  range_from      timestamp with time zone DEFAULT NULL::timestamp WITH time zone,
  range_to        timestamp with time zone DEFAULT NULL::timestamp WITH time zone,
  organization_id uuid                     DEFAULT NULL::uuid,
  platform        text                     DEFAULT NULL::text,
  previous        boolean                  DEFAULT false,
  tags            jsonb                    DEFAULT NULL::jsonb
)
  RETURNS TABLE (
    total              bigint,
    failed             bigint,
    success_rate       numeric,
    retries            bigint,
    avg_ms             numeric,
    p50_ms             numeric,
    p95_ms             numeric,
    p99_ms             numeric,
    retried            bigint,
    final_success_rate numeric,
    counted_runs       bigint,
    item_count         bigint,
    items_per_run      numeric,
    empty_runs         bigint
  )
  LANGUAGE sql
  STABLE
  SET search_path TO ''
  SET "TimeZone" TO 'UTC'
  AS $function$
  select f.*
  from public.report_range(range_from, range_to, organization_id, tags) r
  cross join lateral (
    select r.range_from, r.range_to where not previous
    union all
    -- A range such as 1970 to 9999 is longer than all the time that Postgres has before it.
    select r.range_from - least(r.range_to - r.range_from, interval '100 years'), r.range_from where previous
  ) wanted
  cross join private.operation_figures(array(
    select s
    from private.log_summaries('operation', wanted.range_from, wanted.range_to, organization_id, platform, tags => tags) s
    -- By tag, a period that is partly archived has nothing to compare with.
    where tags is null or private.archived_until(wanted.range_from, wanted.range_to) is null
  )) f
$function$;

REVOKE ALL ON FUNCTION "public"."report_totals"(timestamp WITH time zone, timestamp WITH time zone, uuid, text, boolean, jsonb) FROM PUBLIC, "anon";

COMMENT ON COLUMN "private"."log_rollups"."counted_runs" IS 'How many of the successes had an item count. What a failure brought back is no yield.';

COMMENT ON COLUMN "private"."log_rollups"."retried" IS 'How many of the failures were to be tried again.';

COMMENT ON COLUMN "private"."log_rollups"."value" IS 'The proxy, the error type or the field, by dimension.';

COMMENT ON FUNCTION "private"."archived_until"(timestamp with time zone, timestamp with time zone) IS 'The end of the newest archived month in a range, or null when all its rows are here.';

COMMENT ON FUNCTION "private"."counted_figures"(jsonb) IS 'The figures of one group that ClickHouse counted, whose sketch comes as [bucket, count] pairs.';

COMMENT ON FUNCTION "private"."counter_samples"() IS 'Operations, durations, errors, retries and yield since the first entry.';

COMMENT ON FUNCTION "private"."diagnosis_cells"(timestamp with time zone, timestamp with time zone, uuid, text, uuid, integer, jsonb) IS 'A range of logs counted by slice of time and by every dimension that can be blamed.';

COMMENT ON FUNCTION "private"."diagnosis_evidence"(jsonb, timestamp with time zone, timestamp
  with time zone, uuid, text, uuid, tstzrange, tstzrange, double precision, jsonb) IS 'Exact counts, times and the usual error of the operations that meet conditions such as {"proxyUsed": "a:1"}.';

COMMENT ON FUNCTION "private"."finish_fields_report"(jsonb) IS 'The lines of public.report_fields, from ClickHouse''s counts.';

COMMENT ON FUNCTION "private"."log_summaries"(private.rollup_dimension, timestamp with time zone, timestamp
  with time zone, uuid, text, interval, jsonb) IS 'Partial totals that cover a range once, for what the caller may see. Reports add them up.';

COMMENT ON FUNCTION "private"."operation_figures"(private.log_summary[]) IS 'Merges partial totals into the figures that every report line shows.';

COMMENT ON FUNCTION "private"."summarize_logs"(private.rollup_dimension, timestamp with time zone, timestamp
  with time zone, uuid[], text, interval, public.operation_status, boolean, jsonb) IS 'Counts raw rows into the shape of a rollup: by step when one is given, and by organization and platform when itemized.';

COMMENT ON FUNCTION "public"."list_logs"(uuid, uuid, text, text, public.operation_status, text, text, text, public.auth_type, timestamp with time zone, timestamp
  with time zone, timestamp with time zone, uuid, integer, jsonb, text) IS 'A page of logs, newest first. The next page starts before the last time and id. q is plain text to find in the error message or the resource id, in any case.';

COMMENT ON FUNCTION "public"."report_error_messages"(timestamp with time zone, timestamp with time zone, uuid, text, uuid, integer, jsonb) IS 'The commonest messages among the newest failures, grouped by pattern. Rollups hold no text, so this is a sample.';

COMMENT ON FUNCTION "public"."report_errors"(timestamp with time zone, timestamp with time zone, uuid, text, integer, jsonb) IS 'Failures by operation and error type, commonest first, each with its share of all failures.';

COMMENT ON FUNCTION "public"."report_fields"(timestamp with time zone, timestamp with time zone, uuid, text, integer, jsonb) IS 'Fields that were empty in every item of a successful run, and in how many runs, commonest first.';

COMMENT ON FUNCTION "public"."report_operations"(timestamp with time zone, timestamp with time zone, uuid, text, jsonb) IS 'Which operation fails most, how long each takes, and what it brings back.';

COMMENT ON FUNCTION "public"."report_proxies"(timestamp with time zone, timestamp with time zone, uuid, text, integer, jsonb) IS 'Proxies, best first by the low end of their success rate, so that 1 of 1 does not beat 980 of 1,000. A null proxy is a direct connection.';

COMMENT ON FUNCTION "public"."report_range"(timestamp with time zone, timestamp with time zone, uuid, jsonb) IS 'The range that a report really covers, and its grain: exact, or hour or day where it reaches archived months.';

COMMENT ON FUNCTION "public"."report_recent_yield"(uuid) IS 'What an account''s last 100 successes brought back, by operation.';

COMMENT ON FUNCTION "public"."report_timeline"(timestamp with time zone, timestamp with time zone, uuid, text, jsonb) IS 'The figures over time, oldest first. Steps with no operations are left out.';

COMMENT ON FUNCTION "public"."report_totals"(timestamp with time zone, timestamp with time zone, uuid, text, boolean, jsonb) IS 'One line for all operations of a range, or of the equally long one before it.';

REVOKE ALL ON FUNCTION "private"."archived_until"(timestamp WITH time zone, timestamp WITH time zone) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."archived_until"(timestamp WITH time zone, timestamp WITH time zone) TO "authenticated", "service_role";

REVOKE ALL ON FUNCTION "private"."counted_figures"(jsonb) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."counted_figures"(jsonb) TO "authenticated", "service_role";

REVOKE ALL ON FUNCTION "private"."diagnosis_cells"(timestamp WITH time zone, timestamp WITH time zone, uuid, text, uuid, integer, jsonb) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."diagnosis_cells"(timestamp WITH time zone, timestamp WITH time zone, uuid, text, uuid, integer, jsonb) TO "authenticated", "service_role";

REVOKE ALL
  ON FUNCTION "private"."diagnosis_evidence"(jsonb, timestamp WITH time zone, timestamp WITH time zone, uuid, text, uuid, tstzrange, tstzrange, double precision, jsonb)
  FROM PUBLIC;

GRANT EXECUTE
  ON FUNCTION "private"."diagnosis_evidence"(jsonb, timestamp WITH time zone, timestamp WITH time zone, uuid, text, uuid, tstzrange, tstzrange, double precision, jsonb)
  TO "authenticated", "service_role";

REVOKE ALL ON FUNCTION "private"."finish_fields_report"(jsonb) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."finish_fields_report"(jsonb) TO "authenticated", "service_role";

REVOKE ALL ON FUNCTION "private"."log_summaries"(private.rollup_dimension, timestamp WITH time zone, timestamp WITH time zone, uuid, text, interval, jsonb) FROM PUBLIC;

GRANT EXECUTE
  ON FUNCTION "private"."log_summaries"(private.rollup_dimension, timestamp WITH time zone, timestamp WITH time zone, uuid, text, interval, jsonb)
  TO "authenticated", "service_role";

REVOKE ALL ON FUNCTION "private"."operation_figures"(private.log_summary[]) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."operation_figures"(private.log_summary[]) TO "authenticated", "service_role";

REVOKE ALL
  ON FUNCTION "private"."summarize_logs"(private.rollup_dimension, timestamp WITH time zone, timestamp
    WITH time zone, uuid[], text, interval, public.operation_status, boolean, jsonb)
  FROM PUBLIC;

GRANT EXECUTE
  ON FUNCTION "private"."summarize_logs"(private.rollup_dimension, timestamp WITH time zone, timestamp
    WITH time zone, uuid[], text, interval, public.operation_status, boolean, jsonb)
  TO "authenticated", "service_role";

GRANT EXECUTE
  ON FUNCTION "public"."list_logs"(uuid, uuid, text, text, public.operation_status, text, text, text, public.auth_type, timestamp WITH time zone, timestamp
    WITH time zone, timestamp WITH time zone, uuid, integer, jsonb, text)
  TO "authenticated", "service_role";

GRANT EXECUTE ON FUNCTION "public"."report_error_messages"(timestamp WITH time zone, timestamp WITH time zone, uuid, text, uuid, integer, jsonb) TO "authenticated", "service_role";

GRANT EXECUTE ON FUNCTION "public"."report_errors"(timestamp WITH time zone, timestamp WITH time zone, uuid, text, integer, jsonb) TO "authenticated", "service_role";

GRANT EXECUTE ON FUNCTION "public"."report_fields"(timestamp WITH time zone, timestamp WITH time zone, uuid, text, integer, jsonb) TO "authenticated", "service_role";

GRANT EXECUTE ON FUNCTION "public"."report_operations"(timestamp WITH time zone, timestamp WITH time zone, uuid, text, jsonb) TO "authenticated", "service_role";

GRANT EXECUTE ON FUNCTION "public"."report_proxies"(timestamp WITH time zone, timestamp WITH time zone, uuid, text, integer, jsonb) TO "authenticated", "service_role";

GRANT EXECUTE ON FUNCTION "public"."report_range"(timestamp WITH time zone, timestamp WITH time zone, uuid, jsonb) TO "authenticated", "service_role";

GRANT EXECUTE ON FUNCTION "public"."report_recent_yield"(uuid) TO "authenticated", "service_role";

GRANT EXECUTE ON FUNCTION "public"."report_timeline"(timestamp WITH time zone, timestamp WITH time zone, uuid, text, jsonb) TO "authenticated", "service_role";

GRANT EXECUTE ON FUNCTION "public"."report_totals"(timestamp WITH time zone, timestamp WITH time zone, uuid, text, boolean, jsonb) TO "authenticated", "service_role";
