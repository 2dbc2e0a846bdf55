create function public.shipping_status(
  out target uuid,
  out serves_reads boolean,
  out queued_rows bigint,
  out lag_seconds integer,
  out last_error text,
  out gaps jsonb
)
language sql stable set search_path = '' as $$
  select
    (select s.target from private.shipping s),
    private.setting('clickhouse_serves_reads')::boolean,
    coalesce(sum(o.size - o.sent), 0),
    greatest(extract(epoch from now() - min(o.queued_at)), 0)::integer,
    (
      select r.results #>> '{shipping,error}' from private.maintenance_runs r
      where r.results ? 'shipping' order by r.id desc limit 1
    ),
    (
      select coalesce(jsonb_agg(jsonb_build_object(
        'id', g.id, 'month', to_char(g.month, 'YYYY-MM'), 'status', g.status,
        'archived', p.state = 'archived', 'files_loaded', g.files_loaded
      ) order by g.month desc, g.status), '[]')
      from private.shipping_gaps g
      join private.log_partitions p using (month, status)
      where p.state <> 'archived' or private.retention_end(g.month, 'archive_retention_days') > now()
    )
  from private.shipping_outbox o
  where o.reader = 'clickhouse'
$$;
comment on function public.shipping_status is 'What ClickHouse still lacks. The target is null when shipping is off. For the secret key only.';

revoke all on function public.shipping_status from public, anon, authenticated;
grant execute on function public.shipping_status to service_role;
