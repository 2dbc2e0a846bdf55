create function private.create_log_partitions(day date) returns boolean
language plpgsql set search_path = '' set lock_timeout = 0 as $$
declare
  first_day date := date_trunc('month', day::timestamp);
  month_table text := 'operation_logs_' || to_char(first_day, 'YYYY_MM');
  successes text := month_table || '_success';
  failures text := month_table || '_failed';
  new_table text;
begin
  if exists (select from private.log_partitions p where p.month = first_day) then
    return false;
  end if;

  -- Makers take turns, whatever their months: each holds the parent table until commit, so two that
  -- claimed different months would wait for each other. A rival for this month then has nothing to do.
  perform pg_advisory_xact_lock(hashtextextended('reviewops.create_log_partitions', 0));
  insert into private.log_partitions (month, status, table_name)
  values (first_day, 'SUCCESS', successes), (first_day, 'FAILED', failures)
  on conflict do nothing;
  if not found then
    return false;
  end if;

  -- From here on, give up rather than queue. The function's own setting undoes this on return.
  set local lock_timeout = '2s';
  execute format(
    'create table partitions.%I (like public.operation_logs including defaults including generated including constraints)
     partition by list (status)', month_table
  );
  execute format('create table partitions.%I partition of partitions.%I for values in (''SUCCESS'')', successes, month_table);
  execute format('create table partitions.%I partition of partitions.%I for values in (''FAILED'')', failures, month_table);

  -- A partition does not inherit its parent's RLS.
  foreach new_table in array array[month_table, successes, failures] loop
    execute format('alter table partitions.%I enable row level security', new_table);
    execute format('revoke all on partitions.%I from public, anon, authenticated, service_role', new_table);
  end loop;

  -- Attaching, unlike "partition of", neither waits for readers and writers nor holds them up.
  execute format(
    'alter table public.operation_logs attach partition partitions.%I for values from (%L) to (%L)',
    month_table, to_char(first_day, 'YYYY-MM-DD"Z"'), to_char(first_day + interval '1 month', 'YYYY-MM-DD"Z"')
  );
  return true;
end
$$;
comment on function private.create_log_partitions is 'Makes the partitions for the UTC month of this day. False when they were made before.';

revoke all on function private.create_log_partitions from public;
