-- The answer is bounded whatever the traffic: where the entries are many and unlike, it counts a sample.
create function private.diagnosis_cells(
  range_from timestamptz default null,
  range_to timestamptz default null,
  organization_id uuid default null,
  platform text default null,
  account_id uuid default null,
  sample_size integer default 20000,
  tags jsonb default null
) returns table (summary json, counts json)
language plpgsql stable
set search_path = '' set plan_cache_mode = force_custom_plan set jit = off set timezone = 'UTC' as $$
#variable_conflict use_variable
declare
  organizations uuid[] := private.visible_organizations(organization_id);
  whole_fleet boolean := organizations is null and account_id is null;
  history_from timestamptz;
  seen record;
  starts timestamptz[];
  failure_share float8;
  success_share float8;
  history_share float8;
begin
  select r.range_from, r.range_to into range_from, range_to
  from private.diagnosis_range(range_from, range_to, whole_fleet) r;
  -- What is usual comes from the day before, or as long as the range if that is more. Minutes need less.
  select least(range_from, r.range_from) into history_from
  from private.diagnosis_range(
    range_from - greatest(range_to - range_from, least(24 * (range_to - range_from), interval '24 hours')), range_to, whole_fleet
  ) r;

  select
    count(*) filter (where l.created_at >= range_from) as total,
    count(*) filter (where l.created_at >= range_from and l.status = 'FAILED') as failed,
    count(*) as all_total,
    count(*) filter (where l.status = 'FAILED') as all_failed,
    min(l.created_at) filter (where l.created_at >= range_from) as first_at,
    max(l.created_at) as last_at,
    min(l.created_at) filter (where l.created_at < range_from) as history_first_at,
    max(l.created_at) filter (where l.created_at < range_from) as history_last_at
  into seen
  from public.operation_logs l
  where l.created_at >= history_from and l.created_at < range_to
    and (platform is null or l.platform = platform)
    and (account_id is null or l.account_id = account_id)
    and (tags is null or l.tags @> tags)
    and (organizations is null or l.organization_id = any (organizations)
      and l.created_hour >= date_trunc('hour', history_from) and l.created_hour < range_to);

  -- Equal slices from the first entry to the last, so that an hour of entries in a day's range is still cut finely.
  starts := array(
    select distinct greatest(p.floor, date_trunc('milliseconds', p.first_at + (p.last_at - p.first_at) * n / p.slices))
    from (values
      (history_from, seen.history_first_at, seen.history_last_at, 24), (range_from, seen.first_at, seen.last_at, 72)
    ) p (floor, first_at, last_at, slices), generate_series(0, p.slices - 1) n
    where p.first_at is not null
    order by 1
  );

  -- Failures are scarce, so they and the successes each get a sample. History keeps their ratio, and so their odds.
  failure_share := least(1, sample_size::float8 / greatest(seen.failed, 1));
  success_share := least(1, sample_size::float8 / greatest(seen.total - seen.failed, 1));
  history_share := least(1, sample_size / greatest(1,
    (seen.all_failed - seen.failed) * failure_share
    + (seen.all_total - seen.all_failed - seen.total + seen.failed) * success_share
  ));
  counts := private.count_cells(
    starts, range_from, range_to, organizations, platform, account_id, tags, failure_share, success_share, history_share
  );

  -- Where the sample falls into few cells, so do all the entries, and they can be counted exactly.
  if least(failure_share, success_share, history_share) < 1 then
    if (select count(*) < sample_size / 2 and count(*) filter (where total = '1') < sample_size / 4
      from json_array_elements_text(counts -> 'cells' -> 'total') total)
    then
      declare
        exact json := private.count_cells(starts, range_from, range_to, organizations, platform, account_id, tags, 1, 1, 1);
      begin
        if json_array_length(exact -> 'cells' -> 'total') <= 3 * sample_size then
          select exact, 1, 1, 1 into counts, failure_share, success_share, history_share;
        end if;
      end;
    end if;
  end if;

  summary := json_build_object(
    'from', range_from, 'to', range_to, 'total', seen.total, 'failed', seen.failed,
    'failureShare', failure_share, 'successShare', success_share, 'historyShare', history_share,
    'edges', array_remove(starts || seen.last_at, null)
  );
  return next;
end
$$;
comment on function private.diagnosis_cells is 'A range of logs and its history, counted by slice of time and by every value that can be blamed.';

revoke all on function private.diagnosis_cells from public;
grant execute on function private.diagnosis_cells to authenticated, service_role;
