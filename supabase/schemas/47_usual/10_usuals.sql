create table private.usuals (
  account_id uuid not null references public.platform_accounts on delete cascade,
  operation_type text not null,
  learnt_until timestamptz not null,
  stale_at timestamptz not null,
  failure_share float8,
  attempt_failure_share float8,
  empty_share float8,
  items float8,
  duration_ms float8,
  slowest_ms float8,
  cadence private.cadence,
  levels private.level[] not null,
  primary key (account_id, operation_type)
);
comment on table private.usuals is 'What is usual for an account''s operation. A figure is null while there is too little history.';
comment on column private.usuals.stale_at is 'An entry from this time on, or from before "learnt_until", has it learnt again.';
comment on column private.usuals.items is 'Of one entry. It and the duration are geometric means, which a rare extreme does not move.';

alter table private.usuals enable row level security;

create policy "Whoever reads an account reads its usual" on private.usuals
for select to authenticated using (exists (select from public.platform_accounts a where a.id = account_id));

grant select on private.usuals to authenticated;
grant select, insert, delete on private.usuals to service_role;

create function private.learn_usual(account uuid, operation text) returns private.usuals
language plpgsql set search_path = '' set plan_cache_mode = force_generic_plan as $$
declare
  activity private.activity[] := array(
    select a from private.activity a where a.account_id = account and a.operation_type = operation order by a.first_at
  );
  latest timestamptz := activity[cardinality(activity)].last_at;
  age interval := latest - activity[1].first_at;
  unit interval := case when age < '6 hours' then interval '10 minutes' else '1 hour' end;
  seen record;
  usual private.usuals;
  cadence private.cadence;
  signal private.signal;
  samples private.sample[];
  level private.level;
begin
  activity := private.merge_activity(activity, unit);
  usual.account_id := account;
  usual.operation_type := operation;
  usual.levels := '{}';
  -- The newest run is what will be judged.
  usual.learnt_until := date_bin(unit, latest, '2000-01-01Z');
  usual.stale_at := usual.learnt_until + least(greatest(unit, age / 8), '20 hours');

  select
    -- After a change of schedule, the old one is forgotten in three weeks or a dozen runs.
    range_agg(a.busy) filter (where a.last_at > latest - interval '21 days' or a.ordinality > cardinality(activity) - 12) as busy,
    sum(a.counted) as calls, sum(a.retried) > 0 as has_retries,
    count(a.empty_fields) > 0 as has_fields
  into seen from unnest(activity) with ordinality a;
  usual.cadence := private.learn_cadence(seen.busy);

  -- Callers name the fields, so only the twenty that were last found empty are watched.
  foreach signal in array private.signals(case when seen.has_fields then array(
    select f from unnest(activity) a, jsonb_object_keys(a.empty_fields) f group by f order by max(a.last_at) desc, f limit 20
  ) end) loop
    if signal.name = 'run_items' then
      -- It takes runs that lie well apart, and pages with something on them.
      continue when (
        usual.items >= 3 and not private.is_steady(usual.cadence) and (usual.cadence).run_length < (usual.cadence).period / 2
      ) is not true;
      samples := private.run_samples(activity, (usual.cadence).period);
      continue when seen.calls <= 1.5 * (select sum(s.entries) from unnest(samples) s);
      level := private.learn_level(samples, signal, samples[cardinality(samples)].first_at);
    else
      continue when signal.name = 'attempts' and not seen.has_retries;
      level := private.learn_level(private.samples(activity, signal.name), signal, usual.learnt_until);
    end if;
    -- To fail more often than not is never usual.
    continue when level.runs is null or signal.name = 'failures' and level.mean >= 0.5;

    usual.levels := usual.levels || level;
    case signal.name
      when 'failures' then usual.failure_share := level.mean; usual.attempt_failure_share := level.mean;
      when 'attempts' then usual.attempt_failure_share := case when usual.failure_share is not null then level.mean end;
      when 'empty' then usual.empty_share := level.mean;
      when 'items' then usual.items := greatest(exp(-level.mean) - 5, 0);
      when 'duration' then usual.duration_ms := exp(level.mean) - 1;
      when 'slowest' then usual.slowest_ms := exp(level.highest) - 1;
      else null;
    end case;
  end loop;

  -- The fixed limits of the traffic rules give way to these two, so they do not wait for three runs.
  select
    coalesce(usual.slowest_ms, max(a.slowest_ms)),
    case when age >= '6 hours' then coalesce(usual.attempt_failure_share, case
      when sum(a.failed) < sum(a.succeeded) then sum(a.failed + a.retried)::float8 / sum(a.succeeded + a.failed + a.retried)
    end) end
  into usual.slowest_ms, usual.attempt_failure_share
  from unnest(activity) a where a.last_at < latest - interval '25 minutes';

  -- A run is silent for as long as its slowest call takes.
  if (usual.cadence).period is not null then
    cadence := usual.cadence;
    cadence.longest_pause := greatest(cadence.longest_pause, usual.slowest_ms * interval '1 millisecond');
    usual.cadence := cadence;
  end if;

  delete from private.usuals u where u.account_id = account and u.operation_type = operation;
  insert into private.usuals select usual.*;
  return usual;
end
$$;
comment on function private.learn_usual is 'Learns an operation''s usual afresh from its activity, and stores it.';

revoke all on function private.learn_usual from public;
grant execute on function private.learn_usual to service_role;
