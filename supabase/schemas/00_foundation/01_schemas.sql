create schema if not exists private;
comment on schema private is 'Tables and functions that the Data API does not expose.';
-- Policies and invoker functions name private objects, so the two roles that pass them need usage.
grant usage on schema private to authenticated, service_role;

create schema if not exists partitions;
comment on schema partitions is 'Partitions of operation_logs, made at run time. No API role can enter.';
