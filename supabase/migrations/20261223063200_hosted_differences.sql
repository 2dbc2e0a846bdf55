SET local check_function_bodies = off;

REVOKE ALL ON SEQUENCE "public"."events_id_seq" FROM "anon";

REVOKE ALL ON SEQUENCE "public"."events_id_seq" FROM "authenticated";

REVOKE ALL ON SEQUENCE "public"."events_id_seq" FROM "service_role";

CREATE OR REPLACE FUNCTION private.add_realtime_policy()
  RETURNS void
  LANGUAGE plpgsql
  SECURITY DEFINER
  SET search_path TO ''
  AS $function$
begin
  if to_regclass('realtime.messages') is null or to_regprocedure('realtime.topic()') is null or exists (
    select from pg_catalog.pg_policy p
    where p.polrelid = to_regclass('realtime.messages') and p.polname = 'Members and staff receive an organization''s events'
  ) then
    return;
  end if;

  create policy "Members and staff receive an organization's events" on realtime.messages
  for select to authenticated
  using (
    extension = 'broadcast' and topic = (select realtime.topic()) and (
      (select realtime.topic()) in (select 'organization:' || mine from unnest(private.my_organizations()) mine)
      or (select realtime.topic() ~ '^(fleet$|organization:)' and private.is_staff())
    )
  );
exception when duplicate_object or insufficient_privilege or lock_not_available then
  -- Alerts must not wait for this. The next call tries again, and doctor says that it is missing.
  raise warning 'Could not add the Realtime policy: %', sqlerrm;
end
$function$;

CREATE OR REPLACE FUNCTION private.announce (
  type            public.event_type,
  organization_id uuid,
  data            jsonb
)
  RETURNS void
  LANGUAGE plpgsql
  SET search_path TO ''
  AS $function$
#variable_conflict use_variable
declare
  event public.events;
  -- Realtime makes this function when it first starts. Until then nobody is listening.
  can_send boolean := to_regprocedure('realtime.send(jsonb, text, text, boolean)') is not null;
begin
  insert into public.events (type, organization_id, data) values (type, organization_id, data) returning * into event;

  if can_send and organization_id is not null then
    perform realtime.send(private.event_message(event), type::text, 'organization:' || organization_id, true);
  end if;
  -- Alerts, unlike grade changes, are few enough for staff to follow across the fleet.
  if type <> 'grade.changed' then
    if can_send then
      perform realtime.send(private.event_message(event), type::text, 'fleet', true);
    end if;
    insert into private.webhook_deliveries (webhook_id, event_id, alert_id)
    select w.id, event.id, (data ->> 'id')::uuid from private.webhooks w
    where w.organization_id is null or w.organization_id = organization_id;
  end if;
end
$function$;

CREATE OR REPLACE FUNCTION private.table_findings()
  RETURNS SETOF private.schema_finding
  LANGUAGE sql
  STABLE
  SET search_path TO ''
  AS $function$
  with relation as (
    select r.*, c.relrowsecurity, c.reloptions,
      case when r.is_guarded then 'error' else 'note' end::private.finding_level as level
    from private.project_relations() r join pg_catalog.pg_class c on c.oid = r.id
  )
  select 'table_without_rls', level, name, 'has no row level security',
    format('alter table %s enable row level security;', name), comment
  from relation where kind in ('r', 'p') and not relrowsecurity

  union all
  select 'view_bypasses_rls', level, name, 'reads with its owner''s rights, past RLS',
    format('alter view %s set (security_invoker = true);', name), comment
  from relation
  where kind = 'v' and not exists (
    select from pg_options_to_table(reloptions) o
    where case when o.option_name = 'security_invoker' then o.option_value::boolean end
  )

  -- A materialized view has no RLS, and a partition does not inherit its parent's.
  union all
  select case when kind = 'm' then 'view_bypasses_rls' else 'partition_open_to_api' end, level, name,
    'can be read directly, past the policies of the table that its rows come from',
    format('revoke all on %s from public, anon, authenticated;', name), comment
  from relation
  where (kind = 'm' or name like 'partitions.%')
    and (has_any_column_privilege('anon', id, 'select') or has_any_column_privilege('authenticated', id, 'select'))

  union all
  select 'open_to_anon', 'note', name, 'has a grant for visitors who are not signed in',
    format('revoke all on %s from public, anon;', name), comment
  from relation
  where has_any_column_privilege('anon', id, 'select, insert, update') or has_table_privilege('anon', id, 'delete')

  union all
  select 'grant_past_rls', 'note', name, 'can be truncated, or have things attached to it, by an API role',
    format('revoke truncate, trigger, references on %s from public, anon, authenticated, service_role;', name), comment
  from relation
  where exists (
    select from unnest('{anon,authenticated,service_role}'::text[]) api_role
    where has_table_privilege(api_role, id, 'truncate, trigger, references')
  )

  -- RLS does not cover a sequence: whoever may use one can exhaust it, and with update can set it back.
  union all
  select case when is_open then 'open_to_anon' else 'grant_past_rls' end, 'note', s.oid::regclass::text,
    case when is_open then 'is a sequence with a grant for visitors who are not signed in' else 'is a sequence that an API role can set' end,
    format('revoke all on sequence %1$s from public, anon; revoke update on sequence %1$s from authenticated, service_role;', s.oid::regclass),
    obj_description(s.oid, 'pg_class')
  from pg_catalog.pg_sequence q join pg_catalog.pg_class s on s.oid = q.seqrelid,
    has_sequence_privilege('anon', q.seqrelid, 'usage, select, update') is_open
  where private.is_project_object('pg_catalog.pg_class', s.oid, s.relnamespace) and (
    is_open or has_sequence_privilege('authenticated', q.seqrelid, 'update') or has_sequence_privilege('service_role', q.seqrelid, 'update')
  )

  union all
  select 'public_bucket', 'error', 'bucket ' || b.id, 'gives its files to anyone who has their address',
    format('update storage.buckets set public = false where id = %L;', b.id), null
  from storage.buckets b where b.public and b.id in ('archives', 'screenshots', 'review-photos')
$function$;

COMMENT ON FUNCTION "private"."add_realtime_policy"() IS 'Lets people join their topics, once Realtime has made its table. Safe to repeat.';

COMMENT ON FUNCTION "private"."table_findings"() IS 'Tables, views, sequences and buckets that RLS does not protect.';

REVOKE ALL ON FUNCTION "private"."add_realtime_policy"() FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."add_realtime_policy"() TO "service_role";
