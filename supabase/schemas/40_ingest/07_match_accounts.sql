create function private.match_accounts(
  entries private.log_entry[],
  first_indexes integer[],
  only_organizations uuid[],
  out accounts uuid[],
  out organizations uuid[],
  out platforms text[],
  out doubtful integer[],
  out involved uuid[],
  out months date[]
)
-- Planning would cost a small batch more than its work. The one plan finds each account by its key, whatever the table's size.
language plpgsql stable set search_path = '' set plan_cache_mode = force_generic_plan set timezone = 'UTC'
set enable_seqscan = off set enable_nestloop = off set enable_mergejoin = off as $$
declare
  no_login constant text := private.no_login();
  operation_types constant text[] := array(select t.id from public.operation_types t);
  accepted constant tstzrange := private.accepted_times();
  own_keys constant text[] := array(
    select k.organization_id || k.prefix from private.tenant_keys k where k.organization_id = any (only_organizations)
  );
  oldest timestamptz;
  newest timestamptz;
begin
  with wanted as materialized (
    select
      place, (e).index, (e).created_at, sender.organization_id as only_organization, (e).organization_id,
      case when (e).operation_type = any (operation_types) and accepted @> (e).created_at then coalesce((e).account_id, (
        select n.id from public.platform_accounts n
        where (n.organization_id, n.platform, n.external_id)
            = (coalesce((e).organization_id, sender.organization_id), (e).platform, coalesce((e).account, no_login))
          and ((e).organization_id is not null or (e).written_with is null or sender.organization_id || (e).written_with = any (own_keys))
      )) end as account_id
    from (select generate_subscripts(entries, 1), unnest(entries)) entry (place, e)
    cross join lateral (select only_organizations[width_bucket((e).index, first_indexes)]) sender (organization_id)
  )
  select
    array_agg(m.id), array_agg(m.organization_id), array_agg(m.platform),
    array_agg(m.index) filter (where m.id is null), min(m.created_at), max(m.created_at)
  into accounts, organizations, platforms, doubtful, oldest, newest
  from (
    select
      w.index, a.id, a.platform, coalesce(a.organization_id, w.only_organization, w.organization_id) as organization_id,
      case when a.id is not null then w.created_at end as created_at
    from wanted w
    -- One pass over the index for all of them costs under half as much as a search for each.
    left join (
      select a.id, a.organization_id, a.platform from public.platform_accounts a
      where a.id = any (array(select w.account_id from wanted w))
    ) a on a.id = w.account_id and a.organization_id = coalesce(w.only_organization, a.organization_id)
    order by w.place
  ) m;

  involved := array(select distinct o from unnest(organizations) o where o is not null);
  months := case
    when date_trunc('month', oldest) = date_trunc('month', newest) then array[date_trunc('month', oldest)::date]
    else array(select distinct date_trunc('month', e.created_at)::date from unnest(entries) e where e.created_at between oldest and newest)
  end;
end
$$;
comment on function private.match_accounts is 'The account of each entry that is plainly in order, by its place. The indexes of the others are doubtful, and are for reject_logs and resolve_accounts to judge.';

revoke all on function private.match_accounts from public;
