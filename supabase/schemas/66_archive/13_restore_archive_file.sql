-- Definer: it writes to the table itself, past ingest, so that no profile or rollup counts a row again.
create function private.restore_archive_file(month date, status public.operation_status, columns text[], lines jsonb)
returns void
language plpgsql security definer set search_path = '' as $$
#variable_conflict use_variable
declare
  table_name text;
  names text;
  cells text;
begin
  update private.archives a set restored_files = a.restored_files + 1
  from private.log_partitions p
  where (a.month, a.status, a.phase) = (month, status, 'restoring') and (p.month, p.status) = (month, status)
  returning p.table_name into strict table_name;

  select
    string_agg(format('%I', c.name), ', ' order by c.place),
    string_agg(format(
      case c.type
        when 'text[]'::regtype
          then 'case when line ->> %1$s is not null then array(select jsonb_array_elements_text((line ->> %1$s)::jsonb)) end'
        else '(line ->> %s)::%s'
      end, c.place - 1, c.type
    ), ', ' order by c.place)
  into names, cells
  from private.archived_columns(columns) c;
  execute format('insert into partitions.%I (%s) select %s from jsonb_array_elements($1) line', table_name, names, cells) using lines;
end
$$;
comment on function private.restore_archive_file is 'Loads the next file of a restore. Each line is an array of these columns.';

revoke all on function private.restore_archive_file from public;
grant execute on function private.restore_archive_file to service_role;
