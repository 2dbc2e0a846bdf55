-- Policies, not grants, decide who reaches a file.
grant usage on schema storage to anon, authenticated, service_role, supabase_storage_admin, postgres;
grant all on storage.buckets, storage.objects to anon, authenticated, service_role;
