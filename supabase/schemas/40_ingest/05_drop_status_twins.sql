-- The primary key has to hold the status, since it is a partition key. So the key alone would let in
-- an entry that is sent again with the other status.
create function private.drop_status_twins(stored private.stored_log[]) returns private.stored_log[]
language plpgsql set search_path = '' set plan_cache_mode = force_custom_plan as $$
declare
  oldest timestamptz := stored[1].created_at;
  newest timestamptz := stored[cardinality(stored)].created_at;
  twins private.stored_log[];
begin
  twins := array(
    select s from unnest(stored) s
    where s.status = 'SUCCESS' and exists (
      select from public.operation_logs l
      where l.status = 'FAILED' and l.created_at between oldest and newest and (l.created_at, l.id) = (s.created_at, s.id)
      offset 0 -- a probe per row, whatever the statistics say of a range this new
    )
    union all
    select s from unnest(stored) s
    where s.status = 'FAILED' and exists (
      select from public.operation_logs l
      where l.status = 'SUCCESS' and l.created_at between oldest and newest and (l.created_at, l.id) = (s.created_at, s.id)
      offset 0
    )
  );
  if twins = '{}' then
    return stored;
  end if;

  delete from public.operation_logs l using unnest(twins) t
  where (l.created_at, l.id, l.status) = (t.created_at, t.id, t.status) and l.created_at between oldest and newest;
  return array(select * from (select s from unnest(stored) s except select t from unnest(twins) t) kept order by 1);
end
$$;
comment on function private.drop_status_twins is 'Takes back this transaction''s rows whose time and id were stored before with the other status. Rows come and go oldest first.';

revoke all on function private.drop_status_twins from public;
