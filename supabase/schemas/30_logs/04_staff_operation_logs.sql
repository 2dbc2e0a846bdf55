create view public.staff_operation_logs with (security_invoker = true) as
select
  l.id, l.created_at, l.organization_id, l.account_id, a.external_id, p.email, l.platform, l.operation_type,
  l.status, l.resource_id, l.error_type, l.error_code, l.error_message, l.execution_time_ms, l.retry_count,
  l.auth_type_detected, l.session_refreshed, l.proxy_used, l.user_agent, l.screenshot_path,
  l.request_payload, l.response_summary, l.tags, l.item_count, l.empty_fields, l.will_retry
from public.operation_logs l
left join public.platform_accounts a on a.id = l.account_id
left join public.profiles p on p.id = a.user_id
where (select private.reads_every_organization());
comment on view public.staff_operation_logs is 'Logs with the email of the account''s person, which the log itself never holds. Empty for all but staff.';

revoke all on public.staff_operation_logs from anon, authenticated, service_role;
grant select on public.staff_operation_logs to authenticated, service_role;
