-- The values are in the order of LOG_COLUMNS in functions/_shared/clickhouse/tables.ts.
create view private.shipping_lines with (security_invoker = true) as
select l.created_at, l.id, l.status, json_build_array(
  l.created_at, l.status, l.id, l.organization_id, l.account_id, l.execution_time_ms, l.retry_count,
  l.auth_type_detected, l.session_refreshed, l.platform, l.operation_type, l.proxy_used, l.error_type, l.error_code,
  l.error_message, l.resource_id, l.user_agent, l.screenshot_path, l.request_payload::text, l.response_summary::text,
  to_jsonb(l.empty_fields)::text, l.item_count, l.tags::text, l.will_retry
)::text as line
from public.operation_logs l;
comment on view private.shipping_lines is 'Each log as a line of ClickHouse''s JSONCompactEachRow, so that the function passes it on unparsed.';

grant select on private.shipping_lines to service_role;

create view private.published_lines with (security_invoker = true) as
select l.created_at, l.id, l.status, to_json(l)::text as line from public.operation_logs l;
comment on view private.published_lines is 'Each log as JSON, with every column, for the Kafka publisher.';

grant select on private.published_lines to service_role;
