create type private.alert_reading as (
  kind text,
  subject text,
  organization_id uuid,
  firing boolean,
  severity text,
  summary text,
  details jsonb
);
comment on type private.alert_reading is 'What a rule says now. A null "firing" lies between opening and resolving, and leaves the alert as it is.';

-- As in Prometheus, a rule looks at five minutes and must hold for a while. The past windows are
-- counted again from the rows, so a missed run or a late batch needs no state to be right.
-- A limit gives way to the usual: what has always failed or been slow to this degree breaches none.
create function private.traffic_readings(at timestamptz) returns setof private.alert_reading
language plpgsql stable set search_path = '' set plan_cache_mode = force_custom_plan set jit = off as $$
declare
  min_operations integer := private.setting('alert_min_operations');
  min_success_rate numeric := private.setting('alert_success_rate');
  max_p99_ms integer := private.setting('alert_p99_ms');
  max_auth_errors numeric := private.setting('alert_auth_errors_per_second');
  success_minutes integer := private.setting('alert_success_rate_minutes');
  latency_minutes integer := private.setting('alert_p99_minutes');
  auth_minutes integer := private.setting('alert_auth_errors_minutes');
  resolve_minutes integer := private.setting('alert_resolve_minutes');
  since timestamptz := at - make_interval(mins => 5 + greatest(success_minutes, latency_minutes, auth_minutes, resolve_minutes));
begin
  return query
  with entries as (
    select
      l.organization_id, l.platform, l.operation_type, l.status, l.error_type, l.execution_time_ms,
      u.attempt_failure_share, u.slowest_ms, l.execution_time_ms > greatest(max_p99_ms, 1.5 * u.slowest_ms) as is_slow,
      -- A span that hung is dated by its start, and counts when it failed.
      case when l.status = 'FAILED' and l.execution_time_ms > 60000
        then least(l.created_at + l.execution_time_ms * interval '1 millisecond', at) else l.created_at
      end as ended_at
    from public.operation_logs l
    left join private.usuals u on u.account_id = l.account_id and u.operation_type = l.operation_type
    where l.created_at > since - interval '10 minutes' and l.created_at <= at
      and (l.created_at > since or l.status = 'FAILED' and l.execution_time_ms > 60000)
      and l.account_id not in (select a.id from public.platform_accounts a where a.paused_until > at)
  ),
  minutes as (
    -- Each organization, and the fleet as null, by whole minutes before now.
    select
      l.organization_id, floor(date_part('epoch', at - l.ended_at) / 60)::integer as age,
      count(*) as total, count(*) filter (where l.status = 'FAILED') as failed,
      count(l.execution_time_ms) as timed, count(*) filter (where l.is_slow) as slow,
      count(*) filter (where l.is_slow and l.slowest_ms is null) as slow_and_new,
      coalesce(sum(l.attempt_failure_share), 0) as usually_failed,
      count(*) filter (where l.status = 'FAILED' and l.error_type = 'AUTH_REQUIRED') as auth_errors
    from entries l
    where l.ended_at > since
    group by 2, rollup (1)
  ),
  slow as materialized (select * from entries l where l.is_slow and l.ended_at > at - interval '5 minutes'),
  windows as (
    select
      m.organization_id, ago, sum(m.total) as total, sum(m.failed) as failed,
      sum(m.timed) as timed, sum(m.slow) as slow, sum(m.auth_errors) as auth_errors,
      sum(m.slow_and_new) as slow_and_new, sum(m.usually_failed) as usually_failed
    from minutes m, generate_series(greatest(m.age - 4, 0), m.age) ago
    group by 1, 2
  ),
  checks as (
    -- p99 is over a limit exactly when more than 1% of the durations are.
    select w.organization_id, w.ago, rule.* from windows w, lateral (values
      ('LowSuccessRate', 'critical', success_minutes, w.total,
        100 * (w.total - w.failed) < min_success_rate * w.total
          and w.failed > least(2 * w.usually_failed + 3 * sqrt(w.usually_failed), (w.total + w.usually_failed) / 2),
        private.success_rate(w.total - w.failed, w.total), min_success_rate,
        'The success rate is %s%% over five minutes, under the limit of %s%%.'),
      ('HighLatency', 'warning', latency_minutes, w.timed, 100 * w.slow > w.timed and (w.slow >= 3 or w.slow_and_new > 0),
        private.success_rate(w.slow, w.timed), max_p99_ms,
        'p99 latency is over its limit: %s%% of operations took more than %s ms over five minutes.'),
      ('AuthErrorSpike', 'critical', auth_minutes, w.total, w.auth_errors > max_auth_errors * 300,
        round(w.auth_errors / 300, 2), max_auth_errors,
        'Auth errors run at %s a second over five minutes, above the limit of %s.')
    ) rule (kind, severity, for_minutes, operations, breached, value, threshold, wording)
  )
  select
    c.kind, '', c.organization_id,
    case when count(*) filter (where c.ago <= c.for_minutes and c.operations >= min_operations) > c.for_minutes then true end,
    c.severity,
    format(c.wording, trim_scale(max(c.value) filter (where c.ago = 0)), c.threshold) || case when c.kind = 'HighLatency' then coalesce((
      select format(' Most are %s on %s, at %s.', s.operation_type, s.platform, private.in_words(avg(s.execution_time_ms) / 1000))
      from slow s where c.organization_id is null or s.organization_id = c.organization_id
      group by s.operation_type, s.platform order by count(*) desc, s.operation_type, s.platform limit 1
    ), '') else '' end,
    jsonb_build_object('value', max(c.value) filter (where c.ago = 0), 'threshold', c.threshold)
  from checks c
  where c.breached
  group by c.kind, c.organization_id, c.severity, c.for_minutes, c.threshold, c.wording
  having min(c.ago) <= resolve_minutes;
end
$$;
comment on function private.traffic_readings is 'Success rate, latency and auth errors. A rule that has been clear for long enough gives no row.';

revoke all on function private.traffic_readings from public;
grant execute on function private.traffic_readings to service_role;
