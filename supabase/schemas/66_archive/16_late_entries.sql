-- An archived month still takes entries, so that no tenant can close it for the others. They wait in a partition
-- of their own, where lists, reports and shipping find them, until a run archives it as a further part.

create function private.entry_hash(created_at timestamptz, id uuid) returns bigint
language sql immutable set search_path = '' as $$
  select uuid_hash_extended(id, (extract(epoch from created_at - '2000-01-01Z'::timestamptz) * 1000000)::bigint)
$$;
comment on function private.entry_hash is 'An entry''s key in 64 bits. Hash partitioning uses the same function, so no upgrade of Postgres changes it.';

create function private.may_be_archived(created_at timestamptz, id uuid, organization_id uuid) returns boolean
language plpgsql stable set search_path = '' set timezone = 'UTC' as $$
#variable_conflict use_variable
begin
  -- Of either status, since an entry that is sent again with the other one is the same entry.
  return exists (
    select from private.archive_files f
    join private.archives a using (month, status)
    where f.month = date_trunc('month', created_at)::date and created_at between f.first_created_at and f.last_created_at
      and not (a.has_late_rows and f.part = a.part)
      and case when f.entry_hashes is not null then private.entry_hash(created_at, id) = any (f.entry_hashes) else exists (
        select from private.organization_rollups r
        where (r.organization_id, r.dimension, r.starts_at, r.status) = (organization_id, 'operation', date_trunc('day', created_at), f.status)
          and r.predates_hashes
      ) end
  );
end
$$;
comment on function private.may_be_archived is 'Whether a file holds this entry. For a file with no hashes, whether it may hold any of that organization and day.';

create function private.create_unattached_partition(table_name text, month date, status public.operation_status) returns void
language plpgsql set search_path = '' as $$
begin
  -- With the check, attaching needs no scan.
  execute format(
    'create table partitions.%I (like public.operation_logs including all, check (status = %L and created_at >= %L and created_at < %L))',
    table_name, status, to_char(month, 'YYYY-MM-DD"Z"'), to_char(month + interval '1 month', 'YYYY-MM-DD"Z"')
  );
  execute format('alter table partitions.%I enable row level security', table_name);
  execute format('revoke all on partitions.%I from public, anon, authenticated, service_role', table_name);
end
$$;
comment on function private.create_unattached_partition is 'Makes an empty table for a month''s successes or failures.';

create function private.attach_partition(table_name text, month date, status public.operation_status) returns void
language plpgsql set search_path = '' as $$
begin
  -- Attaching neither waits for readers and writers nor holds them up.
  execute format(
    'alter table partitions.%I attach partition partitions.%I for values in (%L)',
    'operation_logs_' || to_char(month, 'YYYY_MM'), table_name, status
  );
end
$$;
comment on function private.attach_partition is 'Makes such a table part of the log.';

create function private.open_late_part(month date, status public.operation_status) returns boolean
language plpgsql set search_path = '' as $$
#variable_conflict use_variable
declare
  archive private.archives;
  table_name text;
begin
  select * into archive from private.archives a where (a.month, a.status) = (month, status);
  if archive.phase in ('stored', 'restoring') and archive.has_late_rows then
    return true;
  end if;
  select p.table_name || '_late' into table_name from private.log_partitions p where (p.month, p.status, p.state) = (month, status, 'archived');
  if not found or archive.phase in ('expiring', 'expired') then
    return false;
  end if;

  -- In turn with the makers of months, and after any step of the archive that is under way.
  perform pg_advisory_xact_lock(hashtextextended('reviewops.create_log_partitions', 0));
  select * into archive from private.archives a where (a.month, a.status) = (month, status) for no key update;
  if not found or archive.phase in ('expiring', 'expired') then
    return false;
  elsif archive.phase = 'archiving' then
    -- History is still being loaded. The part is begun again later, so that no entry has to be refused.
    delete from private.archive_files f where (f.month, f.status, f.part) = (month, status, archive.part);
    update private.archives a set phase = 'stored', held_until = now() + interval '1 hour' where (a.month, a.status) = (month, status);
  elsif not archive.has_late_rows then
    perform private.create_unattached_partition(table_name, month, status);
    perform private.attach_partition(table_name, month, status);
    update private.archives a set has_late_rows = true, part = a.part + 1 where (a.month, a.status) = (month, status);
  end if;
  return true;
end
$$;
comment on function private.open_late_part is 'Makes room for entries of an archived partition. False while it is sealed or restored, and once it has expired.';

create function private.admit_late_entry(created_at timestamptz, id uuid, status public.operation_status, organization_id uuid)
returns boolean
language plpgsql set search_path = '' as $$
begin
  if private.may_be_archived(created_at, id, organization_id) then
    return false;
  end if;
  return private.open_late_part(date_trunc('month', created_at at time zone 'UTC')::date, status);
end
$$;
comment on function private.admit_late_entry is 'Whether an entry for a closed partition can be stored. If so, it has a place until commit. The caller holds the month.';

revoke all on function private.entry_hash, private.may_be_archived, private.create_unattached_partition, private.attach_partition,
  private.open_late_part, private.admit_late_entry from public;
grant execute on function private.entry_hash to service_role;
