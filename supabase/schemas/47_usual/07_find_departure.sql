create function private.recovered_samples(level private.level, samples private.sample[], stretch private.sample) returns integer
language plpgsql immutable set search_path = '' as $$
declare
  entries float8 := 0;
  total float8 := 0;
  usual float8 := case when (level.signal).is_share then least(greatest(level.mean, 0.001), 0.999) else level.mean end;
  incident float8;
  evidence float8;
  -- The logarithm of the odds for the usual against the incident. Less would let an alert flap.
  best float8 := 6;
  recovered integer := 0;
begin
  for i in reverse cardinality(samples)..1 loop
    entries := entries + samples[i].entries;
    total := total + samples[i].total;
    exit when entries >= stretch.entries;
    incident := (stretch.total - total) / (stretch.entries - entries);
    continue when incident <= usual or total / entries > (usual + incident) / 2;
    if (level.signal).is_share then
      -- A good run ends a streak of bad ones, but one good call within a bad run does not.
      incident := least(incident, case
        when samples[i].first_at - samples[i - 1].last_at > '12 minutes' then 0.9999 else 1 - 0.5 / (stretch.entries - entries + 1)
      end);
      continue when incident <= usual;
      evidence := total * ln(usual / incident) + (entries - total) * ln((1 - usual) / (1 - incident));
    else
      evidence := ((total / entries - incident) ^ 2 - (total / entries - usual) ^ 2)
        / (2 * (greatest(level.between_variance, 0.05 ^ 2) / (cardinality(samples) - i + 1) + level.within_variance / entries));
    end if;
    if evidence > best then
      best := evidence;
      recovered := cardinality(samples) - i + 1;
    end if;
  end loop;
  return recovered;
end
$$;
comment on function private.recovered_samples is 'How many of the newest samples of a bad stretch are clearly back to the usual.';

create function private.find_departure(
  level private.level, samples private.sample[], least_mean float8, least_entries float8, least_span interval, chance float8
) returns private.sample
language plpgsql immutable set search_path = '' as $$
declare
  size integer := cardinality(samples);
  sample private.sample;
  stretch private.sample := (null, samples[size].last_at, 0, 0, 0);
  runs integer := 0;
  mean float8;
  ln_chance float8;
  least_chance float8 := ln(chance);
  departure private.sample;
  recovered integer;
begin
  -- Every stretch that ends now is tried, so a sharp break shows in a minute and a mild one in some runs.
  for i in reverse size..1 loop
    sample := samples[i];
    if runs = 0 or date_bin('1 hour', sample.first_at, '2000-01-01Z') < date_bin('1 hour', stretch.first_at, '2000-01-01Z')
      and (stretch.first_at - sample.last_at > '10 minutes' or stretch.last_at - sample.first_at > runs * interval '1 hour')
    then
      runs := runs + 1;
    end if;
    stretch := (sample.first_at, stretch.last_at, stretch.entries + sample.entries, stretch.total + sample.total, 0);
    mean := stretch.total / stretch.entries;
    continue when mean < least_mean or sample.total / sample.entries < least_mean
      or stretch.entries < least_entries or stretch.last_at - stretch.first_at < least_span;
    -- Yield and speed follow the clock and have long tails, which the chance knows nothing of.
    -- So they must also be worse, or bad for longer, than they have been.
    continue when (level.signal).kind <> 'Failing' and runs <= 2 * level.longest_high + 2
      and mean < case when runs < 3 then level.highest else level.high end + (level.signal).least_shift / 2;

    ln_chance := private.ln_chance(level, stretch.entries, stretch.total, runs);
    if ln_chance < least_chance then
      least_chance := ln_chance;
      departure := stretch;
    end if;
  end loop;

  if departure.entries is null then
    return null;
  end if;
  recovered := private.recovered_samples(level, samples, departure);
  return case when recovered = 0 then departure
    else private.find_departure(level, samples[size - recovered + 1:], least_mean, least_entries, least_span, chance)
  end;
end
$$;
comment on function private.find_departure is 'The stretch up to the newest sample that the usual explains least, if it is less likely than "chance" and not over.';

revoke all on function private.recovered_samples, private.find_departure from public;
grant execute on function private.recovered_samples, private.find_departure to service_role;
