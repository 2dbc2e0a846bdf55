create function private.no_login() returns text
language sql immutable set search_path = '' as $$ select '(no login)' $$;
comment on function private.no_login is 'The name of a platform''s account for scrapers that do not log in.';

create function private.named_entries(entries private.log_entry[], only_organization uuid)
returns table (index integer, organization_id uuid, platform text, name text, refusal text)
language plpgsql stable set search_path = '' set plan_cache_mode = force_custom_plan as $$
begin
  return query
  select e.index, o.id, e.platform, coalesce(e.account, (select private.no_login())), case
    when num_nonnulls(e.organization_id, e.written_with, only_organization) = 0 then 'ORGANIZATION_REQUIRED'
    when o.id is null or o.id <> only_organization then 'UNKNOWN_ORGANIZATION'
    when p.id is null then 'UNKNOWN_PLATFORM'
  end
  from unnest(entries) e
  -- Revoked keys too, since a spool can outlive its key. A prefix that two organizations share decides nothing.
  left join (
    select k.prefix, case when count(distinct k.organization_id) = 1 then any_value(k.organization_id) else only_organization end
    from private.tenant_keys k
    where k.prefix = any (array(select distinct w.written_with from unnest(entries) w where w.written_with is not null))
    group by k.prefix
  ) k (prefix, organization_id) on k.prefix = e.written_with
  left join public.organizations o
    on o.id = coalesce(e.organization_id, case when e.written_with is null then only_organization else k.organization_id end)
  left join public.platforms p on p.id = e.platform
  where e.account_id is null;
end
$$;
comment on function private.named_entries is 'For each entry that has no account id: the account that it names, or why it cannot have one.';

revoke all on function private.no_login, private.named_entries from public;
