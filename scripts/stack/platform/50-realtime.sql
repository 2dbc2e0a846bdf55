-- It stays empty until Realtime first starts: see ../realtime.sql.
create schema realtime;
grant usage on schema realtime to anon, authenticated, service_role, supabase_realtime_admin, postgres;
