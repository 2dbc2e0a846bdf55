create function private.list_files(bucket text, folder text, page_size integer default 1000)
returns table (path text, content_type text, bytes bigint, created_at timestamptz)
language plpgsql stable set search_path = '' as $$
begin
  return query
  select o.name, o.metadata ->> 'mimetype', (o.metadata ->> 'size')::bigint, o.created_at
  from storage.objects o
  -- A range, since RLS keeps LIKE away from the index. "0" is the character after "/".
  where o.bucket_id = bucket and o.name collate "C" > folder || '/' and o.name collate "C" < folder || '0'
  order by o.created_at desc, o.name
  limit page_size;
end
$$;
comment on function private.list_files is 'The files at any depth of a folder that the caller may read, newest first.';

revoke all on function private.list_files from public;
grant execute on function private.list_files to authenticated, service_role;
