create function private.expired_files(page_size integer) returns table (bucket text, path text)
language plpgsql stable set search_path = '' as $$
declare
  oldest_screenshot timestamptz := now() - make_interval(days => private.setting('screenshot_retention_days')::integer);
begin
  return query
  select o.bucket_id, o.name
  from storage.objects o
  left join public.organizations owning on owning.id::text = split_part(o.name, '/', 1)
  where o.bucket_id in ('screenshots', 'review-photos')
    and (
      o.bucket_id = 'screenshots' and o.created_at < oldest_screenshot
      -- A folder that is no UUID was never an organization's.
      or owning.id is null and o.name ~ '^[0-9a-f-]{36}/'
    )
  limit page_size;
end
$$;
comment on function private.expired_files is 'Old screenshots, and the files of deleted organizations. Only Storage''s API can delete their bytes.';

revoke all on function private.expired_files from public;
grant execute on function private.expired_files to service_role;
