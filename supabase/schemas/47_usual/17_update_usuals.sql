create function private.update_operation(state private.operation_states, usual private.usuals, at timestamptz) returns void
language plpgsql set search_path = '' as $$
declare
  minutes_from timestamptz := date_bin('1 hour', state.last_at, '2000-01-01Z') - interval '1 hour';
  is_stale boolean := coalesce(state.last_at >= usual.stale_at or state.changed_from < usual.learnt_until, usual.stale_at is null);
  departures private.departure[];
  departure private.departure;
  earlier private.departure[] := state.departures;
  is_over boolean;
  awaits_end boolean;
begin
  -- A young operation learns from its minutes.
  if state.last_at - state.first_at >= '6 hours' and least(state.compacted_until, state.changed_from) < minutes_from then
    perform private.compact_activity(
      state.account_id, state.operation_type,
      least(state.compacted_until, date_bin('1 hour', state.changed_from, '2000-01-01Z')), minutes_from
    );
    state.compacted_until := minutes_from;
  end if;
  if is_stale then
    usual := private.learn_usual(state.account_id, state.operation_type);
  end if;

  -- Too few pages, or a short bad run, show only once the run is over.
  is_over := private.run_over_at(usual.cadence, state.last_at) <= at;
  awaits_end := not private.is_steady(usual.cadence) and (
    state.is_suspect or state.judge_at is not null or exists (select from unnest(usual.levels) l where (l.signal).name = 'run_items')
  );

  if is_stale or state.is_suspect or awaits_end and is_over or earlier <> '{}' then
    departures := private.judge_operation(state, usual, at);
    -- No alert opens on a usual that is out of date. Nor is a field known before it is first found empty.
    if not is_stale and (
      exists (select d.kind from unnest(departures) d except select d.kind from unnest(earlier) d)
      or private.has_new_field(state, usual)
    ) then
      usual := private.learn_usual(state.account_id, state.operation_type);
      departures := private.judge_operation(state, usual, at);
    end if;

    state.departures := '{}';
    foreach departure in array departures loop
      -- An incident that is older than the stretch which was judged keeps its start.
      select least(departure.since, min(d.since)), min(d.error_type) into departure.since, departure.error_type
      from unnest(earlier) d where d.signal = departure.signal;
      if departure.kind = 'Failing' and departure.error_type is null then
        departure.error_type := coalesce(private.main_error_type(state.account_id, state.operation_type, departure.since), 'UNKNOWN');
      end if;
      state.departures := state.departures || departure;
    end loop;
  end if;
  if is_stale then
    perform private.prune_activity(state, usual);
  end if;

  state.judge_at := case when awaits_end and private.run_over_at(usual.cadence, state.last_at) > at
    then private.run_over_at(usual.cadence, state.last_at)
  end;
  state.due_at := private.due_at(usual.cadence, state.last_at);

  update private.operation_states s
  set changed_from = null, is_suspect = false, judge_at = state.judge_at, compacted_until = state.compacted_until,
    due_at = state.due_at, is_known = usual.levels <> '{}' or state.due_at is not null, departures = state.departures
  where s.account_id = state.account_id and s.operation_type = state.operation_type;
end
$$;
comment on function private.update_operation is 'Learns and judges an operation as far as its new entries call for.';

create function private.has_new_field(state private.operation_states, usual private.usuals) returns boolean
language plpgsql stable set search_path = '' set plan_cache_mode = force_generic_plan as $$
begin
  return usual.levels <> '{}' and cardinality(usual.levels) < 20 and exists (
    select 'field:' || f from private.activity a, jsonb_object_keys(a.empty_fields) f
    where a.account_id = state.account_id and a.operation_type = state.operation_type and a.first_at >= state.changed_from
    except select (l.signal).name from unnest(usual.levels) l
  );
end
$$;
comment on function private.has_new_field is 'Whether the new entries lack a field that the usual does not watch yet.';

create function private.update_usuals(at timestamptz default now()) returns boolean
language plpgsql set search_path = '' set jit = off as $$
declare
  deadline timestamptz := clock_timestamp() + interval '2 seconds';
  is_counted boolean := private.count_new_entries(at);
  operation record;
begin
  -- Half of a history is not judged, unless the queue is so far behind that nothing ever would be.
  if not is_counted and not private.is_usual_behind() then
    return false;
  end if;

  for operation in
    select s as state, u as usual
    from private.operation_states s
    left join private.usuals u on u.account_id = s.account_id and u.operation_type = s.operation_type
    where s.changed_from is not null or s.judge_at <= at
    order by s.changed_from nulls first
  loop
    perform private.update_operation(operation.state, operation.usual, at);
    if clock_timestamp() > deadline then
      return false;
    end if;
  end loop;
  return is_counted;
end
$$;
comment on function private.update_usuals is 'Counts, learns and judges what is new, for about two seconds. False if more is left. The caller holds the lock of the alerts.';

create function private.is_usual_behind() returns boolean
language sql stable set search_path = '' as $$
  select coalesce((
    select q.queued_at < now() - interval '10 minutes' from private.usual_queue q where q.not_before = '-infinity' order by q.id limit 1
  ), false)
$$;
comment on function private.is_usual_behind is 'Whether entries have waited ten minutes to be counted.';

revoke all on function private.update_operation, private.has_new_field, private.update_usuals, private.is_usual_behind from public;
grant execute on function private.update_operation, private.has_new_field, private.update_usuals, private.is_usual_behind to service_role;
