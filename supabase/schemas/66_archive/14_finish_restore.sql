-- Definer: only the log's owner can attach a partition.
create function private.finish_restore(month date, status public.operation_status) returns void
language plpgsql security definer set search_path = '' set lock_timeout = '2s' as $$
#variable_conflict use_variable
declare
  retention private.partition_retention;
  rows_loaded bigint;
  names text;
begin
  select * into strict retention from private.partition_retention r where (r.month, r.status, r.phase) = (month, status, 'restoring');
  execute format('select count(*) from partitions.%I', retention.table_name) into rows_loaded;
  if rows_loaded <> retention.rows then
    perform private.fail(409, 'RESTORE_INCOMPLETE', format('%s has %s of its %s rows.', retention.table_name, rows_loaded, retention.rows));
  end if;
  execute format('analyze partitions.%I', retention.table_name);

  -- Late entries that wait for their part move in with the others.
  if retention.has_late_rows then
    if not private.lock_log_partition(month, status) then
      perform private.fail(503, 'DATABASE_UNAVAILABLE', 'A long query uses this month. Run the restore again.');
    end if;
    select string_agg(quote_ident(attname), ', ') into names from pg_attribute
    where attrelid = 'public.operation_logs'::regclass and attnum > 0 and not attisdropped and attgenerated = '';
    execute format('insert into partitions.%1$I (%2$s) select %2$s from partitions.%3$I', retention.table_name, names, retention.table_with_rows);
    execute format('drop table partitions.%I', retention.table_with_rows);
  end if;

  perform private.attach_partition(retention.table_name, month, status);
  update private.log_partitions p set state = 'restored' where (p.month, p.status) = (month, status);
  update private.archives a set phase = 'restored', has_late_rows = false where (a.month, a.status) = (month, status);
end
$$;
comment on function private.finish_restore is 'Makes a fully loaded table part of the log again, closed to new entries.';

revoke all on function private.finish_restore from public;
grant execute on function private.finish_restore to service_role;
