create function public.report_range(
  inout range_from timestamptz default null,
  inout range_to timestamptz default null,
  organization_id uuid default null,
  tags jsonb default null,
  out grain text
)
language plpgsql stable set search_path = '' set timezone = 'UTC' as $$
declare
  archived tstzmultirange := (select range_agg(p.period) from private.archived_periods() p);
  archived_until timestamptz;
begin
  if range_from is not null and range_to is null then
    -- An open end takes in entries from senders whose clocks run ahead, as a list does.
    select max(l.created_at) + interval '1 microsecond' into range_to
    from public.operation_logs l where l.created_at >= greatest(now(), range_from);
  end if;
  range_to := coalesce(range_to, greatest(now(), range_from));
  range_from := coalesce(range_from, range_to - interval '24 hours');
  if range_from > range_to then
    perform private.fail(400, 'INVALID_RANGE', 'from: it is later than to.');
  end if;

  grain := 'exact';
  if tags is not null then
    -- Rollups hold no tags. Successes leave before failures, so a month that has lost either is left out whole.
    archived_until := private.archived_until(range_from, range_to);
    range_from := greatest(range_from, archived_until);
    if archived_until >= range_to then
      perform private.fail(400, 'INVALID_RANGE', format(
        'Archived months are not counted by tag. Choose a range from %s on, or restore them.', archived_until::date
      ));
    end if;
  elsif archived && tstzrange(range_from, range_to) then
    -- Where the rows are gone, an end of the range moves outwards to the edge of a rollup.
    grain := case when private.visible_organizations(organization_id) is null then 'hour' else 'day' end;
    if archived @> range_from then
      range_from := date_trunc(grain, range_from);
    end if;
    if archived @> range_to then
      range_to := date_trunc(grain, range_to - interval '1 microsecond') + ('1 ' || grain)::interval;
    end if;
  end if;
end
$$;
comment on function public.report_range is 'The range that a report really covers, and its grain: exact, or hour or day where it reaches archived months.';

revoke all on function public.report_range from public, anon;
grant execute on function public.report_range to authenticated, service_role;
