create function private.log_summaries(
  dimension private.rollup_dimension,
  range_from timestamptz,
  range_to timestamptz,
  organization_id uuid,
  platform text,
  step interval default null,
  tags jsonb default null
) returns setof private.log_summary
language plpgsql stable set search_path = '' set work_mem = '64MB' as $$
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
$$;
comment on function private.log_summaries is 'Partial totals that cover a range once, for what the caller may see. Reports add them up.';

revoke all on function private.log_summaries from public;
grant execute on function private.log_summaries to authenticated, service_role;
