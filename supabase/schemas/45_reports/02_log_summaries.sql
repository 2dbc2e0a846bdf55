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
  grains interval[];
  span record;
begin
  select r.range_from, r.range_to into range_from, range_to
  from public.report_range(range_from, range_to, organization_id, tags) r;

  if tags is not null then
    return query
    select * from private.summarize_logs(dimension, range_from, range_to, organizations, platform, step, tags => tags);
    return;
  end if;

  if organizations is not null then
    -- An organization: its own rows, and its daily rollups for the rows that are gone.
    return query select * from private.summarize_logs(dimension, range_from, range_to, organizations, platform, step);
    return query
    select s.*
    from private.organization_rollups r
    join private.archived_periods() p on p.status = r.status and p.period @> r.starts_at
    cross join unnest(r.summaries) s
    where r.organization_id = any (organizations) and r.dimension = dimension
      and r.starts_at >= range_from and r.starts_at < range_to
      and (platform is null or s.platform = platform);
    return;
  end if;

  -- The fleet: rollups for the whole periods, and raw rows for the two ends.
  grains := array(select g from unnest(private.rollup_grains(dimension, range_from)) g where step is null or g <= step);
  for span in select * from private.rollup_spans(range_from, range_to, grains) loop
    if span.grain is null then
      return query select * from private.summarize_logs(dimension, span.span_from, span.span_to, null, platform, step);
    else
      return query
      select
        null::uuid, case when step is not null then date_bin(step, r.starts_at, '2000-01-01Z') end, null::text,
        r.operation_type, r.value, sum(r.total)::bigint, sum(r.failed)::bigint, sum(r.retries)::bigint,
        sum(r.timed)::bigint, sum(r.duration_sum_ms)::bigint, sum(r.sketch),
        sum(r.counted_runs)::bigint, sum(r.empty_runs)::bigint, sum(r.item_count)::bigint, sum(r.retried)::bigint
      from private.log_rollups r
      where r.dimension = dimension and r.grain = span.grain
        and r.starts_at >= span.span_from and r.starts_at < span.span_to
        and (platform is null or r.platform = platform)
      group by 2, 4, 5;
    end if;
  end loop;
end
$$;
comment on function private.log_summaries is 'Partial totals that cover a range once, for what the caller may see. Reports add them up.';

revoke all on function private.log_summaries from public;
grant execute on function private.log_summaries to authenticated, service_role;
