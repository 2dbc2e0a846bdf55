create function private.run_over_at(cadence private.cadence, last_at timestamptz) returns timestamptz
language plpgsql stable set search_path = '' as $$
begin
  return last_at + greatest('3 minutes', least(2 * coalesce(cadence.longest_pause, '0'), cadence.period / 4));
end
$$;
comment on function private.run_over_at is 'When a run that has been silent since this time is taken to have ended.';

create function private.judge_operation(state private.operation_states, usual private.usuals, at timestamptz)
returns private.departure[]
language plpgsql stable set search_path = '' set plan_cache_mode = force_generic_plan as $$
declare
  cadence private.cadence := usual.cadence;
  -- The emptier the usual, the more runs it takes to tell that nothing comes back.
  recent private.activity[] := private.merge_activity(array(
    select a from private.activity a
    where a.account_id = state.account_id and a.operation_type = state.operation_type
    order by a.first_at desc
    limit case when usual.empty_share > 0.3 then 300 else 150 end
  ), '1 hour', date_bin('1 hour', state.last_at, '2000-01-01Z') - interval '1 hour');
  is_steady boolean := private.is_steady(cadence);
  -- Steady traffic has blips that are over before anyone could look.
  least_span interval := case when is_steady then interval '9 minutes' else '0' end;
  -- A signal may mislead about once in 200 weeks, however often it is looked at.
  chance float8 := 0.005 / case
    when is_steady then 500
    else least(greatest(604800 / extract(epoch from coalesce(cadence.period, '1 hour')), 1), 500)
  end;
  is_over boolean := at >= private.run_over_at(cadence, state.last_at);
  -- A run's last pages, or its smallest shops, are unlike the rest. So it takes a good part of one. A sample spans up to an hour.
  least_part float8 := case
    when is_steady then 0.25
    else least(extract(epoch from cadence.period) / 3600, 1) * case when is_over then 0.3 else 0.7 end
  end;
  open_kinds text[] := array(select d.kind from unnest(state.departures) d);
  departures private.departure[] := '{}';
  departure private.departure;
  level private.level;
  samples private.sample[];
begin
  -- It takes less to keep an alert open than to open it.
  departure := private.judge_failures(
    state, usual, recent, least_span, case when 'Failing' = any (open_kinds) then 0.02 else 2 * chance end
  );
  -- What still succeeds says little about yield or speed.
  if departure.kind is not null then
    return array[departure];
  end if;

  foreach level in array usual.levels loop
    continue when coalesce((level.signal).kind, 'Failing') = 'Failing'
      or (level.signal).kind = 'LowYield' and departures[1].kind is not distinct from 'LowYield';
    if (level.signal).name = 'run_items' then
      samples := private.run_samples(recent, cadence.period);
      -- The oldest run may have been cut short by the limit above, and the newest may be going on.
      samples := samples[2:cardinality(samples) - (not is_over)::integer];
    else
      samples := private.samples(recent, (level.signal).name);
    end if;
    departure := private.judge_level(
      level, samples, (level.signal).kind = any (open_kinds), least_part * level.entries / level.runs, least_span,
      case when (level.signal).kind = any (open_kinds) then 0.02 else chance end
    );
    continue when departure.kind is null;

    -- A run that gave up at its first failures has failed, though they are too few to tell by themselves.
    if departure.signal = 'run_items' and coalesce(state.last_success_at < departure.since, true) then
      return array(
        select ('Failing', 'failures', departure.since, sum(a.failed + a.retried), 1, usual.failure_share, null)::private.departure
        from unnest(recent) a where a.first_at >= departure.since
      );
    end if;
    departures := departures || departure;
  end loop;
  return departures;
end
$$;
comment on function private.judge_operation is 'Each way in which an operation''s newest entries are worse than its usual.';

revoke all on function private.run_over_at, private.judge_operation from public;
grant execute on function private.run_over_at, private.judge_operation to service_role;
