create function private.judge_entries(
  inout entries private.log_entry[],
  doubtful integer[],
  first_indexes integer[],
  only_organizations uuid[],
  out rejected jsonb
)
language plpgsql set search_path = '' set plan_cache_mode = force_generic_plan as $$
declare
  sender record;
  judged private.log_entry[];
  refused jsonb;
  over_limit jsonb;
  kept private.log_entry[] := array(select e from unnest(entries) e where e.index not in (select unnest(doubtful)));
begin
  rejected := '[]';
  for sender in
    select only_organizations[width_bucket(e.index, first_indexes)] as organization_id, array_agg(e) as entries
    from unnest(entries) e
    where e.index in (select unnest(doubtful)) is true
    group by 1
    order by 1
  loop
    select coalesce(jsonb_agg(r), '[]') into refused from private.reject_logs(sender.entries, sender.organization_id) r;
    judged := array(
      select e from unnest(sender.entries) e
      where e.index not in (select r.index from jsonb_to_recordset(refused) r (index integer))
    );

    -- After the checks, so that an entry which is refused registers nothing.
    if exists (select from unnest(judged) e where e.account_id is null) then
      select r.resolved, r.rejected into judged, over_limit from private.resolve_accounts(judged, sender.organization_id) r;
      refused := refused || over_limit;
    end if;
    kept := kept || judged;
    rejected := rejected || refused;
  end loop;
  entries := kept;
end
$$;
comment on function private.judge_entries is 'Rejects each doubtful entry, or finds or registers its account. Returns all the entries that are left.';

revoke all on function private.judge_entries from public;
