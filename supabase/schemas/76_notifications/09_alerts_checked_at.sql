-- Definer: maintenance's runs are not for tenants, but each must know whether their health is current.
create function private.alerts_checked_at() returns timestamptz
language sql stable security definer set search_path = '' as $$
  select r.answered_at from private.maintenance_runs r
  where r.results ? 'alerts' and not r.results -> 'alerts' ? 'error'
  order by r.id desc
  limit 1
$$;
comment on function private.alerts_checked_at is 'When the alerts, and so each account''s health, were last evaluated.';

revoke all on function private.alerts_checked_at from public;
grant execute on function private.alerts_checked_at to authenticated, service_role;
