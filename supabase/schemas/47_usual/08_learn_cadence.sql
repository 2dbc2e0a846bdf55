create type private.cadence as (
  pattern text,
  period interval,
  run_length interval,
  longest_silence interval,
  rests tstzrange[],
  rest_reach interval,
  rest_grace interval,
  may_rest_at_weekends boolean,
  longest_pause interval
);
comment on type private.cadence is 'When an operation runs. A silence may last "longest_silence", unless it starts within "rest_reach" of the time of a rest, such as a night or a weekend.';

create function private.is_steady(cadence private.cadence) returns boolean
language plpgsql immutable set search_path = '' as $$
begin
  return coalesce(cadence.pattern = 'continuous' or cadence.pattern = 'office hours' and coalesce(cadence.period, '0') < '8 minutes', false);
end
$$;
comment on function private.is_steady is 'Whether entries come every few minutes or faster while it works, rather than in runs.';

create function private.rest_cycle(rest tstzrange) returns interval
language plpgsql immutable set search_path = '' as $$
begin
  return case when upper(rest) - lower(rest) < '24 hours' then interval '24 hours' else '168 hours' end;
end
$$;
comment on function private.rest_cycle is 'A rest comes back each day or, if it is longer than one, each week.';

create function private.recurring_rests(gaps tstzrange[], history tstzrange) returns tstzrange[]
language plpgsql stable set search_path = '' set plan_cache_mode = force_generic_plan as $$
begin
  return array(
    select g from unnest(gaps) g, private.rest_cycle(g) cycle
    where not (lower(g) - cycle <@ history or upper(g) + cycle <@ history) or exists (
      select from unnest(gaps) other, unnest('{-3, -2, -1, 1, 2, 3, -7, 7}'::integer[]) cycles
      where other @> lower(g) + (upper(g) - lower(g)) / 2 + cycles * cycle
        and 2 * (upper(other) - lower(other)) > upper(g) - lower(g)
        -- A weekend is longer than a night, but begins like one.
        and (upper(other) - lower(other) < 2 * (upper(g) - lower(g)) or abs(extract(epoch from lower(other) - cycles * cycle - lower(g))) < 5400)
    )
  );
end
$$;
comment on function private.recurring_rests is 'The gaps that came back on another day or week, or have had no chance to. The others were outages.';

create function private.learn_cadence(busy tstzmultirange) returns private.cadence
language plpgsql stable set search_path = '' set plan_cache_mode = force_generic_plan as $$
declare
  cadence private.cadence;
  history interval := upper(busy) - lower(busy);
  shifts tstzmultirange;
  shift record;
  is_continuous boolean := false;
  pauses tstzmultirange := tstzmultirange(range_merge(busy)) - busy;
  has_one_run boolean;
  jitter interval;
  typical_gap interval;
  gaps record;
begin
  -- Less may be a first working day, whose evening is no outage.
  if history < '14 hours' then
    return null;
  end if;

  -- A shift is work with no break of three hours. A short one is a single run, and a long one has runs within it.
  select range_agg(tstzrange(lower(b), upper(b) + interval '3 hours')) into shifts from unnest(busy) b;
  select count(*) as count, sum(upper(s) - lower(s) - interval '3 hours') as total,
    percentile_disc(0.5) within group (order by upper(s) - lower(s) - interval '3 hours') as length,
    stddev_pop(extract(epoch from upper(s) - lower(s))) filter (where upper(s) < upper(shifts) and lower(s) > lower(shifts))
      * interval '1 second' as spread
  into shift from unnest(shifts) s;
  has_one_run := shift.length < '2 hours' or shift.length < '6 hours' and (
    select count(*) < 3 * shift.count or sum(upper(b) - lower(b)) > 0.75 * shift.total from unnest(busy) b
  );
  if has_one_run then
    select range_agg(tstzrange(lower(s), upper(s) - interval '3 hours')) into busy from unnest(shifts) s;
  else
    is_continuous := (select sum(upper(b) - lower(b)) from unnest(busy) b) > 0.85 * shift.total;
  end if;

  select case when is_continuous then '0' else percentile_disc(0.5) within group (order by upper(g) - lower(g)) end
  into typical_gap from unnest(tstzmultirange(range_merge(busy)) - busy) g;
  cadence.rests := private.recurring_rests(array(
    select g from unnest(tstzmultirange(range_merge(busy)) - busy) g
    where upper(g) - lower(g) > greatest('3 hours', 2.5 * typical_gap)
  ), range_merge(busy));

  with runs as (
    select b as run, tstzrange(upper(b), lead(lower(b)) over (order by b)) as gap from unnest(busy) b
  )
  select count(*) as count,
    percentile_disc('{0.1, 0.5, 0.9}'::float8[]) within group (order by upper(r.gap) - lower(r.run)) as periods,
    percentile_disc('{0.5, 0.9}'::float8[]) within group (order by upper(r.gap) - lower(r.gap) + interval '3 minutes') as lengths,
    (array_agg(upper(r.gap) - lower(r.gap) + interval '3 minutes' order by upper(r.gap) - lower(r.gap) desc))[:2] as longest,
    array_agg(upper(r.gap) - lower(r.run)) as all_periods,
    percentile_disc(0.9) within group (order by upper(r.run) - lower(r.run) - interval '3 minutes') as run_length
  into gaps from runs r
  where not upper_inf(r.gap) and r.gap <> all (cadence.rests);

  -- The longest gap may have been an outage, so each rule goes by the second longest.
  if is_continuous then
    cadence.pattern := 'continuous';
    cadence.longest_silence := 2 * gaps.longest[2];
  -- The fewer the runs, the more alike their periods must be to rule out chance.
  elsif gaps.count >= 2 and gaps.periods[1] >= gaps.periods[3] * (case when gaps.count = 2 then 0.9 when gaps.count < 8 then 0.64 else 0.4 end) then
    cadence.period := gaps.periods[2];
    cadence.run_length := gaps.run_length;
    cadence.longest_pause := (
      select max(upper(p) - lower(p)) + interval '3 minutes' from unnest(pauses) p
      where upper(p) - lower(p) + interval '3 minutes' < cadence.period / 4
    );
    jitter := gaps.lengths[2] - gaps.lengths[1] + interval '2 minutes';
    cadence.pattern := case
      when cadence.period < '8 minutes' then 'continuous'
      when cadence.period between '50 minutes' and '70 minutes' then 'hourly'
      when cadence.period between '21 hours' and '27 hours' then 'nightly'
      when cadence.period between '156 hours' and '180 hours' then 'weekly'
      else 'periodic'
    end;
    -- A frequent run may be skipped once. A day's run is missed when it is half a period late.
    cadence.longest_silence := greatest(
      gaps.lengths[1] + case when cadence.period >= '20 hours' then cadence.period / 2 else cadence.period + jitter end,
      case
        when cadence.period >= '20 hours' then 1.25 * gaps.longest[2]
        -- One that seldom skips a run will hardly skip two.
        when gaps.longest[2] < 2.5 * cadence.period
          and (select count(*) from unnest(gaps.all_periods) p where p > 1.7 * cadence.period) between 2 and gaps.count / 70
        then gaps.longest[2] + jitter
        -- One that often slows down, as at night, may skip a run then too.
        when (select count(*) from unnest(gaps.all_periods) p where p > 2.5 * cadence.period) > gaps.count / 25.0 and gaps.count > 100
        then 2.1 * gaps.longest[2]
        else 1.6 * gaps.longest[2]
      end,
      case when gaps.longest[1] < 2.5 * cadence.period then gaps.longest[1] + jitter end
    );
  elsif gaps.count >= 12 then
    cadence.pattern := case when gaps.lengths[1] < '12 minutes' then 'continuous' else 'irregular' end;
    -- Chance gaps have an exponential tail. This is where it holds one in some hundred thousand.
    cadence.longest_silence := greatest(
      gaps.lengths[1] + (8 + 150.0 / gaps.count) * (gaps.lengths[2] - gaps.lengths[1]), 2 * gaps.longest[2]
    );
  else
    return null;
  end if;

  cadence.longest_silence := greatest(cadence.longest_silence, '15 minutes');
  -- A schedule that has kept its hours for some days is expected on time.
  cadence.rest_grace := greatest(
    cadence.longest_silence - coalesce(cadence.period, '0'), '20 minutes',
    least('75 minutes', case when cadence.period is not null and shift.count >= 5 then 4 * shift.spread end)
  );
  cadence.rest_reach := least(
    greatest(cadence.longest_silence - coalesce(cadence.period, '0'), '75 minutes', 3 * shift.spread), '12 hours'
  );
  cadence.may_rest_at_weekends := history < '7 days' and shift.count > 1;
  if not has_one_run and shift.length <= '16 hours' and cardinality(cadence.rests) > 0 then
    cadence.pattern := 'office hours';
  end if;
  return cadence;
end
$$;
comment on function private.learn_cadence is 'The rhythm of these times of work. Null while there are too few to tell.';

revoke all on function private.is_steady, private.rest_cycle, private.recurring_rests, private.learn_cadence from public;
grant execute on function private.is_steady, private.rest_cycle, private.recurring_rests, private.learn_cadence to service_role;
