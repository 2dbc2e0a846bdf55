-- A batch only appends here, so it waits for no other and pays nothing for each rollup that it touches.
-- Reads add these entries to the folded rollups, and one transaction moves them there.
create table private.unfolded_logs (
  id bigint generated always as identity primary key,
  owner uuid not null,
  queued_at timestamptz not null default clock_timestamp(),
  period tstzrange not null,
  work integer not null,
  entries private.stored_log[] storage external not null -- too short-lived to compress
);
comment on table private.unfolded_logs is 'Stored entries that an owner''s folded rollups do not count yet. The fleet''s come before each organization''s.';
comment on column private.unfolded_logs.work is 'What folding them takes, where an entry of live traffic is 1.';

create index unfolded_logs_owner_idx on private.unfolded_logs (owner);

alter table private.unfolded_logs enable row level security;

create policy "Staff read the unfolded entries" on private.unfolded_logs
for select to authenticated using ((select private.is_staff()));

revoke all on sequence private.unfolded_logs_id_seq from public, anon, authenticated, service_role;
grant select on private.unfolded_logs to authenticated, service_role;

create function private.queue_for_folding(owner uuid, stored private.stored_log[]) returns integer
language plpgsql set search_path = '' set plan_cache_mode = force_generic_plan as $$
declare
  queued_work integer;
begin
  insert into private.unfolded_logs (owner, period, work, entries)
  -- Each further ten minutes, and each empty field, has rollups of its own to write.
  select queue_for_folding.owner, tstzrange(min(p.starts_at), max(p.starts_at) + interval '10 minutes'), sum(p.work) + 30 * (count(*) - 1), stored
  from (
    select date_bin('10 minutes', (s).created_at, '2000-01-01Z'), sum(1 + coalesce(cardinality((s).empty_fields), 0))
    from (select unnest(stored)) entry (s)
    group by 1
  ) p (starts_at, work)
  returning work into queued_work;
  return queued_work;
end
$$;
comment on function private.queue_for_folding is 'Appends one or more entries for an owner''s rollups, and says how much work they are.';

revoke all on function private.queue_for_folding from public;
