-- open: takes rows. sealed: being archived. archived: its rows are gone. restored: they are back, read-only.
create type private.partition_state as enum ('open', 'sealed', 'archived', 'restored');

create table private.log_partitions (
  month date not null constraint log_partitions_month_is_a_first_day check (extract(day from month) = 1),
  status public.operation_status not null,
  state private.partition_state not null default 'open',
  table_name text not null unique,
  primary key (month, status)
);
comment on table private.log_partitions is 'Each partition that was ever made. Ingest holds a share lock on the rows that it writes to, so a change of state waits for batches in flight.';

alter table private.log_partitions enable row level security;
grant select on private.log_partitions to service_role;

-- Definer: every report needs this, and it says nothing about any organization.
create function private.archived_periods() returns table (status public.operation_status, period tstzrange)
language plpgsql stable security definer rows 10 set search_path = '' as $$
begin
  return query
  select p.status, tstzrange(p.month::timestamp at time zone 'UTC', (p.month + interval '1 month') at time zone 'UTC')
  from private.log_partitions p
  where p.state = 'archived';
end
$$;
comment on function private.archived_periods is 'The months whose successes or failures have left the database.';

create function private.archived_until(range_from timestamptz, range_to timestamptz) returns timestamptz
language sql stable set search_path = '' as $$
  select max(upper(p.period)) from private.archived_periods() p where p.period && tstzrange(range_from, range_to)
$$;
comment on function private.archived_until is 'The end of the newest archived month in a range, or null when all its rows are here.';

revoke all on function private.archived_periods, private.archived_until from public;
grant execute on function private.archived_periods, private.archived_until to authenticated, service_role;
