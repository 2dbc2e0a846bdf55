SET local check_function_bodies = off;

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
        e.created_at, e.id, e.status, e.matched_organization, e.matched_account, e.execution_time_ms, coalesce(e.retry_count, 0),
        e.auth_type_detected, coalesce(e.session_refreshed, false), e.matched_platform, e.operation_type, e.proxy_used,
        e.error_type, e.error_code, e.error_message, e.resource_id, e.user_agent, e.screenshot_path,
        e.request_payload, e.response_summary, e.tags, e.item_count, e.empty_fields, coalesce(e.will_retry, false)
      from unnest($2, $3, $4, $1) e (matched_account, matched_organization, matched_platform)
      where e.matched_account is not null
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
      where a.id = coalesce(e.account_id, (
        select n.id from public.platform_accounts n
        where (n.organization_id, n.platform, n.external_id)
            = (coalesce(e.organization_id, sender.organization_id), e.platform, coalesce(e.account, no_login))
          and (e.organization_id is not null or e.written_with is null or sender.organization_id || e.written_with = any (own_keys))
      ))
      offset 0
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
  with finest as (
    -- Each dimension at its finest grain. Coarser grains then merge these few rows.
    select
      case grouping(s.proxy) when 0 then 'proxy' else 'operation' end::private.rollup_dimension as dimension,
      coalesce(s.ten_minutes, s.hour) as starts_at, s.platform,
      coalesce(s.operation_type, '') as operation_type, coalesce(s.proxy, '') as value,
      count(*) as total, count(*) filter (where s.has_failed) as failed, sum(s.retry_count) as retries,
      count(s.execution_time_ms) as timed, sum(s.execution_time_ms) as duration_sum_ms, sum(s.sketch) as sketch,
      count(s.item_count) as counted_runs, count(*) filter (where s.item_count = 0) as empty_runs,
      sum(s.item_count) as item_count, count(*) filter (where s.has_failed and s.will_retry) as retried
    from (
      select
        date_bin('10 minutes', s.created_at, '2000-01-01Z') as ten_minutes, date_bin('1 hour', s.created_at, '2000-01-01Z') as hour,
        s.platform, s.operation_type, case when by_proxy then coalesce(s.proxy_used, '') end as proxy,
        s.status = 'FAILED' as has_failed, s.retry_count, s.will_retry, s.execution_time_ms,
        case when s.status = 'SUCCESS' then s.item_count end as item_count,
        -- As sketch_of, whose call would cost more than a small group's entries.
        ('1e' || 12 * case
          when s.execution_time_ms = 0 then 0 else 1 + ceil(ln(s.execution_time_ms::float8) / ln(1.019::float8))::integer
        end)::numeric as sketch
      from unnest(stored) s
      where dimensions && '{operation, proxy}'
      offset 0 -- worked out once for both sets
    ) s
    group by grouping sets ((s.ten_minutes, s.platform, s.operation_type), (s.hour, s.platform, s.proxy))
    union all
    select
      'error', date_bin('1 hour', s.created_at, '2000-01-01Z'), s.platform, s.operation_type, coalesce(s.error_type, 'UNKNOWN'),
      count(*), count(*), sum(s.retry_count), count(s.execution_time_ms), sum(s.execution_time_ms), 0,
      0, 0, 0, count(*) filter (where s.will_retry)
    from unnest(stored) s
    where 'error' = any (dimensions) and s.status = 'FAILED'
    group by 2, 3, 4, 5
    union all
    select 'field', date_bin('1 hour', s.created_at, '2000-01-01Z'), s.platform, s.operation_type, field, count(*), 0, 0, 0, 0, 0, 0, 0, 0, 0
    from unnest(stored) s, unnest(s.empty_fields) field
    where 'field' = any (dimensions) and s.status = 'SUCCESS' and s.empty_fields is not null
    group by 2, 3, 4, 5
  )
  select
    f.dimension, l.grain,
    case when l.grain = '0' then '-infinity' else date_bin(l.grain, f.starts_at, '2000-01-01Z') end,
    f.platform, f.operation_type, f.value,
    sum(f.total)::bigint, sum(f.failed)::bigint, sum(f.retries)::bigint,
    sum(f.timed)::bigint, coalesce(sum(f.duration_sum_ms), 0)::bigint, coalesce(sum(f.sketch), 0),
    sum(f.counted_runs)::bigint, sum(f.empty_runs)::bigint,
    coalesce(sum(f.item_count), 0)::bigint, sum(f.retried)::bigint, owner
  from finest f
  join unnest(levels) l on l.dimension = f.dimension
  group by 1, 2, 3, 4, 5, 6;
end
$function$;
