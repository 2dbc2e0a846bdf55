-- Definer: no API role may change a partition's state.
create function private.seal_log_partition(month date, status public.operation_status) returns boolean
language plpgsql security definer set search_path = '' set lock_timeout = '2s' as $$
#variable_conflict use_variable
declare
  retention private.partition_retention;
begin
  -- This waits for the batches in flight, so that every acknowledged row is in the archive.
  perform from private.log_partitions p where (p.month, p.status) = (month, status) for no key update;
  select * into strict retention from private.partition_retention r
  where (r.month, r.status) = (month, status) and (r.phase in ('open', 'restored') or r.phase = 'stored' and r.has_late_rows);

  if retention.has_late_rows then
    update private.archives a set phase = 'archiving', held_until = null, rolled_up_days = 0 where (a.month, a.status) = (month, status);
    return true;
  end if;

  update private.log_partitions p set state = 'sealed' where (p.month, p.status) = (month, status);
  insert into private.archives (month, status, postgres_bytes)
  values (month, status, pg_total_relation_size(format('partitions.%I', retention.table_name)::regclass))
  on conflict on constraint archives_pkey do update set phase = 'archiving', held_until = null;

  -- A restored partition has its files already, but they must prove themselves again. Several parts become one.
  update private.archives a set part = 1, rolled_up_days = 0 where (a.month, a.status) = (month, status) and a.part > 1;
  if found then
    delete from private.archive_files f where (f.month, f.status) = (month, status);
  end if;
  update private.archive_files f set verified = false where (f.month, f.status) = (month, status);
  return true;
exception when lock_not_available then
  return false;
end
$$;
comment on function private.seal_log_partition is 'Closes a partition to new entries, or begins the part for its late ones. False when a long transaction is still writing to its month.';

revoke all on function private.seal_log_partition from public;
grant execute on function private.seal_log_partition to service_role;
