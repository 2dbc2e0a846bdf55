-- APPROVED-DESTRUCTIVE: list_accounts is made again with one more optional argument.
SET local check_function_bodies = off;

DROP FUNCTION "public"."list_accounts"(uuid, text, public.session_grade, public.auth_type, boolean, text, uuid[], boolean, numeric, uuid, integer);

CREATE TABLE "private"."account_states" (
  "account_id"      uuid NOT NULL,
  "organization_id" uuid NOT NULL,
  CONSTRAINT "account_states_pkey" PRIMARY KEY (account_id)
);

ALTER TABLE "private"."account_states"
  ENABLE ROW LEVEL SECURITY;

ALTER TABLE "private"."account_states"
  SET (fillfactor=50);

ALTER TABLE "public"."platform_accounts"
  ADD COLUMN "paused_until" timestamp WITH time zone;

CREATE TYPE "public"."account_health" AS ENUM (
  'FAILING',
  'SILENT',
  'EMPTY',
  'OK',
  'NEW',
  'PAUSED'
);

ALTER TABLE "private"."account_states"
  ADD COLUMN "health" public.account_health NOT NULL;

ALTER TABLE "private"."account_states"
  ADD COLUMN "last_success_at" timestamp WITH time zone;

ALTER TABLE "private"."account_states"
  ADD CONSTRAINT "account_states_account_id_fkey" FOREIGN KEY (account_id) REFERENCES public.platform_accounts(id) ON DELETE CASCADE;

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
    s.last_success_at
   FROM ((public.platform_accounts a
     LEFT JOIN public.session_profiles p ON ((p.account_id = a.id)))
     LEFT JOIN private.account_states s ON ((s.account_id = a.id)));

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

REVOKE ALL ON TABLE "public"."account_sessions" FROM "anon";

CREATE POLICY "Members and staff read the states of an organization's accounts" ON "private"."account_states"
  FOR SELECT
  TO "authenticated"
  USING (((organization_id = ANY (( SELECT private.my_organizations() AS my_organizations)::uuid[])) OR ( SELECT private.is_staff() AS is_staff)));

COMMENT ON COLUMN "public"."platform_accounts"."paused_until" IS 'Until then it opens no alert. Infinity is for good.';

COMMENT ON FUNCTION "public"."list_accounts"(uuid, text, public.session_grade, public.auth_type, boolean, text, uuid[], boolean, numeric, uuid, integer, public.account_health) IS
  'A page of accounts, newest or worst first. The next page starts after the last rank and id.';

COMMENT ON TABLE "private"."account_states" IS 'How each account that has logged was doing when the alerts were last evaluated.';

COMMENT ON VIEW "public"."account_sessions" IS 'An account with its health and its session, which is null until it tries to log in.';

GRANT EXECUTE
  ON FUNCTION "public"."list_accounts"(uuid, text, public.session_grade, public.auth_type, boolean, text, uuid[], boolean, numeric, uuid, integer, public.account_health)
  TO "authenticated", "service_role";

GRANT SELECT ON TABLE "private"."account_states" TO "authenticated";

GRANT INSERT, SELECT, UPDATE ON TABLE "private"."account_states" TO "service_role";

REVOKE ALL ON TABLE "public"."account_sessions" FROM "authenticated";

GRANT SELECT ON TABLE "public"."account_sessions" TO "authenticated";

REVOKE ALL ON TABLE "public"."account_sessions" FROM "postgres";

GRANT DELETE, INSERT, MAINTAIN, REFERENCES, SELECT, TRIGGER, TRUNCATE, UPDATE ON TABLE "public"."account_sessions" TO "postgres";

REVOKE ALL ON TABLE "public"."account_sessions" FROM "service_role";

GRANT SELECT ON TABLE "public"."account_sessions" TO "service_role";
