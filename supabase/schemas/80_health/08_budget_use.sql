create function private.budget_use()
returns table (resource text, setting text, used_bytes bigint, budget_bytes bigint, percent numeric, level private.finding_level)
language sql stable set search_path = '' as $$
  select u.resource, u.setting, u.bytes, budget.bytes, share.percent,
    case when share.percent >= 90 then 'error' when share.percent >= 75 then 'warning' end::private.finding_level
  from (
    values
      ('Database', 'database_budget_mb', pg_database_size(current_database())),
      ('Storage', 'storage_budget_mb', (select coalesce(sum((o.metadata ->> 'size')::bigint), 0)::bigint from storage.objects o))
  ) u (resource, setting, bytes),
    lateral (select nullif(private.setting(u.setting)::bigint, 0) * 1024 * 1024 as bytes) budget,
    lateral (select trunc(100.0 * u.bytes / budget.bytes, 1) as percent) share
$$;
comment on function private.budget_use is 'Database and Storage use against their budgets: a warning from 75%, an error from 90%.';

revoke all on function private.budget_use from public;
grant execute on function private.budget_use to service_role;
