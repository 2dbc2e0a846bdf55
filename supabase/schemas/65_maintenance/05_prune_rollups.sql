-- Definer: no API role may write to the rollups.
create function private.prune_rollups(max_rows integer) returns integer
language sql security definer set search_path = '' as $$
  with pruned as (
    delete from private.log_rollups
    where ctid = any (array(
      select r.ctid from private.log_rollups r
      where r.dimension = 'operation' and r.grain = '10 minutes' and r.starts_at < now() - interval '41 days'
      limit max_rows
      for update skip locked -- never waits for a batch, so never deadlocks with one
    ))
    returning 1
  )
  select count(*) from pruned
$$;
comment on function private.prune_rollups is 'Deletes ten-minute rollups that no report reads any more, and says how many. Hours and days stay.';

revoke all on function private.prune_rollups from public;
grant execute on function private.prune_rollups to service_role;
