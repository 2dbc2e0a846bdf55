-- No foreign keys: ingest checks each batch with one join instead of a trigger per row, and history
-- outlives the accounts that it describes.
create table public.operation_logs (
  created_at timestamptz not null,
  created_hour timestamptz not null generated always as (date_bin('1 hour', created_at, '2000-01-01Z')) stored,
  created_day date not null generated always as ((created_at at time zone 'UTC')::date) stored,
  status public.operation_status not null,
  id uuid not null,
  organization_id uuid not null,
  account_id uuid not null,
  execution_time_ms integer,
  retry_count integer not null default 0,
  auth_type_detected public.auth_type,
  session_refreshed boolean not null default false,
  platform text not null,
  operation_type text not null,
  proxy_used text,
  error_type text,
  error_code text,
  error_message text,
  resource_id text,
  user_agent text,
  screenshot_path text,
  request_payload jsonb,
  response_summary jsonb,
  empty_fields text[],
  item_count integer,
  tags jsonb,
  will_retry boolean not null default false,
  -- For deduplication, pages of the whole fleet, and the part-hours at the ends of a report.
  primary key (created_at, id, status)
) partition by range (created_at);
comment on table public.operation_logs is 'Append-only history: a partition per UTC month, split into successes and failures.';
comment on column public.operation_logs.created_hour is 'An index key only. Use created_at.';
comment on column public.operation_logs.created_day is 'An index key only. Use created_at.';

-- Coarse times make many keys equal, and a B-tree stores equal keys once: a fraction of the size of
-- an index on created_at, at the cost of sorting one day or hour for a page. They are columns because
-- RLS keeps conditions on expressions away from indexes.
-- For an account's pages and its last 100 logins.
create index operation_logs_account_id_created_day_idx on public.operation_logs (account_id, created_day);
-- For an organization's pages and reports.
create index operation_logs_organization_id_created_hour_idx on public.operation_logs (organization_id, created_hour);

alter table public.operation_logs enable row level security;

create policy "Members and staff read an organization's logs" on public.operation_logs
for select to authenticated
using ((select private.is_staff()) or organization_id = any ((select private.my_organizations())::uuid[]));

-- Select only, for the secret key too: rows enter through private.ingest_logs and leave with their partition.
revoke all on public.operation_logs from anon, authenticated, service_role;
grant select on public.operation_logs to authenticated, service_role;
