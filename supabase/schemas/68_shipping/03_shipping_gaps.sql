create table private.shipping_gaps (
  id bigint generated always as identity primary key,
  month date not null,
  status public.operation_status not null,
  after_created_at timestamptz not null default '-infinity',
  after_id uuid not null default '00000000-0000-0000-0000-000000000000',
  files_loaded integer not null default 0,
  unique (month, status),
  foreign key (month, status) references private.log_partitions on delete cascade
);
comment on table private.shipping_gaps is 'Each partition with rows that neither ClickHouse nor the outbox has, and how far copying its rows or its archive has come.';

alter table private.shipping_gaps enable row level security;
grant select, insert, update, delete on private.shipping_gaps to service_role;

create function private.has_unshipped_logs(month date, status public.operation_status) returns boolean
language sql stable set search_path = '' as $$
  select
    exists (
      select from private.shipping_gaps g where (g.month, g.status) = (has_unshipped_logs.month, has_unshipped_logs.status)
    )
    or exists (
      select from private.shipping_outbox o
      where o.period && tstzrange(month::timestamp at time zone 'UTC', (month + interval '1 month') at time zone 'UTC')
    )
    or exists (
      select from private.published_topics t
      where t.history_until >= month::timestamp at time zone 'UTC' and t.after_created_at < (month + interval '1 month') at time zone 'UTC'
    )
$$;
comment on function private.has_unshipped_logs is 'True while ClickHouse or a Kafka topic still needs rows of this partition, which must then not be dropped.';

revoke all on function private.has_unshipped_logs from public;
grant execute on function private.has_unshipped_logs to service_role;
