-- Definer: it is the only way in, since no API role may write to the log, the profiles or the rollups.
create function private.ingest_logs(
  entries private.log_entry[],
  only_organization uuid default null,
  out accepted integer,
  out duplicates integer,
  out rejected jsonb
)
language plpgsql security definer set search_path = '' set work_mem = '64MB' set jit = off as $$
declare
  oldest timestamptz := now() - make_interval(days => private.setting('archive_retention_days')::integer);
  newest timestamptz := now() + interval '1 day';
  closed_successes tstzmultirange;
  closed_failures tstzmultirange;
  stored private.stored_log[];
begin
  select
    coalesce(range_agg(c.period) filter (where c.status = 'SUCCESS'), '{}'),
    coalesce(range_agg(c.period) filter (where c.status = 'FAILED'), '{}')
  into closed_successes, closed_failures
  from private.hold_log_partitions(array(
    select distinct date_trunc('month', d.day at time zone 'UTC')::date
    from (
      select distinct date_bin('1 day', e.created_at, '2000-01-01Z') from unnest(entries) e
      where e.created_at between oldest and newest
    ) d (day)
  )) c;

  with checked as materialized (
    -- The organization comes from the account, never from the entry.
    select e.*, a.organization_id, a.platform,
      case
        when a.id is null then 'UNKNOWN_ACCOUNT'
        when t.id is null then 'UNKNOWN_OPERATION_TYPE'
        when e.created_at > newest then 'TOO_FAR_AHEAD'
        when e.created_at < oldest then 'TOO_OLD'
        when e.created_at <@ case e.status when 'SUCCESS' then closed_successes else closed_failures end then 'PARTITION_SEALED'
      end as code
    from unnest(entries) e
    left join public.platform_accounts a
      on a.id = e.account_id and (only_organization is null or a.organization_id = only_organization)
    left join public.operation_types t on t.id = e.operation_type
  ),
  inserted as (
    -- In key order, so that batches which share entries wait for each other and never deadlock.
    insert into public.operation_logs (
      created_at, id, status, organization_id, account_id, execution_time_ms, retry_count, auth_type_detected,
      session_refreshed, platform, operation_type, proxy_used, error_type, error_code, error_message,
      resource_id, user_agent, screenshot_path, request_payload, response_summary
    )
    select distinct on (c.created_at, c.id)
      c.created_at, c.id, c.status, c.organization_id, c.account_id, c.execution_time_ms, coalesce(c.retry_count, 0),
      c.auth_type_detected, coalesce(c.session_refreshed, false), c.platform, c.operation_type, c.proxy_used,
      c.error_type, c.error_code, c.error_message, c.resource_id, c.user_agent, c.screenshot_path,
      c.request_payload, c.response_summary
    from checked c
    where c.code is null
    order by c.created_at, c.id, c.index
    on conflict do nothing
    returning row(
      created_at, id, status, organization_id, account_id, execution_time_ms, retry_count, auth_type_detected,
      platform, operation_type, proxy_used, error_type
    )::private.stored_log as log
  )
  select
    array(select i.log from inserted i),
    coalesce(jsonb_agg(jsonb_build_object('index', c.index, 'code', c.code, 'message', case c.code
      when 'UNKNOWN_ACCOUNT' then format('accountId: there is no account %s. Register it with POST api/accounts.', c.account_id)
      when 'UNKNOWN_OPERATION_TYPE' then format('operationType: "%s" is not in the operation_types table.', c.operation_type)
      when 'TOO_FAR_AHEAD' then 'createdAt: more than a day ahead. Check the sender''s clock.'
      when 'TOO_OLD' then 'createdAt: older than the archive keeps.'
      else 'createdAt: this month''s partition is sealed for the archive and takes no more entries.'
    end) order by c.index), '[]')
  into stored, rejected
  from checked c
  where c.code is not null;

  if cardinality(stored) > 0 then
    -- Batches insert side by side, then take turns. All would queue for today's rollup rows anyway,
    -- and one lock cannot be taken in two orders.
    perform pg_advisory_xact_lock(hashtextextended('reviewops.ingest_logs', 0));
    stored := private.drop_status_twins(stored);
    perform private.record_logins(stored);
    perform private.add_to_rollups(stored);
    perform private.queue_for_shipping(stored);
  end if;

  accepted := cardinality(stored);
  duplicates := cardinality(entries) - accepted - jsonb_array_length(rejected);
end
$$;
comment on function private.ingest_logs is 'Stores a batch, with its effect on profiles, accounts and rollups. With only_organization, other organizations'' accounts are unknown.';

revoke all on function private.ingest_logs from public;
grant execute on function private.ingest_logs to service_role;
