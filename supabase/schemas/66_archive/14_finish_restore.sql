-- Definer: only the log's owner can attach a partition.
create function private.finish_restore(month date, status public.operation_status) returns void
language plpgsql security definer set search_path = '' set lock_timeout = '2s' as $$
#variable_conflict use_variable
declare
  retention private.partition_retention;
  rows_loaded bigint;
begin
  select * into strict retention from private.partition_retention r where (r.month, r.status, r.phase) = (month, status, 'restoring');
  execute format('select count(*) from partitions.%I', retention.table_name) into rows_loaded;
  if rows_loaded <> retention.rows then
    perform private.fail(409, 'RESTORE_INCOMPLETE', format('%s has %s of its %s rows.', retention.table_name, rows_loaded, retention.rows));
  end if;
  execute format('analyze partitions.%I', retention.table_name);

  -- Attaching neither waits for readers and writers nor holds them up.
  execute format(
    'alter table partitions.%I attach partition partitions.%I for values in (%L)',
    'operation_logs_' || to_char(month, 'YYYY_MM'), retention.table_name, status
  );
  update private.log_partitions p set state = 'restored' where (p.month, p.status) = (month, status);
  update private.archives a set phase = 'restored' where (a.month, a.status) = (month, status);
end
$$;
comment on function private.finish_restore is 'Makes a fully loaded table part of the log again, closed to new entries.';

revoke all on function private.finish_restore from public;
grant execute on function private.finish_restore to service_role;
