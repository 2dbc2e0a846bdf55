create function private.hold_log_partitions(months date[])
returns table (status public.operation_status, period tstzrange)
language plpgsql set search_path = '' as $$
begin
  perform private.create_log_partitions(wanted)
  from unnest(months) wanted
  where not exists (select from private.log_partitions p where p.month = wanted)
  order by wanted;

  return query
  with held as materialized (
    select p.* from private.log_partitions p where p.month = any (months) order by p.month, p.status for share
  )
  select h.status, tstzrange(h.month::timestamp at time zone 'UTC', (h.month + interval '1 month') at time zone 'UTC')
  from held h
  where h.state <> 'open';
end
$$;
comment on function private.hold_log_partitions is 'Makes the missing months, keeps the open partitions open until commit, and returns those that are closed.';

revoke all on function private.hold_log_partitions from public;
