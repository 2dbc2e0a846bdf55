create function private.next_archive_step(skipped text[] default '{}')
returns table (month date, status public.operation_status, table_name text, step text, file_number integer)
language plpgsql set search_path = '' set timezone = 'UTC' set plan_cache_mode = force_custom_plan as $$
#variable_conflict use_variable
declare
  archive private.archives;
  last_file private.archive_files;
  ends_at timestamptz;
begin
  select r.month, r.status, r.table_name into month, status, table_name
  from private.partition_retention r
  where (
      r.phase = 'archiving'
      or (r.phase in ('open', 'restored') or r.phase = 'stored' and r.has_late_rows) and greatest(r.due_at, r.held_until) <= now()
    )
    and r.table_name <> all (skipped) and not private.setting('archive_paused')::boolean
  order by r.month, r.status
  limit 1;
  if not found then
    return;
  end if;

  ends_at := month + interval '1 month';
  -- Locked, since a late entry may put the archive back a phase.
  select * into archive from private.archives a where (a.month, a.status) = (month, status) for no key update;
  select * into last_file from private.archive_files f
  where (f.month, f.status, f.part) = (month, status, archive.part) order by f.number desc limit 1;

  -- A file that was checked before a break in the work may have been deleted or changed since.
  if archive.phase = 'archiving' and archive.worked_at < now() - interval '1 hour' then
    update private.archive_files f set verified = false where (f.month, f.status, f.part) = (month, status, archive.part) and f.verified;
  end if;
  update private.archives a set worked_at = now() where (a.month, a.status) = (month, status);

  if archive.phase is distinct from 'archiving' then
    step := 'seal';
  elsif exists (
    select from public.operation_logs l
    where l.status = status and l.created_at >= coalesce(last_file.last_created_at, month) and l.created_at < ends_at
      and (last_file.number is null or (l.created_at, l.id) > (last_file.last_created_at, last_file.last_id))
    order by l.created_at limit 1 offset 0 -- by the primary key, not by a scan that expects an early match
  ) then
    step := 'write';
    select coalesce(max(f.number), 0) + 1 into file_number from private.archive_files f where (f.month, f.status) = (month, status);
  elsif month + archive.rolled_up_days < ends_at then
    step := 'summarize';
  else
    select min(f.number) into file_number from private.archive_files f where (f.month, f.status) = (month, status) and not f.verified;
    step := case when file_number is null then 'drop' else 'verify' end;
  end if;
  return next;
end
$$;
comment on function private.next_archive_step is 'What the oldest due partition needs next: seal, write, summarize, verify or drop. No row when nothing is due.';

revoke all on function private.next_archive_step from public;
grant execute on function private.next_archive_step to service_role;
