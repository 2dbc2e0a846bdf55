create function private.diagnosis_range(
  inout range_from timestamptz,
  inout range_to timestamptz,
  whole_fleet boolean,
  row_limit bigint default 2000000
)
language plpgsql stable set search_path = '' as $$
begin
  -- The ends stay as given: a diagnosis reads rows, so it has no rollup edge to move to.
  range_to := coalesce(range_to, greatest(now(), range_from));
  range_from := coalesce(range_from, range_to - interval '24 hours');
  perform public.report_range(range_from, range_to);

  -- The newest hours of the fleet that one statement has time to read.
  if whole_fleet then
    select greatest(range_from, max(h.starts_at)) into range_from
    from (
      select r.starts_at, sum(sum(r.total)) over (order by r.starts_at desc) as rows_since
      from private.log_rollups r
      where r.dimension = 'operation' and r.grain = '1 hour' and r.starts_at >= range_from and r.starts_at < range_to
      group by r.starts_at
    ) h
    where h.rows_since > row_limit;
  end if;

  -- A month that has lost its successes to the archive would look like an outage.
  select least(range_to, greatest(range_from, max(upper(p.period)))) into range_from
  from private.archived_periods() p
  where p.period && tstzrange(range_from, range_to);
end
$$;
comment on function private.diagnosis_range is 'The part of a range that a diagnosis reads.';

revoke all on function private.diagnosis_range from public;
grant execute on function private.diagnosis_range to authenticated, service_role;
