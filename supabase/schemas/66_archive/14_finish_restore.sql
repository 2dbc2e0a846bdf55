-- Definer: only the log's owner can attach a partition.
create function private.finish_restore(month date, status public.operation_status) returns void
language plpgsql security definer set search_path = '' set lock_timeout = '2s' as $$
#variable_conflict use_variable
declare
  life private.partition_lives;
  rows_loaded bigint;
begin
  select * into strict life from private.partition_lives l where (l.month, l.status, l.phase) = (month, status, 'restoring');
  execute format('select count(*) from partitions.%I', life.table_name) into rows_loaded;
  if rows_loaded <> life.rows then
    perform private.fail(409, 'RESTORE_INCOMPLETE', format('%s has %s of its %s rows.', life.table_name, rows_loaded, life.rows));
  end if;
  execute format('analyze partitions.%I', life.table_name);

  -- Attaching neither waits for readers and writers nor holds them up.
  execute format(
    'alter table partitions.%I attach partition partitions.%I for values in (%L)',
    'operation_logs_' || to_char(month, 'YYYY_MM'), life.table_name, status
  );
  update private.log_partitions p set state = 'restored' where (p.month, p.status) = (month, status);
  update private.archives a set phase = 'restored' where (a.month, a.status) = (month, status);
end
$$;
comment on function private.finish_restore is 'Makes a fully loaded table part of the log again, closed to new entries.';

revoke all on function private.finish_restore from public;
grant execute on function private.finish_restore to service_role;
