create function private.judge_failures(
  state private.operation_states, usual private.usuals, recent private.activity[], least_span interval, chance float8
) returns private.departure
language plpgsql stable set search_path = '' set plan_cache_mode = force_generic_plan as $$
declare
  level private.level := (select l from unnest(usual.levels) l where (l.signal).name = 'failures');
  is_open boolean := exists (select from unnest(state.departures) d where d.kind = 'Failing');
  -- Logins have a rule of their own, which this one only backs up.
  least_failures integer := case
    when (select t.is_login_attempt from public.operation_types t where t.id = state.operation_type)
    then 4 * private.setting('alert_failed_logins')::integer else 1
  end;
  least_share float8;
  stretch private.sample;
begin
  if level.runs is null then
    -- With no usual it is held to that of a poor scraper, which fails one time in ten.
    level := ((private.signals(null))[1], 1000, 1000, null, 0.1, 0, 0, null, null, null, null);
    least_share := 0.5;
    chance := greatest(chance, 0.0015);
  else
    -- Fifteen points more, three times the odds, and well past how far its runs stray.
    least_share := greatest(
      level.mean + (level.signal).least_shift, 3 * level.mean / (1 + 2 * level.mean),
      case when level.entries >= 10 * level.runs then least(level.mean + 5 * sqrt(level.between_variance), 0.75) end
    );
  end if;
  stretch := private.find_departure(
    level, private.samples(recent, 'failures'), least_share - is_open::integer * (least_share - level.mean) / 3, 1, least_span, chance
  );

  if stretch.entries is null or stretch.total < least_failures then
    -- However wild its past, and whatever it still means to retry, nothing but failures is a failure.
    select min(a.first_at), max(a.last_at), sum(a.failed + a.retried), sum(a.failed + a.retried) into stretch
    from unnest(recent) a
    where a.first_at > coalesce((select max(s.last_at) from unnest(recent) s where s.succeeded > 0), '-infinity')
    having sum(a.failed + a.retried) >= greatest(
      case when max(a.last_at) - min(a.first_at) < least_span then 100 else 20 end, least_failures,
      -- Such a streak has a chance of one in ten million.
      -16 / ln(least(greatest(usual.attempt_failure_share, 0.01), 0.9))
    );
  end if;

  -- One that has never worked needs less: a few calls, or a second run.
  if stretch.entries is null and state.last_success_at is null then
    select min(a.first_at), max(a.last_at), sum(a.failed), sum(a.failed) into stretch
    from unnest(recent) a
    having sum(a.failed) >= greatest(case when max(a.last_at) - min(a.first_at) > '12 minutes' then 2 else 4 end, least_failures)
      and max(a.last_at) - min(a.first_at) >= least_span;
  end if;

  return case when stretch.entries is not null then (
    'Failing', 'failures', stretch.first_at, stretch.entries, stretch.total / stretch.entries, usual.failure_share, null
  )::private.departure end;
end
$$;
comment on function private.judge_failures is 'Whether an operation fails more than usual or, with no usual, more often than not.';

create function private.main_error_type(account uuid, operation text, since timestamptz) returns text
language plpgsql stable set search_path = '' set plan_cache_mode = force_custom_plan as $$
begin
  return (
    select mode() within group (order by f.error_type)
    from (
      select l.error_type from public.operation_logs l
      where l.account_id = account and l.operation_type = operation and l.status = 'FAILED'
        and l.created_at >= since - interval '10 minutes' and l.created_day >= (since at time zone 'UTC')::date - 1
      limit 100
    ) f
  );
end
$$;
comment on function private.main_error_type is 'The commonest error type of an operation''s failures from about this time on.';

revoke all on function private.judge_failures, private.main_error_type from public;
grant execute on function private.judge_failures, private.main_error_type to service_role;
