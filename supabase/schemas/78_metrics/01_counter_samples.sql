create type private.metric_sample as (name text, labels text[], value numeric);
comment on type private.metric_sample is 'One line of a scrape. The metrics function holds the names of the labels, in this order.';

-- From the all-time rollups, which no retention touches: a counter never falls, and no log row is read.
create function private.counter_samples() returns setof private.metric_sample
language sql stable set search_path = '' as $$
  with operations as materialized (
    -- Every series exists from the start, since Prometheus does not see the increase that creates one.
    select
      array[p.id, t.id] as labels, coalesce(r.total, 0) as total, coalesce(r.failed, 0) as failed,
      coalesce(r.retries, 0) as retries, coalesce(r.timed, 0) as timed,
      coalesce(r.duration_sum_ms, 0) as duration_sum_ms, coalesce(r.sketch, 0) as sketch,
      coalesce(r.retried, 0) as retried, coalesce(r.counted_runs, 0) as counted_runs,
      coalesce(r.item_count, 0) as item_count, coalesce(r.empty_runs, 0) as empty_runs
    from public.platforms p
    cross join public.operation_types t
    left join private.log_rollups r
      on r.dimension = 'operation' and r.grain = '0' and r.platform = p.id and r.operation_type = t.id
  ),
  error_types (error_type) as (
    -- Callers may send any type, so only these get a series. A list that changed with the traffic
    -- would move counts out of OTHER and make it fall.
    select unnest('{
      TIMEOUT, SELECTOR_NOT_FOUND, AUTH_REQUIRED, RATE_LIMIT, NETWORK, PROXY, CAPTCHA,
      BLOCKED, SERVER_ERROR, NOT_FOUND, BAD_REQUEST, UNKNOWN, OTHER
    }'::text[])
  ),
  errors as (
    select array[r.platform, r.operation_type, coalesce(known.error_type, 'OTHER')] as labels, sum(r.failed) as failed
    from private.log_rollups r
    left join error_types known on known.error_type = r.value
    where r.dimension = 'error' and r.grain = '0'
    group by 1
  )
  select s.name, o.labels || s.label, s.value
  from operations o, lateral (
    values
      ('operations_total', '{SUCCESS}'::text[], (o.total - o.failed)::numeric),
      ('operations_total', '{FAILED}', o.failed),
      ('retries_total', '{}', o.retries),
      ('retried_failures_total', '{}', o.retried),
      ('items_total', '{}', o.item_count),
      ('counted_runs_total', '{}', o.counted_runs),
      ('empty_runs_total', '{}', o.empty_runs),
      ('operation_duration_ms_sum', '{}', o.duration_sum_ms),
      ('operation_duration_ms_count', '{}', o.timed)
    union all
    select 'operation_duration_ms_bucket', array[limit_ms::text], private.sketch_count_up_to(o.sketch, limit_ms)
    from unnest('{50, 100, 250, 500, 1000, 2500, 5000, 10000, 30000, 60000}'::integer[]) limit_ms
    union all
    select 'operation_duration_ms_bucket', '{+Inf}', o.timed
  ) s (name, label, value)
  union all
  select 'errors_total', o.labels || t.error_type, coalesce(e.failed, 0)
  from operations o
  cross join error_types t
  left join errors e on e.labels = o.labels || t.error_type
$$;
comment on function private.counter_samples is 'Operations, durations, errors, retries and yield since the first entry.';

revoke all on function private.counter_samples from public;
grant execute on function private.counter_samples to service_role;
