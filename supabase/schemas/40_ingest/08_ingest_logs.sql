create type private.ingest_result as (accepted integer, duplicates integer, rejected jsonb, is_put_off boolean, is_fold_due boolean);

create function private.store_requests(entries private.log_entry[], first_indexes integer[], only_organizations uuid[], wait boolean)
returns setof private.ingest_result
language plpgsql set search_path = '' set plan_cache_mode = force_generic_plan set work_mem = '64MB' set jit = off as $$
declare
  matched record := private.match_accounts(entries, first_indexes, only_organizations);
  leaving uuid[] := private.hold_organizations(matched.involved, wait);
  put_off integer[] := '{}';
  closed tstzmultirange;
  rejections jsonb := '[]';
  stored private.stored_log[];
  counted integer[];
  fresh integer[];
  work integer;
  is_fold_due boolean := false;
begin
  -- A request that met a deletion would hold up the others until it ended.
  if leaving <> '{}' then
    put_off := array(
      select distinct width_bucket((e.entry).index, first_indexes)
      from (select unnest(entries), unnest(matched.organizations)) e (entry, organization_id)
      where e.organization_id = any (leaving)
    );
    entries := array(select e from unnest(entries) e where width_bucket(e.index, first_indexes) <> all (put_off));
    matched := private.match_accounts(entries, first_indexes, only_organizations);
  end if;

  select range_agg(c.period) into closed from private.hold_log_partitions(matched.months) c;
  if closed is not null then
    matched.doubtful := matched.doubtful || array(select e.index from unnest(entries) e where closed @> e.created_at);
  end if;
  if matched.doubtful <> '{}' then
    select j.entries, j.rejected into entries, rejections
    from private.judge_entries(entries, matched.doubtful, first_indexes, only_organizations) j;
    matched := private.match_accounts(entries, first_indexes, only_organizations);
  end if;

  stored := private.insert_logs(entries, matched.accounts, matched.organizations, matched.platforms);
  if stored <> '{}' then
    -- Batches insert side by side. Only those of one organization take turns for the rest.
    perform private.take_turn(matched.involved);
    stored := private.drop_status_twins(stored);
  end if;
  if stored <> '{}' then
    perform private.record_logins(stored);
    perform private.queue_for_shipping(stored);
    perform private.queue_for_usual(stored);
    work := private.queue_for_folding(private.whole_fleet(), stored);
    if work >= 12500 then
      -- Too much to leave to readers, even for a moment.
      perform private.fold_rollups(organization_work => 3000);
    elsif wait then
      perform private.fold_when_due();
    else
      -- The function folds after its reply, so that neither this sender nor the next in turn waits.
      is_fold_due := private.is_fold_due();
    end if;
  end if;

  if cardinality(first_indexes) = 1 then
    return next (cardinality(stored), cardinality(entries) - cardinality(stored), rejections, put_off <> '{}', is_fold_due)::private.ingest_result;
    return;
  end if;

  -- Each request's share. Of entries that are the same, the first was the one stored.
  counted := array(select width_bucket((e).index, first_indexes) from (select unnest(entries)) entry (e));
  fresh := case when cardinality(stored) = cardinality(entries) then counted else array(
    select width_bucket(min(e.index), first_indexes) from unnest(entries) e
    where (e.created_at, e.id) in (select s.created_at, s.id from unnest(stored) s) is true
    group by e.created_at, e.id
  ) end;
  return query
  select n.accepted, n.counted - n.accepted, (
    select coalesce(jsonb_agg(r || jsonb_build_object('index', (r ->> 'index')::integer - first_indexes[request])), '[]')
    from jsonb_array_elements(rejections) r
    where width_bucket((r ->> 'index')::integer, first_indexes) = request
  ), request = any (put_off), is_fold_due
  from generate_subscripts(first_indexes, 1) request,
    lateral (select cardinality(array_positions(fresh, request)), cardinality(array_positions(counted, request))) n (accepted, counted)
  order by request;
end
$$;
comment on function private.store_requests is 'Stores the entries of several requests, with their effect on profiles, accounts and rollups. A request''s indexes count from its place in first_indexes, of which the first is 0.';

-- Definers: these are the only ways in, since no API role may write to the log, the profiles or the rollups.
create function private.ingest_requests(
  entries private.log_entry[],
  first_indexes integer[],
  only_organizations uuid[],
  key_ids uuid[],
  lock_timeout_ms integer
) returns setof private.ingest_result
language plpgsql security definer set search_path = '' set plan_cache_mode = force_generic_plan set lock_timeout = 0 as $$
declare
  results private.ingest_result[];
begin
  perform set_config('lock_timeout', lock_timeout_ms::text, true);
  results := array(select r from private.store_requests(entries, first_indexes, only_organizations, wait => false) r);
  perform private.charge_tenant_key(used.key_id, used.items)
  from (
    select key_ids[n], sum(results[n].accepted)::integer
    from generate_subscripts(key_ids, 1) n
    where key_ids[n] is not null and results[n].accepted > 0
    group by 1
    order by 1
  ) used (key_id, items);
  return query select * from unnest(results);
exception when lock_not_available then
  return query select 0, 0, '[]'::jsonb, true, false from unnest(first_indexes);
end
$$;
comment on function private.ingest_requests is 'Stores requests that share a commit, and charges their keys. One that would have to wait is put off, with nothing stored.';

create function private.ingest_logs(
  entries private.log_entry[],
  only_organization uuid default null,
  out accepted integer,
  out duplicates integer,
  out rejected jsonb
)
language sql security definer set search_path = '' as $$
  select r.accepted, r.duplicates, (select coalesce(jsonb_agg(e order by e -> 'index'), '[]') from jsonb_array_elements(r.rejected) e)
  from private.store_requests(entries, '{-2147483648}', array[only_organization], wait => true) r
$$;
comment on function private.ingest_logs is 'Stores one batch, for callers in SQL. With only_organization, other organizations'' accounts are unknown.';

revoke all on function private.store_requests, private.ingest_requests, private.ingest_logs from public;
grant execute on function private.ingest_requests, private.ingest_logs to service_role;
