SET local check_function_bodies = off;

CREATE OR REPLACE FUNCTION private.gauge_samples()
  RETURNS SETOF private.metric_sample
  LANGUAGE sql
  STABLE
  SET search_path TO ''
  AS $function$
  with ranked_proxies as (
    select r.value, sum(r.total) as total, sum(r.failed) as failed,
      row_number() over (order by sum(r.total) desc, r.value) as rank
    from private.log_rollups r
    where r.dimension = 'proxy' and r.grain = '1 hour' and r.starts_at between now() - interval '2 hours' and now()
    group by r.value
  ),
  proxies as (
    -- Callers name the proxies, so only the busiest get a series.
    select
      array[case when p.rank > 25 then '(other)' when p.value = '' then '(none)' else p.value end] as labels,
      sum(p.total) as total, sum(p.failed) as failed
    from ranked_proxies p
    group by 1
  )
  select 'proxy_operations', p.labels, p.total from proxies p
  union all
  select 'proxy_success_ratio', p.labels, round(1 - p.failed / p.total, 4) from proxies p
  union all
  select 'accounts', array[g.grade::text], count(p.grade)
  from unnest(enum_range(null::public.session_grade)) g (grade)
  left join public.session_profiles p on p.grade = g.grade
  group by g.grade
  union all
  select 'account_health', array[p.id, h.health::text], coalesce(counted.accounts, 0)
  from public.platforms p
  cross join unnest(enum_range(null::public.account_health)) h (health)
  left join (select a.platform, a.health, count(*) as accounts from public.account_sessions a group by 1, 2) counted
    on counted.platform = p.id and counted.health = h.health
  union all
  select 'reply_backlog', '{}', count(*) from public.replies r where r.due_at is not null
  union all
  select 'reply_oldest_due_seconds', '{}', greatest(0, round(extract(epoch from now() - min(r.due_at))))
  from public.replies r where r.due_at is not null
  union all
  select 'alerts_open', array[s.severity::text], count(a.id)
  from unnest(enum_range(null::public.alert_severity)) s (severity)
  left join public.alerts a on a.severity = s.severity and a.resolved_at is null
  group by s.severity
  union all
  select 'alerts_firing', array[a.kind, a.severity::text], count(*)
  from public.alerts a
  where a.resolved_at is null and a.part_of is null and (a.muted_until > now()) is not true
  group by a.kind, a.severity
  union all
  select lag.name, array[s.topic], lag.value
  from public.publishing_status() s, lateral (values ('kafka_lag_seconds', s.lag_seconds), ('kafka_queued_rows', s.queued_rows)) lag (name, value)
  union all
  select ages.name, '{}', greatest(0, round(extract(epoch from now() - ages.since)))
  from (values
    ('maintenance_last_run_age_seconds', (select max(r.answered_at) from private.maintenance_runs r)),
    ('maintenance_last_success_age_seconds', private.maintained_at())
  ) ages (name, since)
  where ages.since is not null
$function$;

COMMENT ON FUNCTION "private"."gauge_samples"() IS 'Proxies, grades, health, the reply backlog, open alerts, Kafka and maintenance, as they stand.';
