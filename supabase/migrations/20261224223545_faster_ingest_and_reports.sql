-- APPROVED-DESTRUCTIVE: fold_when_due, which only ingest calls, is made again below without its argument
SET local check_function_bodies = off;

DROP FUNCTION "private"."fold_when_due"(integer);

ALTER TYPE "private"."ingest_result" ADD ATTRIBUTE "is_fold_due" boolean CASCADE;

CREATE OR REPLACE FUNCTION private.fold_when_due()
  RETURNS void
  LANGUAGE plpgsql
  SECURITY DEFINER
  SET search_path TO ''
  AS $function$
begin
  if private.is_fold_due() and private.lock_folding(wait => false) then
    perform private.fold_rollups(organization_work => 3000);
  end if;
end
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
  return query select 0, 0, '[]'::jsonb, true, false from unnest(first_indexes);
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
  SET plan_cache_mode TO 'force_generic_plan'
  SET enable_seqscan TO 'off'
  AS $function$
declare
  stored private.stored_log[];
begin
  -- "On conflict" searches the key twice for every row, and most batches hold no duplicate.
  for attempt in 1..100 loop
    begin
      -- In key order, so that batches which share entries wait for each other and never deadlock.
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
        from unnest(accounts, organizations, platforms, entries) e (matched_account, matched_organization, matched_platform)
        where e.matched_account is not null
        order by e.created_at, e.id, e.index
        returning row(
          created_at, id, status, organization_id, account_id, execution_time_ms, retry_count, auth_type_detected,
          platform, operation_type, proxy_used, error_type, empty_fields, item_count, will_retry
        )::private.stored_log as log
      )
      select array(select log from inserted) into stored;
      return stored;
    exception when unique_violation then
      -- The row in the way has been committed by now. Only a further batch with the same entries makes a third try.
      accounts := private.without_duplicates(entries, accounts);
    end;
  end loop;
  raise exception using errcode = 'serialization_failure', message = 'Other transactions keep storing these entries. Try again.';
end
$function$;

CREATE OR REPLACE FUNCTION private.is_fold_due()
  RETURNS boolean
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  AS $function$
begin
  -- Writing the rollups costs about as much as counting 12,000 entries, however few are folded.
  return (
    select sum(u.work) >= 25000 or count(*) >= 500 or min(u.queued_at) < clock_timestamp() - interval '10 seconds'
    from private.unfolded_logs u
    where u.owner = private.whole_fleet()
  ) is true;
end
$function$;

CREATE OR REPLACE FUNCTION private.last_success_at (
  account_id uuid
)
  RETURNS timestamp WITH time zone
  LANGUAGE sql
  STABLE
  SET search_path TO ''
  AS $function$
  select greatest(a.last_success_at, (
    select l.created_at from public.list_logs(account_id => a.id, status => 'SUCCESS', page_size => 1) l
  ))
  from public.account_sessions a
  where a.id = last_success_at.account_id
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

  range_to := private.round_up_quiet_end(range_to);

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
  SET "TimeZone" TO 'UTC'
  SET enable_seqscan TO 'off'
  SET enable_nestloop TO 'off'
  SET enable_mergejoin TO 'off'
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
  with wanted as materialized (
    select
      place, (e).index, (e).created_at, sender.organization_id as only_organization, (e).organization_id,
      case when (e).operation_type = any (operation_types) and accepted @> (e).created_at then coalesce((e).account_id, (
        select n.id from public.platform_accounts n
        where (n.organization_id, n.platform, n.external_id)
            = (coalesce((e).organization_id, sender.organization_id), (e).platform, coalesce((e).account, no_login))
          and ((e).organization_id is not null or (e).written_with is null or sender.organization_id || (e).written_with = any (own_keys))
      )) end as account_id
    from (select generate_subscripts(entries, 1), unnest(entries)) entry (place, e)
    cross join lateral (select only_organizations[width_bucket((e).index, first_indexes)]) sender (organization_id)
  )
  select
    array_agg(m.id), array_agg(m.organization_id), array_agg(m.platform),
    array_agg(m.index) filter (where m.id is null), min(m.created_at), max(m.created_at)
  into accounts, organizations, platforms, doubtful, oldest, newest
  from (
    select
      w.index, a.id, a.platform, coalesce(a.organization_id, w.only_organization, w.organization_id) as organization_id,
      case when a.id is not null then w.created_at end as created_at
    from wanted w
    -- One pass over the index for all of them costs under half as much as a search for each.
    left join (
      select a.id, a.organization_id, a.platform from public.platform_accounts a
      where a.id = any (array(select w.account_id from wanted w))
    ) a on a.id = w.account_id and a.organization_id = coalesce(w.only_organization, a.organization_id)
    order by w.place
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
  with entries as not materialized (
    -- In "from", unnest would first copy them all, each time.
    select (e).* from (select unnest(stored)) entry (e)
  ),
  finest as (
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
      from entries s
      where dimensions && '{operation, proxy}'
      offset 0 -- worked out once for both sets
    ) s
    group by grouping sets ((s.ten_minutes, s.platform, s.operation_type), (s.hour, s.platform, s.proxy))
    union all
    select
      'error', date_bin('1 hour', s.created_at, '2000-01-01Z'), s.platform, s.operation_type, coalesce(s.error_type, 'UNKNOWN'),
      count(*), count(*), sum(s.retry_count), count(s.execution_time_ms), sum(s.execution_time_ms), 0,
      0, 0, 0, count(*) filter (where s.will_retry)
    from entries s
    where 'error' = any (dimensions) and s.status = 'FAILED'
    group by 2, 3, 4, 5
    union all
    select 'field', date_bin('1 hour', s.created_at, '2000-01-01Z'), s.platform, s.operation_type, field, count(*), 0, 0, 0, 0, 0, 0, 0, 0, 0
    from entries s, unnest(s.empty_fields) field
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

CREATE OR REPLACE FUNCTION private.round_up_quiet_end (
  range_to timestamp with time zone
)
  RETURNS timestamp WITH time zone
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  SET plan_cache_mode TO 'force_custom_plan'
  SET enable_seqscan TO 'off'
  AS $function$
declare
  hour_end timestamptz;
begin
  -- Only rows this new are sure to be in the log, and few come after them.
  if range_to not between now() - interval '1 minute' and now() + interval '1 day' then
    return range_to;
  end if;
  hour_end := date_bin('1 hour', range_to - interval '1 microsecond', '2000-01-01Z') + interval '1 hour';
  return greatest(range_to, coalesce((
    select date_bin('10 minutes', l.created_at, '2000-01-01Z') from public.operation_logs l
    where l.created_at >= range_to and l.created_at < hour_end
    order by l.created_at
    limit 1
  ), hour_end));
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
  is_fold_due boolean := false;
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
    if work >= 12500 then
      -- Too much to leave to readers, even for a moment.
      perform private.fold_rollups(organization_work => 3000);
    elsif wait then
      perform private.fold_when_due();
    else
      -- The function folds after its reply, so that neither this sender nor the next in turn waits.
      is_fold_due := private.is_fold_due();
    end if;
  end if;

  if cardinality(first_indexes) = 1 then
    return next (cardinality(stored), cardinality(entries) - cardinality(stored), rejections, put_off <> '{}', is_fold_due)::private.ingest_result;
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
  ), request = any (put_off), is_fold_due
  from generate_subscripts(first_indexes, 1) request,
    lateral (select cardinality(array_positions(fresh, request)), cardinality(array_positions(counted, request))) n (accepted, counted)
  order by request;
end
$function$;

CREATE OR REPLACE FUNCTION private.without_duplicates (
  entries  private.log_entry[],
  accounts uuid[]
)
  RETURNS uuid[]
  LANGUAGE plpgsql
  SET search_path TO ''
  SET plan_cache_mode TO 'force_custom_plan'
  SET enable_seqscan TO 'off'
  AS $function$
declare
  oldest timestamptz;
  newest timestamptz;
begin
  select min(e.created_at), max(e.created_at) into oldest, newest from unnest(entries) e;
  return array(
    select case when not exists (
      select from public.operation_logs l
      where (l.created_at, l.id) = (e.created_at, e.id) and l.created_at between oldest and newest
      offset 0 -- a probe per row
    ) then e.matched_account end
    from unnest(accounts, entries) with ordinality e (matched_account)
    order by e.ordinality
  );
end
$function$;

COMMENT ON FUNCTION "private"."fold_when_due"() IS 'Ingest calls this, which keeps the queue short with or without maintenance. It waits for no other fold.';

COMMENT ON FUNCTION "private"."is_fold_due"() IS 'Whether the queue is long or old enough to be folded.';

COMMENT ON FUNCTION "private"."last_success_at"(uuid) IS 'An account''s newest success. Lists show it as of the last evaluation, but one account can afford a look at its log.';

COMMENT ON FUNCTION "private"."round_up_quiet_end"(timestamp with time zone) IS 'Moves a recent end to the end of a rollup''s period, if the caller can see no entry in between.';

COMMENT ON FUNCTION "private"."without_duplicates"(private.log_entry[], uuid[]) IS 'The accounts, with null at the place of each entry that is stored already.';

REVOKE ALL ON FUNCTION "private"."fold_when_due"() FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."fold_when_due"() TO "service_role";

REVOKE ALL ON FUNCTION "private"."is_fold_due"() FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."last_success_at"(uuid) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."last_success_at"(uuid) TO "authenticated", "service_role";

REVOKE ALL ON FUNCTION "private"."round_up_quiet_end"(timestamp WITH time zone) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."round_up_quiet_end"(timestamp WITH time zone) TO "authenticated", "service_role";

REVOKE ALL ON FUNCTION "private"."without_duplicates"(private.log_entry[], uuid[]) FROM PUBLIC;
