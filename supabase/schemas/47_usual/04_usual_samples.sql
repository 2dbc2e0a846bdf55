-- An incident that goes on is a step up that lasts to the present. It is found afresh from the samples each time,
-- so no state decides what is usual, and history that is loaded at once teaches what it would have taught live.
create function private.incident_start(samples private.sample[], least_shift float8) returns timestamptz
language plpgsql immutable set search_path = '' set plan_cache_mode = force_generic_plan as $$
declare
  size integer := cardinality(samples);
begin
  return (
    with splits as (
      select s.first_at, count(*) over earlier as before,
        (sum(s.total / s.entries) over () - sum(s.total / s.entries) over earlier) / (size - count(*) over earlier)
          - avg(s.total / s.entries) over earlier as shift
      from unnest(samples) s
      window earlier as (order by s.first_at rows between unbounded preceding and 1 preceding)
    )
    select s.first_at from splits s
    where s.before >= 3 and s.shift >= least_shift
      -- A first few hours that days have since contradicted were a backfill or a trial.
      and (s.first_at > samples[1].first_at + interval '20 hours' or samples[size].last_at < s.first_at + interval '20 hours')
    order by s.shift ^ 2 * s.before * (size - s.before) desc, s.first_at
    limit 1
  );
end
$$;
comment on function private.incident_start is 'Where the samples step up for good, by least squares. Null if they do not.';

create function private.without_past_incident(samples private.sample[], signal private.signal, at timestamptz)
returns private.sample[]
language plpgsql immutable set search_path = '' set plan_cache_mode = force_generic_plan as $$
declare
  middle float8 := (select percentile_cont(0.5) within group (order by s.total / s.entries) from unnest(samples) s);
  incident tstzrange;
begin
  with high as (
    select s.*, s.ordinality - row_number() over (order by s.ordinality) as episode
    from unnest(samples) with ordinality s
    where s.total / s.entries >= middle + 2 * signal.least_shift
  ),
  episodes as (
    select tstzrange(min(h.first_at), max(h.last_at), '[]') as period, count(*) as runs, sum(h.entries) as entries,
      lead(count(*)) over (order by count(*) desc, h.episode) as next_runs
    from high h group by h.episode
    order by count(*) desc, h.episode
    limit 1
  )
  select e.period into incident from episodes e
  where (e.runs >= 3 or e.entries >= 10) and e.runs >= 3 * coalesce(e.next_runs, 0)
    -- A lull at this time yesterday or last week is a rhythm.
    and (signal.kind = 'Failing' or not exists (
      select from unnest('{24 hours, 168 hours}'::interval[]) ago
      where e.period && tstzrange(at - ago - interval '3 hours', at - ago + interval '3 hours')
    ));

  return case when incident is null then samples else array(select s from unnest(samples) s where not s.first_at <@ incident) end;
end
$$;
comment on function private.without_past_incident is 'What happened once was an incident, and is left out. What recurs is usual.';

revoke all on function private.incident_start, private.without_past_incident from public;
grant execute on function private.incident_start, private.without_past_incident to service_role;
