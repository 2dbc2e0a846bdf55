create function private.judge_level(
  level private.level, samples private.sample[], is_open boolean, least_entries float8, least_span interval, chance float8
) returns private.departure
language plpgsql immutable set search_path = '' as $$
declare
  signal private.signal := level.signal;
  -- One that has not been through a night may only be following the clock.
  is_young boolean := level.span < '20 hours';
  usual float8 := case when signal.is_share then level.mean when signal.kind = 'Slow' then exp(level.mean) - 1 else exp(-level.mean) - 5 end;
  shift float8;
  stretch private.sample;
  mean float8;
begin
  if signal.is_share then
    -- What is empty by chance takes more history to judge.
    if level.mean > (case when is_young or level.entries < 10 then 0.05 else 0.98 end)
      or signal.kind = 'FieldLost' and level.entries < 120 * private.field_doubt(signal.name)
    then
      return null;
    end if;
    shift := least(signal.least_shift, 0.8 * (1 - level.mean));
    least_entries := case when level.mean < 0.02 then least(least_entries, 3) else least_entries end;
    -- A field that is often empty, such as a reply, is seldom news.
    chance := chance / case when signal.kind = 'FieldLost' and level.mean >= 0.02 then 100 else 1 end;
  elsif signal.kind = 'Slow' then
    shift := greatest(signal.least_shift, ln((usual + 201) / (usual + 1)));
    -- One slow entry is a hiccup, and so are two unless entries are rare.
    least_entries := greatest(least_entries, case when level.span / level.entries > '8 hours' then 2 else 3 end);
  elsif usual < 3 then
    return null;
  else
    -- Runs that share an hour are learnt as their mean, which hides how far one may stray.
    shift := ln((5 + usual) / (5 + usual * case
      when is_young or signal.name = 'run_items' and level.entries > 1.5 * level.runs then 0.25 else 0.5
    end));
  end if;

  stretch := private.find_departure(
    level, samples, level.mean + shift * case when is_open then 2 / 3.0 else 1 end, least_entries, least_span, chance
  );
  mean := stretch.total / stretch.entries;
  return case when mean is not null then (
    signal.kind, signal.name, stretch.first_at, stretch.entries,
    case when signal.is_share then mean when signal.kind = 'Slow' then exp(mean) - 1 else greatest(exp(-mean) - 5, 0) end, usual, null
  )::private.departure end;
end
$$;
comment on function private.judge_level is 'Whether an operation brings back nothing or under half, lacks a field, or takes twice as long.';

revoke all on function private.judge_level from public;
grant execute on function private.judge_level to service_role;
