create function private.ln_beta(a float8, b float8) returns float8
language plpgsql immutable strict set search_path = '' as $$
declare
  -- Stirling's series, one step up so that it holds near zero.
  x float8 := a + 1;
  y float8 := b + 1;
  z float8 := a + b + 1;
begin
  return (x - 0.5) * ln(x) + (y - 0.5) * ln(y) - (z - 0.5) * ln(z) - 1 + ln(2 * pi()) / 2
    + (1 / x + 1 / y - 1 / z) / 12 + ln((a + b) / (a * b));
end
$$;
comment on function private.ln_beta is 'The logarithm of Euler''s beta function, within 0.01.';

create function private.ln_chance(level private.level, entries float8, total float8, runs integer) returns float8
language plpgsql immutable set search_path = '' as $$
declare
  per_run float8 := level.entries / level.runs;
  -- A part of a run strays further than a whole one.
  partial float8 := least(greatest(per_run / entries, 1), 6);
  -- How much of a bad entry a clean history is taken to hide.
  unseen float8 := case when (level.signal).kind = 'FieldLost' then private.field_doubt((level.signal).name) else 0.25 end;
  share float8;
  correlation float8;
  a float8;
  b float8;
  freedom float8 := level.runs + 1;
  t float8;
begin
  if not (level.signal).is_share then
    -- Student's t, by Wallace's approximation.
    t := (total / entries - level.mean) / sqrt(
      greatest(level.between_variance, 0.05 ^ 2) * (partial / runs + 1.0 / level.runs)
      + level.within_variance * (1 / entries + 1 / level.entries)
    );
    return ln(erfc(least(sqrt(freedom * ln(1 + t ^ 2 / freedom) / 2) * (8 * freedom + 1) / (8 * freedom + 3), 20)) / 2);
  end if;

  -- Beta-binomial: entries of one run go wrong together, and the usual share is itself an estimate.
  share := (level.mean * level.entries + unseen) / (level.entries + 8 * unseen / 0.25);
  correlation := greatest(
    case when per_run >= 2 then level.between_variance / (share * (1 - share)) else 0.1 end * least(partial, 3), 0.02 + 0.2 / level.runs
  );
  correlation := least(correlation, 0.7) * (entries / runs - 1) / greatest(entries - 1, 1) + 1 / (level.entries + 9);
  a := share * (1 / correlation - 1);
  b := (1 - share) * (1 / correlation - 1);
  -- The chance of exactly this many, times a geometric bound on the rest of the tail.
  return private.ln_beta(total + a, entries - total + b) - private.ln_beta(a, b)
    - private.ln_beta(total + 1, entries - total + 1) - ln(entries + 1)
    - case when total >= entries then 0 else ln(greatest(
      1 - (entries - total) * (total + a) / ((total + 1) * (entries - total - 1 + b)), 1 / (entries - total + 1)
    )) end;
end
$$;
comment on function private.ln_chance is 'The logarithm of the chance that so many entries, in so many runs, are this bad while all is as usual.';

revoke all on function private.ln_beta, private.ln_chance from public;
grant execute on function private.ln_beta, private.ln_chance to service_role;
