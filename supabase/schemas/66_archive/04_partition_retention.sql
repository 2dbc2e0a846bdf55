create view private.partition_retention with (security_invoker) as
select
  p.month, p.status, p.table_name,
  coalesce(a.phase::text, 'open') as phase,
  private.retention_end(p.month, case p.status when 'SUCCESS' then 'success_retention_days' else 'failure_retention_days' end) as due_at,
  private.retention_end(p.month, 'archive_retention_days') as expires_at,
  a.held_until, a.postgres_bytes, f.files, f.rows, f.bytes, coalesce(a.has_late_rows, false) as has_late_rows,
  p.table_name || case when a.has_late_rows then '_late' else '' end as table_with_rows
from private.log_partitions p
left join private.archives a using (month, status)
cross join lateral (
  select count(*)::integer as files, coalesce(sum(f.rows), 0) as rows, coalesce(sum(f.bytes), 0) as bytes
  from private.archive_files f
  where (f.month, f.status) = (p.month, p.status)
) f;
comment on view private.partition_retention is 'Each partition with its archive, when it leaves the database and when it leaves the bucket.';

grant select on private.partition_retention to service_role;
