create function private.rollup_spans(range_from timestamptz, range_to timestamptz, grains interval[])
returns table (grain interval, span_from timestamptz, span_to timestamptz)
language plpgsql immutable rows 5 set search_path = '' set timezone = 'UTC' as $$
declare
  coarser interval;
  inner_from timestamptz;
  inner_to timestamptz;
begin
  -- Each pass hands the middle of the range to the next grain, and keeps the two ends.
  foreach coarser in array grains loop
    inner_from := date_bin(coarser, range_from - interval '1 microsecond', '2000-01-01Z') + coarser;
    inner_to := date_bin(coarser, range_to, '2000-01-01Z');
    exit when inner_from >= inner_to;
    if range_from < inner_from then
      span_from := range_from;
      span_to := inner_from;
      return next;
    end if;
    if inner_to < range_to then
      span_from := inner_to;
      span_to := range_to;
      return next;
    end if;
    grain := coarser;
    range_from := inner_from;
    range_to := inner_to;
  end loop;
  span_from := range_from;
  span_to := range_to;
  return next;
end
$$;
comment on function private.rollup_spans is 'Cuts a range into whole periods of the coarsest grains that fit. A null grain marks an end to count from raw rows.';

revoke all on function private.rollup_spans from public;
grant execute on function private.rollup_spans to authenticated, service_role;
