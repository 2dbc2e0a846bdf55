create type private.log_entry as (
  index integer,
  id uuid,
  created_at timestamptz,
  account_id uuid,
  operation_type text,
  status public.operation_status,
  execution_time_ms integer,
  retry_count integer,
  auth_type_detected public.auth_type,
  session_refreshed boolean,
  proxy_used text,
  error_type text,
  error_code text,
  error_message text,
  resource_id text,
  user_agent text,
  screenshot_path text,
  request_payload jsonb,
  response_summary jsonb,
  account text,
  empty_fields text[],
  item_count integer,
  organization_id uuid,
  platform text,
  tags jsonb,
  will_retry boolean,
  written_with text
);
comment on type private.log_entry is 'An entry as ingest receives it, with its place in the batch. The fields are in the order of _shared/contract/entry-fields.ts.';

create type private.stored_log as (
  created_at timestamptz,
  id uuid,
  status public.operation_status,
  organization_id uuid,
  account_id uuid,
  execution_time_ms integer,
  retry_count integer,
  auth_type_detected public.auth_type,
  platform text,
  operation_type text,
  proxy_used text,
  error_type text,
  empty_fields text[],
  item_count integer,
  will_retry boolean
);
comment on type private.stored_log is 'What profiles and rollups need of a row that was really inserted.';
