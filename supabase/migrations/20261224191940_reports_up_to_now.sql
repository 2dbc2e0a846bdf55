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

CREATE OR REPLACE FUNCTION private.round_up_quiet_end (
  range_to timestamp with time zone
)
  RETURNS timestamp WITH time zone
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  SET plan_cache_mode TO 'force_generic_plan'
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

COMMENT ON FUNCTION "private"."round_up_quiet_end"(timestamp with time zone) IS 'Moves a recent end to the end of a rollup''s period, if the caller can see no entry in between.';

REVOKE ALL ON FUNCTION "private"."round_up_quiet_end"(timestamp WITH time zone) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."round_up_quiet_end"(timestamp WITH time zone) TO "authenticated", "service_role";
