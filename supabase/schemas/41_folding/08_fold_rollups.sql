create function private.lock_folding(wait boolean) returns boolean
language plpgsql set search_path = '' as $$
declare
  key constant bigint := hashtextextended('reviewops.fold_rollups', 0);
begin
  if wait then
    perform pg_advisory_xact_lock(key);
  end if;
  return pg_try_advisory_xact_lock(key);
end
$$;
comment on function private.lock_folding is 'Makes this transaction the only writer of the rollups. False when another is, and it does not wait.';

-- Definer: no API role may write to the rollups.
create function private.fold_rollups(organization_work integer default 0) returns boolean
language plpgsql security definer set search_path = '' set plan_cache_mode = force_generic_plan set work_mem = '64MB' set jit = off as $$
declare
  fleet constant uuid := private.whole_fleet();
  stored private.stored_log[];
  busy uuid[];
  due record;
  -- What is done for organizations at once. The rest is read from its rows or its queue until a later fold.
  budget bigint := 20000;
  spent bigint;
  is_done boolean := true;
begin
  perform private.lock_folding(wait => true);

  -- Newest first, so that a batch which is much work folds its own entries.
  with taken as (
    delete from private.unfolded_logs u
    where u.id = any (array(
      select w.id
      from (select q.id, sum(q.work) over (order by q.id desc) - q.work as before from private.unfolded_logs q where q.owner = fleet) w
      where w.before < 50000
    ))
    returning u.entries
  )
  select array(select unnest(t.entries) from taken t) into stored;

  if stored <> '{}' then
    perform private.add_to_rollups(array(select r from private.rollups_of(fleet, stored, private.rollup_levels()) r));

    with counted as (
      insert into private.organization_days as d (organization_id, starts_at, entries)
      select (s).organization_id, date_bin('1 day', (s).created_at, '2000-01-01Z'), count(*)
      from (select unnest(stored)) entry (s)
      group by 1, 2
      on conflict on constraint organization_days_pkey do update set entries = d.entries + excluded.entries
      returning d.*
    )
    select array_agg(distinct c.organization_id) into busy from counted c where c.finest_grain is not null;
  end if;

  -- Busy organizations' shares queue again, until each has enough to be worth the rows that it writes.
  if busy is not null then
    perform private.queue_for_folding(share.organization_id, share.entries)
    from (
      select (s).organization_id, date_bin('1 day', (s).created_at, '2000-01-01Z') as starts_at, array_agg(s) as entries
      from (select unnest(stored)) entry (s)
      group by 1, 2
    ) share
    where (
      select d.finest_grain is not null from private.organization_days d
      where (d.organization_id, d.starts_at) = (share.organization_id, share.starts_at)
    );
  end if;

  for due in
    select u.owner, sum(u.work + 20) as work from private.unfolded_logs u
    where u.owner <> fleet
    group by u.owner
    having sum(u.work + 20) >= organization_work
    order by 2 desc
  loop
    is_done := budget > 0;
    exit when not is_done;
    perform private.fold_organization(due.owner);
    budget := budget - due.work - 2000;
  end loop;

  loop
    spent := private.roll_up_busy_day();
    budget := budget - spent - 2000;
    exit when spent = 0 or budget <= 0;
  end loop;
  return is_done and spent = 0 and not exists (
    select from private.unfolded_logs u where u.owner = fleet and u.queued_at < now()
  );
end
$$;
comment on function private.fold_rollups is 'Folds a bounded part of what waits: the fleet''s, then that of each organization with at least this much work. True when none of it is left.';

revoke all on function private.lock_folding, private.fold_rollups from public;
grant execute on function private.fold_rollups to service_role;
