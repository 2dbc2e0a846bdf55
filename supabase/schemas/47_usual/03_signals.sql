create type private.signal as (name text, kind text, is_share boolean, least_shift float8);
comment on type private.signal is 'Something that is measured of each run, such that higher is worse. A shift under "least_shift" is never told.';

create function private.signals(fields text[]) returns private.signal[]
language plpgsql immutable set search_path = '' as $$
begin
  -- Shares shift by points, and the others by the logarithm of a ratio. Those of no kind open no alert of their own.
  return array[
    ('failures', 'Failing', true, 0.15),
    ('attempts', null, true, 0.15),
    ('empty', 'LowYield', true, 0.4),
    ('items', 'LowYield', false, 0.4),
    ('run_items', 'LowYield', false, 0.55),
    ('duration', 'Slow', false, ln(2)),
    ('slowest', null, false, ln(2))
  ]::private.signal[] || array(select ('field:' || f, 'FieldLost', true, 0.4)::private.signal from unnest(fields) f);
end
$$;
comment on function private.signals is 'What is watched of an operation whose items have been seen to lack these fields.';

create type private.sample as (first_at timestamptz, last_at timestamptz, entries float8, total float8, squares float8);
comment on type private.sample is 'A signal over a stretch of time. Its mean is total / entries.';

create function private.samples(activity private.activity[], signal text) returns private.sample[]
language plpgsql immutable set search_path = '' set plan_cache_mode = force_generic_plan as $$
begin
  return array(
    select (a.first_at, a.last_at, s.entries, s.total, coalesce(s.squares, s.total))::private.sample
    from unnest(activity) a, lateral (
      select a.succeeded + a.failed, a.failed::float8, null::float8 where signal = 'failures'
      union all select a.succeeded + a.failed + a.retried, a.failed + a.retried, null where signal = 'attempts'
      union all select a.counted, a.empty, null where signal = 'empty'
      union all select a.counted, -a.log_items, a.log_items_squares where signal = 'items'
      union all select a.timed, a.log_ms, a.log_ms_squares where signal = 'duration'
      union all select 1, ln(1.0::float8 + a.slowest_ms), ln(1.0::float8 + a.slowest_ms) ^ 2 where signal = 'slowest' and a.slowest_ms >= 0
      union all select a.succeeded - a.empty, coalesce((a.empty_fields -> substr(signal, 7))::float8, 0), null where signal ^@ 'field:'
    ) s (entries, total, squares)
    where s.entries > 0
    order by a.first_at
  );
end
$$;
comment on function private.samples is 'One signal of each row that has it, oldest first.';

-- Paging that breaks leaves each page as full as ever, and only a run's total shows it.
create function private.run_samples(activity private.activity[], period interval) returns private.sample[]
language plpgsql immutable set search_path = '' set plan_cache_mode = force_generic_plan as $$
declare
  pause interval := greatest(period / 4, '3 minutes');
begin
  return array(
    with marked as (
      select a.first_at, a.last_at, a.first_at - lag(a.last_at) over (order by a.first_at) > pause as starts_run,
        -- What a failed call would have brought is no loss of yield.
        a.items + a.failed * sum(a.items) over () / greatest(sum(a.counted) over (), 1) as items,
        -- An hour may hold several runs.
        case when a.last_at - a.first_at > pause then (
          select count(*) from unnest(tstzmultirange(range_merge(a.busy)) - a.busy) gap
          where upper(gap) - lower(gap) + interval '3 minutes' > pause
        ) else 0 end as more_runs
      from unnest(activity) a
    ),
    numbered as (select m.*, count(*) filter (where m.starts_run) over (order by m.first_at) as run from marked m),
    totals as (
      select min(n.first_at) as first_at, max(n.last_at) as last_at, 1 + sum(n.more_runs)::float8 as runs, sum(n.items)::float8 as items
      from numbered n group by n.run
    )
    select (t.first_at, t.last_at, t.runs, -t.runs * ln(5 + t.items / t.runs), t.runs * ln(5 + t.items / t.runs) ^ 2)::private.sample
    from totals t
    order by t.first_at
  );
end
$$;
comment on function private.run_samples is 'The signal "run_items": what each run of a schedule brought back in all, oldest first.';

create function private.field_doubt(signal text) returns float8
language plpgsql immutable set search_path = '' as $$
begin
  return case
    when signal ~* '(repl|respon|answer|photo|image|picture|video|media|avatar|translat|edited|updated|badge)' then 0.25
    when signal ~* '^field:(review_?)?(text|content|body|comment|rating|stars|score|date|author|id)$' then 0.002
    else 0.01
  end;
end
$$;
comment on function private.field_doubt is 'How much of an empty result a field''s clean record is taken to hide. Reviews always have some fields, and others by chance.';

revoke all on function private.field_doubt, private.signals, private.samples, private.run_samples from public;
grant execute on function private.field_doubt, private.signals, private.samples, private.run_samples to service_role;
