create type private.level as (
  signal private.signal,
  runs integer,
  entries float8,
  span interval,
  mean float8,
  within_variance float8,
  between_variance float8,
  high float8,
  highest float8,
  longest_high integer,
  incident_since timestamptz
);
comment on type private.level is 'A signal''s usual: its mean, how it varies within a run and between runs, its 95th percentile and worst run, and how many runs in a row have been high.';

create function private.learn_level(samples private.sample[], signal private.signal, until timestamptz) returns private.level
language plpgsql immutable set search_path = '' set plan_cache_mode = force_generic_plan as $$
declare
  level private.level;
  latest timestamptz := samples[cardinality(samples)].last_at;
  run_variance float8;
  within_share float8;
begin
  level.signal := signal;
  -- Most shares are zero throughout.
  if exists (select from unnest(samples) s where s.total <> 0) then
    -- A first run is often a backfill.
    if cardinality(samples) > 5 and not signal.is_share then
      samples := samples[2:];
    end if;
    level.incident_since := private.incident_start(samples, signal.least_shift);
    -- The best of many splits always shows a step. A mild one in a share must also be four standard errors high.
    if signal.is_share and level.incident_since is not null and (
      select c.shift < 0.6 and c.shift ^ 2 < 16 * c.share * (1 - c.share) * (1 / c.before + 1 / c.after)
      from (
        select sum(s.total) / sum(s.entries) as share,
          sum(s.entries) filter (where is_after) as after, sum(s.entries) filter (where not is_after) as before,
          sum(s.total) filter (where is_after) / sum(s.entries) filter (where is_after)
            - sum(s.total) filter (where not is_after) / sum(s.entries) filter (where not is_after) as shift
        from unnest(samples) s, lateral (select s.first_at >= level.incident_since) side (is_after)
      ) c
    ) then
      level.incident_since := null;
    end if;
    -- The hour before an incident may hold its first minutes.
    until := least(until, level.incident_since - case when cardinality(samples) > 24 then interval '61 minutes' else '0' end);
    samples := private.without_past_incident(array(select s from unnest(samples) s where s.first_at < until), signal, latest);
  end if;

  select
    count(*), sum(s.entries), max(s.last_at) - min(s.first_at),
    case when signal.is_share then sum(s.total) / sum(s.entries) else avg(s.total / s.entries) end,
    greatest(sum(s.squares - s.total ^ 2 / s.entries) / nullif(sum(s.entries - 1), 0), 0),
    var_samp(s.total / s.entries), avg(1 / s.entries),
    percentile_disc(0.95) within group (order by s.total / s.entries), max(s.total / s.entries)
  into
    level.runs, level.entries, level.span, level.mean, level.within_variance, run_variance, within_share, level.high, level.highest
  from unnest(samples) s
  where s.first_at < until;
  if level.runs < 3 then
    return null;
  end if;

  -- A few runs that happen to agree prove little, so two more are imagined that differ by a third, or in speed by a fifth.
  if not signal.is_share then
    run_variance := (run_variance * (level.runs - 1) + 2 * case when signal.kind = 'Slow' then 0.2 else 0.33 end ^ 2) / (level.runs + 1);
  end if;
  level.between_variance := greatest(run_variance - level.within_variance * within_share, 0);

  select coalesce(max(e.runs), 0) into level.longest_high
  from (
    select count(*) as runs
    from (
      select s.ordinality - row_number() over (order by s.ordinality) as episode
      from unnest(samples) with ordinality s
      where s.first_at < until and s.total / s.entries
        >= level.mean + case when signal.is_share then least(signal.least_shift, 1 - level.mean) else signal.least_shift end / 2
    ) h
    group by h.episode
  ) e;
  return level;
end
$$;
comment on function private.learn_level is 'A signal''s usual, from the samples before a time and outside incidents. Null with fewer than three.';

revoke all on function private.learn_level from public;
grant execute on function private.learn_level to service_role;
