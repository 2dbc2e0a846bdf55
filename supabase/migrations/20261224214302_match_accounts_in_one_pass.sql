SET local check_function_bodies = off;

CREATE OR REPLACE FUNCTION private.fold_when_due (
  own_work integer
)
  RETURNS void
  LANGUAGE plpgsql
  SET search_path TO ''
  AS $function$
declare
  -- Writing the rollups costs as much as counting 12,000 entries, however few are folded.
  enough constant integer := 25000;
begin
  -- A batch's own work counts twice, so that large batches pay for folds sooner than small ones.
  if (
    select sum(u.work) + own_work >= enough or count(*) >= 500 or min(u.queued_at) < clock_timestamp() - interval '10 seconds'
    from private.unfolded_logs u
    where u.owner = private.whole_fleet()
  ) then
    -- A batch that is too much work to leave to another sender waits for its turn. No other does.
    if private.lock_folding(wait => 2 * own_work >= enough) then
      perform private.fold_rollups(organization_work => 3000);
    end if;
  end if;
end
$function$;

CREATE OR REPLACE FUNCTION private.match_accounts (
  entries            private.log_entry[],
  first_indexes      integer[],
  only_organizations uuid[],
  OUT                accounts uuid[],
  OUT                organizations uuid[],
  OUT                platforms text[],
  OUT                doubtful integer[],
  OUT                involved uuid[],
  OUT                months date[]
)
  RETURNS record
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  SET plan_cache_mode TO 'force_generic_plan'
  SET "TimeZone" TO 'UTC'
  SET enable_seqscan TO 'off'
  SET enable_nestloop TO 'off'
  SET enable_mergejoin TO 'off'
  AS $function$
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
$function$;
