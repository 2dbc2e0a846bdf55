-- Definer: it drops the tables of restores that were given up.
create function private.expire_archives() returns table (month date, status public.operation_status)
language plpgsql security definer set search_path = '' set lock_timeout = '2s' as $$
declare
  retention private.partition_retention;
begin
  if private.setting('archive_paused')::boolean then
    return;
  end if;

  for retention in select * from private.partition_retention r where r.phase = 'restoring' and r.held_until <= now() loop
    execute format('drop table partitions.%I', retention.table_name);
    update private.archives a set phase = 'stored', held_until = null where (a.month, a.status) = (retention.month, retention.status);
  end loop;

  -- The phase is committed before any file goes, so that no restore can start on half an archive.
  update private.archives a set phase = 'expiring'
  where a.phase = 'stored' and not a.has_late_rows and private.retention_end(a.month, 'archive_retention_days') <= now();

  return query select a.month, a.status from private.archives a where a.phase = 'expiring' order by a.month, a.status;
end
$$;
comment on function private.expire_archives is 'Marks the archives that are past their retention, and lists those whose files are to be deleted.';

revoke all on function private.expire_archives from public;
grant execute on function private.expire_archives to service_role;

create function private.forget_archive(month date, status public.operation_status) returns void
language sql set search_path = '' as $$
  with expired as (
    update private.archives a set phase = 'expired'
    where (a.month, a.status, a.phase) = (forget_archive.month, forget_archive.status, 'expiring')
    returning a.month, a.status
  )
  delete from private.archive_files f using expired e where (f.month, f.status) = (e.month, e.status)
$$;
comment on function private.forget_archive is 'Notes that an expiring archive''s files are gone. Its partition stays closed and its rollups stay.';

revoke all on function private.forget_archive from public;
grant execute on function private.forget_archive to service_role;
