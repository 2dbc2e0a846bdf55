create function public.account_runs(account_id uuid, days integer default 14)
returns table (operation_type text, usual jsonb, due_at timestamptz, runs jsonb)
language sql stable set search_path = '' set timezone = 'UTC' as $$
  select
    u.operation_type,
    jsonb_build_object(
      'failureRate', u.failure_rate, 'durationMs', u.duration_ms, 'itemsPerRun', u.items_per_run, 'emptyRate', u.empty_rate,
      'cadence', u.cadence, 'periodSeconds', u.period_seconds
    ),
    u.due_at,
    (
      select coalesce(jsonb_agg(jsonb_build_object(
        'startedAt', h.first_at, 'endedAt', h.last_at, 'total', h.succeeded + h.failed, 'failed', h.failed,
        'durationMs', round(exp(h.log_ms / nullif(h.timed, 0)) - 1),
        'itemsPerRun', round((exp(h.log_items / nullif(h.counted, 0)) - 5)::numeric, 1)
      ) order by h.first_at), '[]')
      from unnest(private.merge_activity(array(
        select a from private.activity a
        where a.account_id = u.account_id and a.operation_type = u.operation_type and a.first_at > now() - make_interval(days => days)
      ), '1 hour')) h
    )
  from public.account_usuals u
  where u.account_id = account_runs.account_id
  order by u.operation_type
$$;
comment on function public.account_runs is 'Each operation of an account, hour by hour, beside its usual.';

revoke all on function public.account_runs from public, anon;
grant execute on function public.account_runs to authenticated, service_role;
