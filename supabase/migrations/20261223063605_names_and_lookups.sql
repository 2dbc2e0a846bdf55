SET local check_function_bodies = off;

ALTER TYPE "private"."log_entry" ADD ATTRIBUTE "written_with" text CASCADE;

CREATE OR REPLACE FUNCTION private.named_entries (
  entries           private.log_entry[],
  only_organization uuid
)
  RETURNS TABLE (
    index           integer,
    organization_id uuid,
    platform        text,
    name            text,
    refusal         text
  )
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  SET plan_cache_mode TO 'force_custom_plan'
  AS $function$
begin
  return query
  select e.index, o.id, e.platform, coalesce(e.account, (select private.no_login())), case
    when num_nonnulls(e.organization_id, e.written_with, only_organization) = 0 then 'ORGANIZATION_REQUIRED'
    when o.id is null or o.id <> only_organization then 'UNKNOWN_ORGANIZATION'
    when p.id is null then 'UNKNOWN_PLATFORM'
  end
  from unnest(entries) e
  -- Revoked keys too, since a spool can outlive its key. A prefix that two organizations share decides nothing.
  left join (
    select k.prefix, case when count(distinct k.organization_id) = 1 then any_value(k.organization_id) else only_organization end
    from private.tenant_keys k
    where k.prefix = any (array(select distinct w.written_with from unnest(entries) w where w.written_with is not null))
    group by k.prefix
  ) k (prefix, organization_id) on k.prefix = e.written_with
  left join public.organizations o
    on o.id = coalesce(e.organization_id, case when e.written_with is null then only_organization else k.organization_id end)
  left join public.platforms p on p.id = e.platform
  where e.account_id is null;
end
$function$;

CREATE OR REPLACE FUNCTION private.no_login()
  RETURNS text
  LANGUAGE sql
  IMMUTABLE
  SET search_path TO ''
  AS $function$ select '(no login)' $function$;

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
    when 'UNKNOWN_ORGANIZATION' then coalesce(
      'organizationId: this key writes to no organization ' || e.organization_id || '.',
      format('writtenWith: it was logged with the key %s…, whose organization this key does not write to.', e.written_with)
    )
    when 'UNKNOWN_PLATFORM' then private.unknown_platform(e.platform)
    when 'UNKNOWN_OPERATION_TYPE' then private.unknown_operation_type(e.operation_type)
    when 'TOO_FAR_AHEAD' then 'createdAt: more than a day ahead. Check the sender''s clock.'
    when 'TOO_OLD' then 'createdAt: older than the archive keeps.'
    else 'createdAt: this month''s partition is sealed for the archive and takes no more entries.'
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
  no_login constant text := private.no_login();
  setting constant text := case when only_organization is null then 'secret_key_account_limit' else 'tenant_key_account_limit' end;
  account_limit constant integer := private.setting(setting);
  wanted record;
begin
  for wanted in
    select n.organization_id, array_agg(n.platform order by n.first_index) as platforms, array_agg(n.name order by n.first_index) as names
    from (
      select e.organization_id, e.platform, e.name, min(e.index) as first_index
      from private.named_entries(entries, only_organization) e group by 1, 2, 3
    ) n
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
  left join private.named_entries(entries, only_organization) n on n.index = e.index
  left join public.platform_accounts a
    on (a.organization_id, a.platform, a.external_id) = (n.organization_id, n.platform, n.name);
end
$function$;

CREATE OR REPLACE FUNCTION public.add_operation_type (
  id               text,
  is_login_attempt boolean DEFAULT NULL::boolean
)
  RETURNS public.operation_types
  LANGUAGE plpgsql
  SET search_path TO ''
  AS $function$
declare
  operation public.operation_types;
begin
  insert into public.operation_types (id, is_login_attempt) values (id, coalesce(is_login_attempt, false)) on conflict do nothing;
  select * into operation from public.operation_types t where t.id = add_operation_type.id;
  if operation.is_login_attempt <> is_login_attempt then
    perform private.fail(409, 'CONFLICT', format(
      '%s is already there, and is %s login attempt. Session profiles have counted it so: add one of another name.',
      id, case when operation.is_login_attempt then 'a' else 'no' end
    ));
  end if;
  return operation;
end
$function$;

REVOKE ALL ON FUNCTION "public"."add_operation_type"(text, boolean) FROM PUBLIC, "anon", "authenticated";

CREATE OR REPLACE FUNCTION public.add_platform (
  id   text,
  name text DEFAULT NULL::text
)
  RETURNS public.platforms
  LANGUAGE sql
  SET search_path TO ''
  AS $function$
  insert into public.platforms (id, name) values (id, coalesce(name, initcap(replace(id, '-', ' ')))) on conflict do nothing;
  select p from public.platforms p where p.id = add_platform.id;
$function$;

REVOKE ALL ON FUNCTION "public"."add_platform"(text, text) FROM PUBLIC, "anon", "authenticated";

CREATE OR REPLACE FUNCTION public.register_account (
  organization_id uuid,
  platform        text,
  external_id     text,
  user_id         uuid DEFAULT auth.uid()
)
  RETURNS public.account_sessions
  LANGUAGE plpgsql
  SET search_path TO ''
  AS $function$
declare
  account public.account_sessions;
begin
  if not exists (select from public.organizations o where o.id = organization_id) then
    perform private.fail(404, 'ORGANIZATION_NOT_FOUND', format('organizationId: there is no organization %s.', organization_id));
  end if;
  if not exists (select from public.platforms p where p.id = platform) then
    perform private.fail(400, 'UNKNOWN_PLATFORM', private.unknown_platform(platform) || format(
      E'\nThese are known: %s.', (select string_agg(p.id, ', ' order by p.id) from public.platforms p)
    ));
  end if;

  insert into public.platform_accounts (organization_id, user_id, platform, external_id)
  values (organization_id, user_id, platform, external_id)
  on conflict on constraint platform_accounts_one_per_external_id do nothing;

  select * into account from public.account_sessions a
  where (a.organization_id, a.platform, a.external_id)
    = (register_account.organization_id, register_account.platform, register_account.external_id);
  return account;
end
$function$;

COMMENT ON FUNCTION "private"."named_entries"(private.log_entry[], uuid) IS 'For each entry that has no account id: the account that it names, or why it cannot have one.';

COMMENT ON FUNCTION "private"."no_login"() IS 'The name of a platform''s account for scrapers that do not log in.';

COMMENT ON FUNCTION "public"."add_operation_type"(text, boolean) IS 'Adds an operation type, or returns the one that is already there. For the secret key.';

COMMENT ON FUNCTION "public"."add_platform"(text, text) IS 'Adds a platform, or returns the one that is already there. For the secret key.';

REVOKE ALL ON FUNCTION "private"."named_entries"(private.log_entry[], uuid) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."no_login"() FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "public"."add_operation_type"(text, boolean) TO "service_role";

GRANT EXECUTE ON FUNCTION "public"."add_platform"(text, text) TO "service_role";
