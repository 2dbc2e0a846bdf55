-- Definer: only its owner can drop a partition. It checks every condition itself, whatever the caller believes.
create function private.drop_archived_partition(month date, status public.operation_status) returns text
language plpgsql security definer set search_path = '' set lock_timeout = '2s' as $$
#variable_conflict use_variable
declare
  retention private.partition_retention;
  rows_in_partition bigint;
  part integer := (select a.part from private.archives a where (a.month, a.status) = (month, status));
begin
  select * into strict retention from private.partition_retention r where (r.month, r.status) = (month, status);
  if retention.phase <> 'archiving'
    or exists (select from private.archive_files f where (f.month, f.status) = (month, status) and not f.verified)
    or exists (select from private.archives a where (a.month, a.status) = (month, status) and a.month + a.rolled_up_days < a.month + interval '1 month')
  then
    perform private.fail(409, 'ARCHIVE_INCOMPLETE', retention.table_name || ' is not yet summarized and verified.');
  end if;
  if private.has_unshipped_logs(month, status) then
    return 'unshipped';
  end if;

  -- The seal stops ingest but not the database's owner. This lock does, and lets readers pass.
  execute format('lock table partitions.%I in share mode', retention.table_with_rows);
  execute format('select count(*) from partitions.%I', retention.table_with_rows) into rows_in_partition;
  if rows_in_partition <> (
    select coalesce(sum(f.rows), 0) from private.archive_files f where (f.month, f.status, f.part) = (month, status, part)
  ) then
    delete from private.archive_files f where (f.month, f.status, f.part) = (month, status, part);
    update private.archives a set rolled_up_days = 0 where (a.month, a.status) = (month, status);
    return 'changed';
  end if;

  if not private.lock_log_partition(month, status) then
    return 'locked';
  end if;
  -- From here on readers of the month wait, so a caller that stalls before its commit is cut off.
  perform set_config('idle_in_transaction_session_timeout', '5s', true);
  execute format('drop table partitions.%I', retention.table_with_rows);
  update private.log_partitions p set state = 'archived' where (p.month, p.status) = (month, status);
  update private.archives a set phase = 'stored', has_late_rows = false where (a.month, a.status) = (month, status);
  if retention.has_late_rows then
    update private.organization_rollups r set summaries = r.summaries || r.late_summaries, late_summaries = '{}'
    where r.status = status and (r.starts_at at time zone 'UTC') >= month and (r.starts_at at time zone 'UTC') < month + interval '1 month'
      and r.late_summaries <> '{}';
  end if;
  return 'dropped';
exception when lock_not_available then
  return 'locked';
end
$$;
comment on function private.drop_archived_partition is 'Answers dropped, or why not: unshipped, locked, or changed, which starts the archive afresh.';

revoke all on function private.drop_archived_partition from public;
grant execute on function private.drop_archived_partition to service_role;
