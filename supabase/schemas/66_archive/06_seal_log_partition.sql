-- Definer: no API role may change a partition's state.
create function private.seal_log_partition(month date, status public.operation_status) returns boolean
language plpgsql security definer set search_path = '' set lock_timeout = '2s' as $$
#variable_conflict use_variable
declare
  table_name text;
begin
  -- This waits for the batches in flight, so that every acknowledged row is in the archive.
  update private.log_partitions p set state = 'sealed'
  where (p.month, p.status) = (month, status) and p.state in ('open', 'restored')
  returning p.table_name into strict table_name;

  insert into private.archives (month, status, postgres_bytes)
  values (month, status, pg_total_relation_size(format('partitions.%I', table_name)::regclass))
  on conflict on constraint archives_pkey do update set phase = 'archiving', held_until = null;

  -- A restored partition has its files already, but they must prove themselves again.
  update private.archive_files f set verified = false where (f.month, f.status) = (month, status);
  return true;
exception when lock_not_available then
  return false;
end
$$;
comment on function private.seal_log_partition is 'Closes a partition to new entries. False when a long transaction is still writing to its month.';

revoke all on function private.seal_log_partition from public;
grant execute on function private.seal_log_partition to service_role;
