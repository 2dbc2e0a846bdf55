create function private.resolve_accounts(
  entries private.log_entry[], only_organization uuid, out resolved private.log_entry[], out rejected jsonb
)
language plpgsql set search_path = '' set plan_cache_mode = force_custom_plan as $$
declare
  no_login constant text := private.no_login();
  setting constant text := case when only_organization is null then 'secret_key_account_limit' else 'tenant_key_account_limit' end;
  account_limit constant integer := private.setting(setting);
  wanted record;
begin
  for wanted in
    select n.organization_id, array_agg(n.platform order by n.first_index) as platforms, array_agg(n.name order by n.first_index) as names
    from (
      select e.organization_id, e.platform, e.name, min(e.index) as first_index
      from private.named_entries(entries, only_organization) e group by 1, 2, 3
    ) n
    where not exists (
      select from public.platform_accounts a where (a.organization_id, a.platform, a.external_id) = (n.organization_id, n.platform, n.name)
    )
    group by n.organization_id
    order by n.organization_id
  loop
    -- Batches with new names take turns in each organization, so that its limit holds and they never deadlock.
    perform pg_advisory_xact_lock(hashtextextended('reviewops.resolve_accounts ' || wanted.organization_id, 0));
    insert into public.platform_accounts (organization_id, platform, external_id)
    select wanted.organization_id, n.platform, n.name
    from (
      select w.platform, w.name, count(*) filter (where w.name <> no_login) over (order by w.place) as number
      from unnest(wanted.platforms, wanted.names) with ordinality w (platform, name, place)
      where not exists (
        select from public.platform_accounts a where (a.organization_id, a.platform, a.external_id) = (wanted.organization_id, w.platform, w.name)
      )
    ) n
    where n.name = no_login or n.number <= account_limit - (
      select count(*) from public.platform_accounts a where a.organization_id = wanted.organization_id and a.external_id <> no_login
    )
    on conflict on constraint platform_accounts_one_per_external_id do nothing;
  end loop;

  select
    coalesce(array_agg(
      case when a.id is null then e else jsonb_populate_record(e, jsonb_build_object('account_id', a.id)) end
    ) filter (where coalesce(e.account_id, a.id) is not null), '{}'),
    coalesce(jsonb_agg(jsonb_build_object('index', e.index, 'code', 'TOO_MANY_ACCOUNTS', 'message', format(
      'account: "%s" is new, and this key registers none once the organization has %s. Register it with POST api/accounts, or raise the setting %s.',
      e.account, account_limit, setting
    ))) filter (where coalesce(e.account_id, a.id) is null), '[]')
  into resolved, rejected
  from unnest(entries) e
  left join private.named_entries(entries, only_organization) n on n.index = e.index
  left join public.platform_accounts a
    on (a.organization_id, a.platform, a.external_id) = (n.organization_id, n.platform, n.name);
end
$$;
comment on function private.resolve_accounts is 'Gives an account id to each checked entry that has only names, and registers the new ones up to the key''s limit.';

revoke all on function private.resolve_accounts from public;
