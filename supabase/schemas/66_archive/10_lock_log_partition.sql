create function private.lock_log_partition(month date, status public.operation_status) returns boolean
language plpgsql set search_path = '' as $$
#variable_conflict use_variable
declare
  table_name text := (select r.table_with_rows from private.partition_retention r where (r.month, r.status) = (month, status));
begin
  -- Whoever waits for a lock makes all who come later wait too, even under a lock timeout.
  -- So this never joins the queue: it takes every lock at once or none, and looks again for a second.
  for attempt in 1..40 loop
    begin
      perform from private.log_partitions p where (p.month, p.status) = (month, status) for no key update nowait;
      execute format(
        'lock table only partitions.%I, partitions.%I in access exclusive mode nowait',
        'operation_logs_' || to_char(month, 'YYYY_MM'), table_name
      );
      return true;
    exception when lock_not_available then
      perform pg_sleep(0.025);
    end;
  end loop;
  return false;
end
$$;
comment on function private.lock_log_partition is 'Takes the locks for dropping a partition. False while a long query uses its month.';

revoke all on function private.lock_log_partition from public;
