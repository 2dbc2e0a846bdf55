SET local check_function_bodies = off;

ALTER TABLE "public"."operation_logs"
  ADD COLUMN "empty_fields" text[];

ALTER TABLE "public"."operation_logs"
  ADD COLUMN "item_count" integer;

ALTER TABLE "public"."operation_logs"
  ADD COLUMN "tags" jsonb;

ALTER TABLE "public"."operation_logs"
  ADD COLUMN "will_retry" boolean NOT NULL DEFAULT false;

ALTER TYPE "private"."log_entry" ADD ATTRIBUTE "account" text CASCADE;

ALTER TYPE "private"."log_entry" ADD ATTRIBUTE "empty_fields" text[] CASCADE;

ALTER TYPE "private"."log_entry" ADD ATTRIBUTE "item_count" integer CASCADE;

ALTER TYPE "private"."log_entry" ADD ATTRIBUTE "organization_id" uuid CASCADE;

ALTER TYPE "private"."log_entry" ADD ATTRIBUTE "platform" text CASCADE;

ALTER TYPE "private"."log_entry" ADD ATTRIBUTE "tags" jsonb CASCADE;

ALTER TYPE "private"."log_entry" ADD ATTRIBUTE "will_retry" boolean CASCADE;

ALTER TYPE "private"."stored_log" ADD ATTRIBUTE "empty_fields" text[] CASCADE;

ALTER TYPE "private"."stored_log" ADD ATTRIBUTE "item_count" integer CASCADE;

ALTER TYPE "private"."stored_log" ADD ATTRIBUTE "will_retry" boolean CASCADE;

CREATE OR REPLACE FUNCTION private.ingest_logs (
  entries           private.log_entry[],
  only_organization uuid                DEFAULT NULL::uuid,
  OUT               accepted integer,
  OUT               duplicates integer,
  OUT               rejected jsonb
)
  RETURNS record
  LANGUAGE plpgsql
  SECURITY DEFINER
  SET search_path TO ''
  SET work_mem TO '64MB'
  SET jit TO 'off'
  AS $function$
declare
  over_limit jsonb;
  inserted private.stored_log[];
  stored private.stored_log[];
  additions private.log_rollups[];
begin
  select coalesce(jsonb_agg(r order by r.index), '[]') into rejected from private.reject_logs(entries, only_organization) r;
  if rejected <> '[]' then
    entries := array(
      select e from unnest(entries) e
      where e.index not in (select r.index from jsonb_to_recordset(rejected) r (index integer))
    );
  end if;

  -- After the checks, so that an entry which is refused registers nothing.
  if exists (select from unnest(entries) e where e.account_id is null) then
    select r.resolved, r.rejected into entries, over_limit from private.resolve_accounts(entries, only_organization) r;
    rejected := rejected || over_limit;
  end if;

  inserted := private.insert_logs(entries);
  stored := inserted;
  if cardinality(inserted) > 0 then
    additions := array(select r from private.rollups_of(inserted) r);

    -- Batches insert and count side by side, then take turns. All would queue for today's rollup rows anyway,
    -- and one lock cannot be taken in two orders.
    perform pg_advisory_xact_lock(hashtextextended('reviewops.ingest_logs', 0));
    stored := private.drop_status_twins(inserted);
    if cardinality(stored) < cardinality(inserted) then
      additions := array(select r from private.rollups_of(stored) r);
    end if;
    perform private.record_logins(stored);
    perform private.add_to_rollups(additions);
    perform private.queue_for_shipping(stored);
  end if;

  accepted := cardinality(stored);
  duplicates := cardinality(entries) - accepted;
end
$function$;

CREATE OR REPLACE FUNCTION private.insert_logs (
  entries private.log_entry[]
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
        e.created_at, e.id, e.status, a.organization_id, e.account_id, e.execution_time_ms, coalesce(e.retry_count, 0),
        e.auth_type_detected, coalesce(e.session_refreshed, false), a.platform, e.operation_type, e.proxy_used,
        e.error_type, e.error_code, e.error_message, e.resource_id, e.user_agent, e.screenshot_path,
        e.request_payload, e.response_summary, e.tags, e.item_count, e.empty_fields, coalesce(e.will_retry, false)
      from unnest($1) e
      join public.platform_accounts a on a.id = e.account_id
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
    execute format(statement, '') into stored using entries;
  exception when unique_violation then
    execute format(statement, 'on conflict do nothing') into stored using entries;
  end;
  return stored;
end
$function$;

CREATE OR REPLACE FUNCTION private.read_sealed_logs (
  month       date,
  status      public.operation_status,
  file_number integer,
  columns     text[],
  max_rows    integer,
  max_bytes   integer                 DEFAULT NULL::integer
)
  RETURNS SETOF json
  LANGUAGE plpgsql
  STABLE
  SECURITY DEFINER
  SET search_path TO ''
  SET "TimeZone" TO 'UTC'
  SET work_mem TO '32MB'
  AS $function$
#variable_conflict use_variable
declare
  table_name text;
  previous private.archive_files;
  cells text;
  line json;
  bytes bigint := 0;
begin
  select p.table_name into strict table_name from private.log_partitions p where (p.month, p.status, p.state) = (month, status, 'sealed');
  select * into previous from private.archive_files f where (f.month, f.status, f.number) = (month, status, file_number - 1);

  -- A payload travels as text, since JavaScript would round its numbers.
  select string_agg(format(
    case c.type
      when 'jsonb'::regtype then '%I::text'
      when 'text[]'::regtype then 'to_jsonb(%I)::text'
      when 'timestamptz'::regtype then 'to_char(%I, ''YYYY-MM-DD"T"HH24:MI:SS.US"Z"'')'
      else '%I'
    end, c.name
  ), ', ' order by c.place)
  into cells from private.archived_columns(columns) c;

  -- A loop, so that wide rows past the byte limit are never read.
  for line in execute
    format('select json_build_array(%s) from partitions.%I where (created_at, id) > ($1, $2) order by created_at, id limit $3', cells, table_name)
    using coalesce(previous.last_created_at, '-infinity'), previous.last_id, max_rows
  loop
    exit when bytes > 0 and bytes + octet_length(line::text) > max_bytes;
    bytes := bytes + octet_length(line::text);
    return next line;
  end loop;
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
  oldest timestamptz := now() - make_interval(days => private.setting('archive_retention_days')::integer);
  newest timestamptz := now() + interval '1 day';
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
    when 'UNKNOWN_ORGANIZATION' then format('organizationId: this key writes to no organization %s.', e.organization_id)
    when 'UNKNOWN_PLATFORM' then private.unknown_platform(e.platform)
    when 'UNKNOWN_OPERATION_TYPE' then private.unknown_operation_type(e.operation_type)
    when 'TOO_FAR_AHEAD' then 'createdAt: more than a day ahead. Check the sender''s clock.'
    when 'TOO_OLD' then 'createdAt: older than the archive keeps.'
    else 'createdAt: this month''s partition is sealed for the archive and takes no more entries.'
  end
  from unnest(entries) e
  left join public.platform_accounts a
    on a.id = e.account_id and (only_organization is null or a.organization_id = only_organization)
  left join public.operation_types t on t.id = e.operation_type
  cross join lateral (
    select case
      when a.id is null and e.account_id is not null then 'UNKNOWN_ACCOUNT'
      when a.id is null and coalesce(e.organization_id, only_organization) is null then 'ORGANIZATION_REQUIRED'
      when a.id is null and (e.organization_id <> only_organization or not exists (
        select from public.organizations o where o.id = coalesce(e.organization_id, only_organization)
      )) then 'UNKNOWN_ORGANIZATION'
      when a.id is null and not exists (select from public.platforms p where p.id = e.platform) then 'UNKNOWN_PLATFORM'
      when t.id is null then 'UNKNOWN_OPERATION_TYPE'
      when e.created_at > newest then 'TOO_FAR_AHEAD'
      when e.created_at < oldest then 'TOO_OLD'
      when e.created_at <@ case e.status when 'SUCCESS' then closed_successes else closed_failures end then 'PARTITION_SEALED'
    end as code
  ) verdict
  where verdict.code is not null;
end
$function$;

CREATE OR REPLACE FUNCTION private.resolve_accounts (
  entries           private.log_entry[],
  only_organization uuid,
  OUT               resolved private.log_entry[],
  OUT               rejected jsonb
)
  RETURNS record
  LANGUAGE plpgsql
  SET search_path TO ''
  SET plan_cache_mode TO 'force_custom_plan'
  AS $function$
declare
  no_login constant text := '(no login)';
  setting constant text := case when only_organization is null then 'secret_key_account_limit' else 'tenant_key_account_limit' end;
  account_limit constant integer := private.setting(setting);
  wanted record;
begin
  for wanted in
    select n.organization_id, array_agg(n.platform order by n.first_index) as platforms, array_agg(n.name order by n.first_index) as names
    from (
      select coalesce(only_organization, e.organization_id), e.platform, coalesce(e.account, no_login), min(e.index)
      from unnest(entries) e where e.account_id is null group by 1, 2, 3
    ) n (organization_id, platform, name, first_index)
    where not exists (
      select from public.platform_accounts a where (a.organization_id, a.platform, a.external_id) = (n.organization_id, n.platform, n.name)
    )
    group by n.organization_id
    order by n.organization_id
  loop
    -- Batches with new names take turns in each organization, so that its limit holds and they never deadlock.
    perform pg_advisory_xact_lock(hashtextextended('reviewops.resolve_accounts ' || wanted.organization_id, 0));
    insert into public.platform_accounts (organization_id, platform, external_id)
    select wanted.organization_id, n.platform, n.name
    from (
      select w.platform, w.name, count(*) filter (where w.name <> no_login) over (order by w.place) as number
      from unnest(wanted.platforms, wanted.names) with ordinality w (platform, name, place)
      where not exists (
        select from public.platform_accounts a where (a.organization_id, a.platform, a.external_id) = (wanted.organization_id, w.platform, w.name)
      )
    ) n
    where n.name = no_login or n.number <= account_limit - (
      select count(*) from public.platform_accounts a where a.organization_id = wanted.organization_id and a.external_id <> no_login
    )
    on conflict on constraint platform_accounts_one_per_external_id do nothing;
  end loop;

  select
    coalesce(array_agg(
      case when a.id is null then e else jsonb_populate_record(e, jsonb_build_object('account_id', a.id)) end
    ) filter (where coalesce(e.account_id, a.id) is not null), '{}'),
    coalesce(jsonb_agg(jsonb_build_object('index', e.index, 'code', 'TOO_MANY_ACCOUNTS', 'message', format(
      'account: "%s" is new, and this key registers none once the organization has %s. Register it with POST api/accounts, or raise the setting %s.',
      e.account, account_limit, setting
    ))) filter (where coalesce(e.account_id, a.id) is null), '[]')
  into resolved, rejected
  from unnest(entries) e
  left join public.platform_accounts a on e.account_id is null
    and (a.organization_id, a.platform, a.external_id)
      = (coalesce(only_organization, e.organization_id), e.platform, coalesce(e.account, no_login));
end
$function$;

CREATE OR REPLACE FUNCTION private.restore_archive_file (
  month   date,
  status  public.operation_status,
  columns text[],
  lines   jsonb
)
  RETURNS void
  LANGUAGE plpgsql
  SECURITY DEFINER
  SET search_path TO ''
  AS $function$
#variable_conflict use_variable
declare
  table_name text;
  names text;
  cells text;
begin
  update private.archives a set restored_files = a.restored_files + 1
  from private.log_partitions p
  where (a.month, a.status, a.phase) = (month, status, 'restoring') and (p.month, p.status) = (month, status)
  returning p.table_name into strict table_name;

  select
    string_agg(format('%I', c.name), ', ' order by c.place),
    string_agg(format(
      case c.type
        when 'text[]'::regtype
          then 'case when line ->> %1$s is not null then array(select jsonb_array_elements_text((line ->> %1$s)::jsonb)) end'
        else '(line ->> %s)::%s'
      end, c.place - 1, c.type
    ), ', ' order by c.place)
  into names, cells
  from private.archived_columns(columns) c;
  execute format('insert into partitions.%I (%s) select %s from jsonb_array_elements($1) line', table_name, names, cells) using lines;
end
$function$;

CREATE OR REPLACE FUNCTION private.unknown_operation_type (
  given text
)
  RETURNS text
  LANGUAGE sql
  IMMUTABLE
  SET search_path TO ''
  AS $function$
  select format('operationType: "%s" is not known. ', given) || case id
    when given then format('Add it with: reviewops operations add %s', id)
    else format('An id has capital letters, digits and underscores. Send "%1$s", and if that is new add it with: reviewops operations add %1$s', id)
  end
  from regexp_replace(upper(regexp_replace(given, '([a-z])([A-Z])', '\1_\2', 'g')), '[^A-Z0-9_]+', '_', 'g') words,
    coalesce(nullif(left(ltrim(words, '_0123456789'), 63), ''), 'MY_OPERATION') id
$function$;

CREATE OR REPLACE FUNCTION private.unknown_platform (
  given text
)
  RETURNS text
  LANGUAGE sql
  IMMUTABLE
  SET search_path TO ''
  AS $function$
  select format('platform: "%s" is not known. ', given) || case id
    when given then format('Add it with: reviewops platforms add %s', id)
    else format('An id has lowercase letters, digits and hyphens. Send "%1$s", and if that is new add it with: reviewops platforms add %1$s', id)
  end
  from coalesce(nullif(left(btrim(regexp_replace(lower(given), '[^a-z0-9-]+', '-', 'g'), '-'), 63), ''), 'my-platform') id
$function$;

CREATE OR REPLACE VIEW "private"."shipping_lines" WITH (security_invoker=true) AS  SELECT created_at,
    id,
    status,
    (json_build_array(created_at, status, id, organization_id, account_id, execution_time_ms, retry_count, auth_type_detected, session_refreshed, platform, operation_type, proxy_used, error_type, error_code, error_message, resource_id, user_agent, screenshot_path, (request_payload)::text, (response_summary)::text, (to_jsonb(empty_fields))::text, item_count, (tags)::text, will_retry))::text AS line
   FROM public.operation_logs l;

CREATE OR REPLACE VIEW "public"."staff_operation_logs" WITH (security_invoker=true) AS  SELECT l.id,
    l.created_at,
    l.organization_id,
    l.account_id,
    a.external_id,
    p.email,
    l.platform,
    l.operation_type,
    l.status,
    l.resource_id,
    l.error_type,
    l.error_code,
    l.error_message,
    l.execution_time_ms,
    l.retry_count,
    l.auth_type_detected,
    l.session_refreshed,
    l.proxy_used,
    l.user_agent,
    l.screenshot_path,
    l.request_payload,
    l.response_summary,
    l.tags,
    l.item_count,
    l.empty_fields,
    l.will_retry
   FROM ((public.operation_logs l
     LEFT JOIN public.platform_accounts a ON ((a.id = l.account_id)))
     LEFT JOIN public.profiles p ON ((p.id = a.user_id)))
  WHERE ( SELECT private.reads_every_organization() AS reads_every_organization);

REVOKE ALL ON TABLE "public"."staff_operation_logs" FROM "anon";

COMMENT ON FUNCTION "private"."resolve_accounts"(private.log_entry[], uuid) IS 'Gives an account id to each checked entry that has only names, and registers the new ones up to the key''s limit.';

COMMENT ON FUNCTION "private"."unknown_operation_type"(text) IS 'The refusal of an operation type, with the command that adds it.';

COMMENT ON FUNCTION "private"."unknown_platform"(text) IS 'The refusal of a platform, with the command that adds it.';

COMMENT ON TYPE "private"."log_entry" IS 'An entry as ingest receives it, with its place in the batch. The fields are in the order of _shared/contract/entry-fields.ts.';

COMMENT ON VIEW "private"."shipping_lines" IS 'Each log as a line of ClickHouse''s JSONCompactEachRow, so that the function passes it on unparsed.';

COMMENT ON VIEW "public"."staff_operation_logs" IS 'Logs with the email of the account''s person, which the log itself never holds. Empty for all but staff.';

REVOKE ALL ON FUNCTION "private"."resolve_accounts"(private.log_entry[], uuid) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."unknown_operation_type"(text) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."unknown_platform"(text) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."unknown_platform"(text) TO "authenticated", "service_role";

GRANT SELECT ON TABLE "private"."shipping_lines" TO "service_role";

REVOKE ALL ON TABLE "public"."staff_operation_logs" FROM "authenticated";

GRANT SELECT ON TABLE "public"."staff_operation_logs" TO "authenticated";

REVOKE ALL ON TABLE "public"."staff_operation_logs" FROM "service_role";

GRANT SELECT ON TABLE "public"."staff_operation_logs" TO "service_role";
