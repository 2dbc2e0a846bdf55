create view public.account_usuals with (security_invoker = true) as
select
  s.account_id, a.organization_id, s.operation_type,
  round(100 * u.failure_share::numeric, 2) as failure_rate,
  round(u.duration_ms::numeric) as duration_ms,
  round(u.items::numeric, 1) as items_per_run,
  round(100 * u.empty_share::numeric, 2) as empty_rate,
  (u.cadence).pattern as cadence,
  extract(epoch from (u.cadence).period)::integer as period_seconds,
  s.last_at as last_entry_at,
  s.due_at
from private.operation_states s
join public.platform_accounts a on a.id = s.account_id
left join private.usuals u on u.account_id = s.account_id and u.operation_type = s.operation_type;
comment on view public.account_usuals is 'What is usual for each operation of an account. A figure is null while there is too little history.';

revoke all on public.account_usuals from anon, authenticated, service_role;
grant select on public.account_usuals to authenticated, service_role;
