-- Definer: only the owner of the log may add partitions to it.
create function private.create_coming_partitions() returns setof date
language sql security definer set search_path = '' set timezone = 'UTC' as $$
  select month::date
  from generate_series(date_trunc('month', now()), now() + interval '2 months', '1 month') month
  where private.create_log_partitions(month::date)
$$;
comment on function private.create_coming_partitions is 'Makes this month and the next two, and returns those that were missing.';

revoke all on function private.create_coming_partitions from public;
grant execute on function private.create_coming_partitions to service_role;
