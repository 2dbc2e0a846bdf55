-- archiving -> stored -> expiring -> expired, with a loop back: stored -> restoring -> restored -> archiving.
-- Late entries take it from stored to archiving again.
create type private.archive_phase as enum ('archiving', 'stored', 'restoring', 'restored', 'expiring', 'expired');

create table private.archives (
  month date not null,
  status public.operation_status not null,
  phase private.archive_phase not null default 'archiving',
  postgres_bytes bigint not null,
  rolled_up_days integer not null default 0,
  restored_files integer not null default 0,
  worked_at timestamptz not null default now(),
  held_until timestamptz,
  part integer not null default 1,
  has_late_rows boolean not null default false,
  primary key (month, status),
  foreign key (month, status) references private.log_partitions
);
comment on table private.archives is 'How far each partition has come since it was sealed, so that any call can go on from there.';
comment on column private.archives.postgres_bytes is 'The size of the rows and their indexes when they were sealed.';
comment on column private.archives.held_until is 'A restore keeps the rows in the database, and the files in the bucket, until then.';
comment on column private.archives.part is 'The newest part. The first is the partition itself, and each further one is entries that came after it had left.';
comment on column private.archives.has_late_rows is 'The newest part is still a table, named as the partition with _late.';

alter table private.archives enable row level security;
grant select, update on private.archives to service_role;

create function private.try_archive_lock() returns boolean
language sql set search_path = '' as $$
  select pg_try_advisory_xact_lock(hashtextextended('reviewops.archive', 0))
$$;
comment on function private.try_archive_lock is 'Each step of archiving, restoring and expiry is a transaction that holds this lock. A killed step frees it at once.';

revoke all on function private.try_archive_lock from public;
grant execute on function private.try_archive_lock to service_role;
