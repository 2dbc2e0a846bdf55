create schema extensions authorization postgres;
grant usage on schema extensions to anon, authenticated, service_role;

create extension pg_stat_statements with schema extensions;
create extension pgcrypto with schema extensions;
create extension "uuid-ossp" with schema extensions;

grant execute on function extensions.pg_stat_statements_reset to postgres;
