-- The primary key has to hold the status, since it is a partition key. So the key alone would let in
-- an entry that is sent again with the other status.
create function private.drop_status_twins(stored private.stored_log[]) returns private.stored_log[]
-- A generic plan would lock every month, so that ingest and the archive's drop would wait for each other.
language plpgsql set search_path = '' set plan_cache_mode = force_custom_plan set enable_seqscan = off as $$
declare
  oldest timestamptz := stored[1].created_at;
  newest timestamptz := stored[cardinality(stored)].created_at;
  failures uuid[];
  twins private.stored_log[];
  twin private.stored_log;
begin
  -- Live traffic spans seconds, which hold few failures. Reading those beats a search for each success.
  failures := array(
    select l.id from public.operation_logs l
    where l.status = 'FAILED' and l.created_at between oldest and newest
    limit 2 * cardinality(stored)
  );
  twins := array(
    select s from unnest(stored) s
    where (s.status = 'FAILED' or cardinality(failures) = 2 * cardinality(stored) or s.id in (select unnest(failures)))
      and exists (
        select from public.operation_logs l
        where (l.created_at, l.id) = (s.created_at, s.id) and l.created_at between oldest and newest
          and l.status = case s.status when 'FAILED' then 'SUCCESS' else 'FAILED' end::public.operation_status
        offset 0 -- a probe per row, whatever the statistics say of a range this new
      )
  );
  if twins = '{}' then
    return stored;
  end if;

  foreach twin in array twins loop
    delete from public.operation_logs l where (l.created_at, l.id, l.status) = (twin.created_at, twin.id, twin.status);
  end loop;
  return array(select * from (select s from unnest(stored) s except select t from unnest(twins) t) kept order by 1);
end
$$;
comment on function private.drop_status_twins is 'Takes back this transaction''s rows whose time and id were stored before with the other status. Rows come and go oldest first.';

revoke all on function private.drop_status_twins from public;
