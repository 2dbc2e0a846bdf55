-- Definer: it reads the partition itself, which no API role can.
create function private.read_sealed_logs(
  month date, status public.operation_status, file_number integer, columns text[], max_rows integer, max_bytes integer default null
) returns setof json
language plpgsql stable security definer set search_path = '' set timezone = 'UTC' set work_mem = '32MB' as $$
#variable_conflict use_variable
declare
  table_name text;
  previous private.archive_files;
  cells text;
  line json;
  bytes bigint := 0;
begin
  select r.table_with_rows into strict table_name from private.partition_retention r where (r.month, r.status, r.phase) = (month, status, 'archiving');
  select f.* into previous from private.archive_files f
  join private.archives a using (month, status, part)
  where (f.month, f.status, f.number) = (month, status, file_number - 1);

  -- A payload travels as text, since JavaScript would round its numbers.
  select string_agg(format(
    case c.type
      when 'jsonb'::regtype then '%I::text'
      when 'text[]'::regtype then 'to_jsonb(%I)::text'
      when 'timestamptz'::regtype then 'to_char(%I, ''YYYY-MM-DD"T"HH24:MI:SS.US"Z"'')'
      else '%I'
    end, c.name
  ), ', ' order by c.place)
  into cells from private.archived_columns(columns) c;

  -- A loop, so that wide rows past the byte limit are never read.
  for line in execute
    format('select json_build_array(%s) from partitions.%I where (created_at, id) > ($1, $2) order by created_at, id limit $3', cells, table_name)
    using coalesce(previous.last_created_at, '-infinity'), previous.last_id, max_rows
  loop
    exit when bytes > 0 and bytes + octet_length(line::text) > max_bytes;
    bytes := bytes + octet_length(line::text);
    return next line;
  end loop;
end
$$;
comment on function private.read_sealed_logs is 'The rows that belong in one file of a sealed partition, oldest first, each as an array of these columns.';

revoke all on function private.read_sealed_logs from public;
grant execute on function private.read_sealed_logs to service_role;
