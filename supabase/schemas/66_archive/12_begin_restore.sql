-- Definer: only the log's owner can make a table that may be attached to it.
create function private.begin_restore(month date, status public.operation_status, hold_days integer)
returns setof private.archives
language plpgsql security definer set search_path = '' set lock_timeout = '2s' as $$
#variable_conflict use_variable
declare
  retention private.partition_retention;
  what text := format('The %s entries of %s', status, to_char(month, 'YYYY-MM'));
begin
  perform from private.archives a where (a.month, a.status) = (month, status) for no key update;
  select * into retention from private.partition_retention r where (r.month, r.status) = (month, status);
  if not found then
    perform private.fail(404, 'NOT_FOUND', what || ' have no archive.');
  elsif retention.phase in ('open', 'archiving') then
    perform private.fail(409, 'NOT_ARCHIVED', what || ' are still in the database.');
  elsif retention.phase in ('expiring', 'expired') then
    perform private.fail(410, 'ARCHIVE_EXPIRED', what || ' have outlived archive_retention_days, and their archive is deleted.');
  elsif retention.phase = 'stored' then
    -- It is filled apart from the log, so that no report sees half a month.
    perform private.create_unattached_partition(retention.table_name, month, status);
    update private.archives a set phase = 'restoring', restored_files = 0 where (a.month, a.status) = (month, status);
  end if;

  return query
  update private.archives a set held_until = now() + make_interval(days => hold_days)
  where (a.month, a.status) = (month, status)
  returning a.*;
end
$$;
comment on function private.begin_restore is 'Starts a restore or finds it under way, and holds it from the sweeps for this many days from now.';

revoke all on function private.begin_restore from public;
grant execute on function private.begin_restore to service_role;
