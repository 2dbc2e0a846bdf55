-- Definer: it is the only way in, since no API role may write to the log, the profiles or the rollups.
create function private.ingest_logs(
  entries private.log_entry[],
  only_organization uuid default null,
  out accepted integer,
  out duplicates integer,
  out rejected jsonb
)
language plpgsql security definer set search_path = '' set work_mem = '64MB' set jit = off as $$
declare
  over_limit jsonb;
  inserted private.stored_log[];
  stored private.stored_log[];
  additions private.log_rollups[];
begin
  select coalesce(jsonb_agg(r order by r.index), '[]') into rejected from private.reject_logs(entries, only_organization) r;
  if rejected <> '[]' then
    entries := array(
      select e from unnest(entries) e
      where e.index not in (select r.index from jsonb_to_recordset(rejected) r (index integer))
    );
  end if;

  -- After the checks, so that an entry which is refused registers nothing.
  if exists (select from unnest(entries) e where e.account_id is null) then
    select r.resolved, r.rejected into entries, over_limit from private.resolve_accounts(entries, only_organization) r;
    rejected := rejected || over_limit;
  end if;

  inserted := private.insert_logs(entries);
  stored := inserted;
  if cardinality(inserted) > 0 then
    additions := array(select r from private.rollups_of(inserted) r);

    -- Batches insert and count side by side, then take turns. All would queue for today's rollup rows anyway,
    -- and one lock cannot be taken in two orders.
    perform pg_advisory_xact_lock(hashtextextended('reviewops.ingest_logs', 0));
    stored := private.drop_status_twins(inserted);
    if cardinality(stored) < cardinality(inserted) then
      additions := array(select r from private.rollups_of(stored) r);
    end if;
    perform private.record_logins(stored);
    perform private.add_to_rollups(additions);
    perform private.queue_for_shipping(stored);
  end if;

  accepted := cardinality(stored);
  duplicates := cardinality(entries) - accepted;
end
$$;
comment on function private.ingest_logs is 'Stores a batch, with its effect on profiles, accounts and rollups. With only_organization, other organizations'' accounts are unknown.';

revoke all on function private.ingest_logs from public;
grant execute on function private.ingest_logs to service_role;
