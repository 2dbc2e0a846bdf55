SET local check_function_bodies = off;

CREATE OR REPLACE FUNCTION private.gauge_samples()
  RETURNS SETOF private.metric_sample
  LANGUAGE sql
  STABLE
  SET search_path TO ''
  AS $function$
  with ranked_proxies as (
    select r.value, sum(r.total) as total, sum(r.failed) as failed,
      row_number() over (order by sum(r.total) desc, r.value) as rank
    from private.log_rollups r
    where r.dimension = 'proxy' and r.grain = '1 hour' and r.starts_at between now() - interval '2 hours' and now()
    group by r.value
  ),
  proxies as (
    -- Callers name the proxies, so only the busiest get a series.
    select
      array[case when p.rank > 25 then '(other)' when p.value = '' then '(none)' else p.value end] as labels,
      sum(p.total) as total, sum(p.failed) as failed
    from ranked_proxies p
    group by 1
  )
  select 'proxy_operations', p.labels, p.total from proxies p
  union all
  select 'proxy_success_ratio', p.labels, round(1 - p.failed / p.total, 4) from proxies p
  union all
  select 'accounts', array[g.grade::text], count(p.grade)
  from unnest(enum_range(null::public.session_grade)) g (grade)
  left join public.session_profiles p on p.grade = g.grade
  group by g.grade
  union all
  select 'account_health', array[p.id, h.health::text], coalesce(counted.accounts, 0)
  from public.platforms p
  cross join unnest(enum_range(null::public.account_health)) h (health)
  left join (select a.platform, a.health, count(*) as accounts from public.account_sessions a group by 1, 2) counted
    on counted.platform = p.id and counted.health = h.health
  union all
  select 'reply_backlog', '{}', count(*) from public.replies r where r.due_at is not null
  union all
  select 'reply_oldest_due_seconds', '{}', greatest(0, round(extract(epoch from now() - min(r.due_at))))
  from public.replies r where r.due_at is not null
  union all
  select 'alerts_open', array[s.severity::text], count(a.id)
  from unnest(enum_range(null::public.alert_severity)) s (severity)
  left join public.alerts a on a.severity = s.severity and a.resolved_at is null
  group by s.severity
  union all
  select 'alerts_firing', array[a.kind, a.severity::text], count(*)
  from public.alerts a
  where a.resolved_at is null and a.part_of is null and (a.muted_until > now()) is not true
  group by a.kind, a.severity
  union all
  select ages.name, '{}', greatest(0, round(extract(epoch from now() - ages.since)))
  from (values
    ('maintenance_last_run_age_seconds', (select max(r.answered_at) from private.maintenance_runs r)),
    ('maintenance_last_success_age_seconds', private.maintained_at())
  ) ages (name, since)
  where ages.since is not null
$function$;

CREATE OR REPLACE FUNCTION public.report_health (
  organization_id uuid DEFAULT NULL::uuid,
  platform        text DEFAULT NULL::text
)
  RETURNS TABLE (
    health   public.account_health,
    accounts bigint
  )
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  SET plan_cache_mode TO 'force_custom_plan'
  AS $function$
#variable_conflict use_variable
declare
  organizations uuid[] := private.visible_organizations(organization_id);
begin
  return query
  select h.value, count(a.id)
  from unnest(enum_range(null::public.account_health)) h (value)
  left join public.account_sessions a on a.health = h.value
    and (organizations is null or a.organization_id = any (organizations))
    and (platform is null or a.platform = platform)
  group by h.value
  order by h.value;
end
$function$;

REVOKE ALL ON FUNCTION "public"."report_health"(uuid, text) FROM PUBLIC, "anon";

CREATE OR REPLACE VIEW "public"."account_sessions" WITH (security_invoker=true) AS  SELECT a.id,
    a.organization_id,
    a.user_id,
    a.platform,
    a.external_id,
    a.is_logged_in,
    a.last_login_at,
    a.created_at,
        CASE
            WHEN (p.account_id IS NOT NULL) THEN ROW(p.auth_type, (p.stability_score)::numeric, p.grade, p.total_login_count, p.success_login_count, p.failed_login_count, p.recent_logins[1].created_at, p.recent_logins[1].status, ARRAY( SELECT ROW(r.status, r.created_at)::public.recent_login AS "row"
               FROM unnest(p.recent_logins) r(created_at, id, status, auth_type)), p.consecutive_failures, p.needs_refresh)::public.session_summary
            ELSE NULL::public.session_summary
        END AS session,
        CASE
            WHEN (a.paused_until > now()) THEN 'PAUSED'::public.account_health
            ELSE COALESCE(s.health, 'NEW'::public.account_health)
        END AS health,
    s.last_success_at,
        CASE
            WHEN (a.paused_until > now()) THEN a.paused_until
            ELSE NULL::timestamp with time zone
        END AS paused_until
   FROM ((public.platform_accounts a
     LEFT JOIN public.session_profiles p ON ((p.account_id = a.id)))
     LEFT JOIN private.account_states s ON ((s.account_id = a.id)));

CREATE OR REPLACE FUNCTION private.pause_account (
  account_id uuid,
  until      timestamp with time zone DEFAULT NULL::timestamp WITH time zone
)
  RETURNS public.account_sessions
  LANGUAGE sql
  SECURITY DEFINER
  SET search_path TO ''
  AS $function$
  select private.set_pause(account_id, private.until_or_for_good(until))
$function$;

CREATE OR REPLACE FUNCTION private.resume_account (
  account_id uuid
)
  RETURNS public.account_sessions
  LANGUAGE sql
  SECURITY DEFINER
  SET search_path TO ''
  AS $function$
  select private.set_pause(account_id, null)
$function$;

CREATE OR REPLACE FUNCTION private.set_pause (
  account_id uuid,
  until      timestamp with time zone
)
  RETURNS public.account_sessions
  LANGUAGE plpgsql
  SET search_path TO ''
  AS $function$
declare
  owning uuid := (select a.organization_id from public.platform_accounts a where a.id = account_id);
begin
  if owning is null or not (private.is_operator() or private.is_staff() or owning = any (private.my_organizations())) then
    perform private.fail(404, 'NOT_FOUND', format('There is no account %s, or it is not yours.', account_id));
  end if;
  perform private.require_role(owning, 'admin');
  update public.platform_accounts a set paused_until = until where a.id = account_id;
  return (select s from public.account_sessions s where s.id = account_id);
end
$function$;

CREATE OR REPLACE FUNCTION public.list_accounts (
  organization_id uuid                  DEFAULT NULL::uuid,
  platform        text                  DEFAULT NULL::text,
  grade           public.session_grade  DEFAULT NULL::public.session_grade,
  auth_type       public.auth_type      DEFAULT NULL::public.auth_type,
  needs_refresh   boolean               DEFAULT NULL::boolean,
  q               text                  DEFAULT NULL::text,
  ids             uuid[]                DEFAULT NULL::uuid[],
  worst_first     boolean               DEFAULT false,
  after_rank      numeric               DEFAULT NULL::numeric,
  after_id        uuid                  DEFAULT NULL::uuid,
  page_size       integer               DEFAULT 100,
  health          public.account_health DEFAULT NULL::public.account_health
)
  RETURNS TABLE (
    account public.account_sessions,
    rank    text
  )
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  SET plan_cache_mode TO 'force_custom_plan'
  AS $function$
#variable_conflict use_variable
declare
  organizations uuid[] := private.visible_organizations(organization_id);
begin
  return query
  with page as (
    select a.id, ranked.position
    from public.account_sessions a
    left join public.session_profiles p on p.account_id = a.id
    -- Highest first. Worst first means: failing, silent, empty, then needs a refresh,
    -- then the lowest score, then never logged in.
    cross join lateral (
      select case
        when worst_first then coalesce(p.needs_refresh::integer * 1000 + 100 - p.stability_score, -1)
          + 10000 * coalesce(array_position('{EMPTY, SILENT, FAILING}', a.health), 0)
        else extract(epoch from a.created_at)
      end as position
    ) ranked
    where (organizations is null or a.organization_id = any (organizations))
      and (platform is null or a.platform = platform)
      and (health is null or a.health = health)
      and (grade is null or p.grade = grade)
      and (auth_type is null or p.auth_type = auth_type)
      and (needs_refresh is null or coalesce(p.needs_refresh, false) = needs_refresh)
      and (q is null or strpos(lower(a.external_id), lower(q)) > 0 or a.id::text = lower(q))
      and (ids is null or a.id = any (ids))
      and (after_id is null or (ranked.position, a.id) < (after_rank, after_id))
    order by ranked.position desc, a.id desc
    limit page_size
  )
  select s, page.position::text
  from page join public.account_sessions s on s.id = page.id
  order by page.position desc, page.id desc;
end
$function$;

REVOKE ALL
  ON FUNCTION "public"."list_accounts"(uuid, text, public.session_grade, public.auth_type, boolean, text, uuid[], boolean, numeric, uuid, integer, public.account_health)
  FROM PUBLIC, "anon";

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

REVOKE ALL ON FUNCTION "public"."register_account"(uuid, text, text, uuid) FROM PUBLIC, "anon";

REVOKE ALL ON TABLE "public"."account_sessions" FROM "anon";

COMMENT ON COLUMN "public"."platform_accounts"."paused_until" IS 'Until then it opens no alert. The year 9999 means for good.';

COMMENT ON FUNCTION "private"."gauge_samples"() IS 'Proxies, grades, health, the reply backlog, open alerts and maintenance, as they stand.';

COMMENT ON FUNCTION "private"."set_pause"(uuid, timestamp with time zone) IS 'Sets until when an account opens no alert, for an admin of its organization.';

COMMENT ON FUNCTION "public"."list_accounts"(uuid, text, public.session_grade, public.auth_type, boolean, text, uuid[], boolean, numeric, uuid, integer, public.account_health) IS
  'A page of accounts, newest or worst first. The next page starts after the last rank and id.';

COMMENT ON FUNCTION "public"."register_account"(uuid, text, text, uuid) IS 'Adds an account, or returns the one that is already there.';

COMMENT ON FUNCTION "public"."report_health"(uuid, text) IS 'How many accounts have each health now, worst first.';

COMMENT ON VIEW "public"."account_sessions" IS 'An account with its health and its session, which is null until it tries to log in.';

REVOKE ALL ON FUNCTION "private"."pause_account"(uuid, timestamp WITH time zone) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."pause_account"(uuid, timestamp WITH time zone) TO "authenticated", "service_role";

REVOKE ALL ON FUNCTION "private"."resume_account"(uuid) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."resume_account"(uuid) TO "authenticated", "service_role";

REVOKE ALL ON FUNCTION "private"."set_pause"(uuid, timestamp WITH time zone) FROM PUBLIC;

GRANT EXECUTE
  ON FUNCTION "public"."list_accounts"(uuid, text, public.session_grade, public.auth_type, boolean, text, uuid[], boolean, numeric, uuid, integer, public.account_health)
  TO "authenticated", "service_role";

GRANT EXECUTE ON FUNCTION "public"."register_account"(uuid, text, text, uuid) TO "authenticated", "service_role";

GRANT EXECUTE ON FUNCTION "public"."report_health"(uuid, text) TO "authenticated", "service_role";

REVOKE ALL ON TABLE "public"."account_sessions" FROM "authenticated";

GRANT SELECT ON TABLE "public"."account_sessions" TO "authenticated";

REVOKE ALL ON TABLE "public"."account_sessions" FROM "postgres";

GRANT DELETE, INSERT, MAINTAIN, REFERENCES, SELECT, TRIGGER, TRUNCATE, UPDATE ON TABLE "public"."account_sessions" TO "postgres";

REVOKE ALL ON TABLE "public"."account_sessions" FROM "service_role";

GRANT SELECT ON TABLE "public"."account_sessions" TO "service_role";
