-- APPROVED-DESTRUCTIVE: list_alerts comes back with two more optional arguments.

SET local check_function_bodies = off;

DROP FUNCTION "public"."list_alerts"(uuid, uuid, text, boolean, timestamp WITH time zone, uuid, integer);

CREATE OR REPLACE FUNCTION private.alerts_checked_at()
  RETURNS timestamp WITH time zone
  LANGUAGE sql
  STABLE
  SECURITY DEFINER
  SET search_path TO ''
  AS $function$
  select r.answered_at from private.maintenance_runs r
  where r.results ? 'alerts' and not r.results -> 'alerts' ? 'error'
  order by r.id desc
  limit 1
$function$;

CREATE OR REPLACE FUNCTION public.list_alerts (
  organization_id  uuid                     DEFAULT NULL::uuid,
  account_id       uuid                     DEFAULT NULL::uuid,
  kind             text                     DEFAULT NULL::text,
  is_open          boolean                  DEFAULT NULL::boolean,
  before_opened_at timestamp with time zone DEFAULT NULL::timestamp WITH time zone,
  before_id        uuid                     DEFAULT NULL::uuid,
  page_size        integer                  DEFAULT 100,
  part_of          uuid                     DEFAULT NULL::uuid,
  folded           boolean                  DEFAULT false
)
  RETURNS SETOF public.alerts
  LANGUAGE sql
  STABLE
  SET search_path TO ''
  AS $function$
  select a.* from public.alerts a
  where (list_alerts.organization_id is null or a.organization_id = list_alerts.organization_id)
    and (account_id is null or a.subject = account_id::text)
    and (list_alerts.kind is null or a.kind = list_alerts.kind)
    and (is_open is null or is_open = (a.resolved_at is null))
    and (list_alerts.part_of is null or a.part_of = list_alerts.part_of)
    and (not folded or not exists (
      select from public.alerts whole
      where whole.id = a.part_of and (whole.resolved_at is null) = (a.resolved_at is null)
        and (list_alerts.organization_id is null or whole.organization_id = list_alerts.organization_id)
    ))
    and (before_id is null or (a.opened_at, a.id) < (before_opened_at, before_id))
  order by a.opened_at desc, a.id desc
  limit page_size
$function$;

REVOKE ALL ON FUNCTION "public"."list_alerts"(uuid, uuid, text, boolean, timestamp WITH time zone, uuid, integer, uuid, boolean) FROM PUBLIC, "anon";

COMMENT ON FUNCTION "private"."alerts_checked_at"() IS 'When the alerts, and so each account''s health, were last evaluated.';

COMMENT ON FUNCTION "public"."list_alerts"(uuid, uuid, text, boolean, timestamp with time zone, uuid, integer, uuid, boolean) IS 'A page of alerts, newest first. Folded, it leaves out the parts of an alert that the caller is shown.';

REVOKE ALL ON FUNCTION "private"."alerts_checked_at"() FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."alerts_checked_at"() TO "authenticated", "service_role";

GRANT EXECUTE ON FUNCTION "public"."list_alerts"(uuid, uuid, text, boolean, timestamp WITH time zone, uuid, integer, uuid, boolean) TO "authenticated", "service_role";
