create function private.insert_logs(entries private.log_entry[], accounts uuid[], organizations uuid[], platforms text[])
returns private.stored_log[]
language plpgsql set search_path = '' as $$
declare
  -- In key order, so that batches which share entries wait for each other and never deadlock.
  statement constant text := $insert$
    with inserted as (
      insert into public.operation_logs (
        created_at, id, status, organization_id, account_id, execution_time_ms, retry_count, auth_type_detected,
        session_refreshed, platform, operation_type, proxy_used, error_type, error_code, error_message,
        resource_id, user_agent, screenshot_path, request_payload, response_summary, tags, item_count, empty_fields,
        will_retry
      )
      select distinct on (e.created_at, e.id)
        e.created_at, e.id, e.status, e.matched_organization, e.matched_account, e.execution_time_ms, coalesce(e.retry_count, 0),
        e.auth_type_detected, coalesce(e.session_refreshed, false), e.matched_platform, e.operation_type, e.proxy_used,
        e.error_type, e.error_code, e.error_message, e.resource_id, e.user_agent, e.screenshot_path,
        e.request_payload, e.response_summary, e.tags, e.item_count, e.empty_fields, coalesce(e.will_retry, false)
      from unnest($2, $3, $4, $1) e (matched_account, matched_organization, matched_platform)
      where e.matched_account is not null
      order by e.created_at, e.id, e.index
      %s
      returning row(
        created_at, id, status, organization_id, account_id, execution_time_ms, retry_count, auth_type_detected,
        platform, operation_type, proxy_used, error_type, empty_fields, item_count, will_retry
      )::private.stored_log as log
    )
    select array(select log from inserted)
  $insert$;
  stored private.stored_log[];
begin
  -- "On conflict" searches the key twice for every row, and most batches hold no duplicate.
  begin
    execute format(statement, '') into stored using entries, accounts, organizations, platforms;
  exception when unique_violation then
    execute format(statement, 'on conflict do nothing') into stored using entries, accounts, organizations, platforms;
  end;
  return stored;
end
$$;
comment on function private.insert_logs is 'Inserts each checked entry that has an account at its place in the other arrays, and returns the new rows, oldest first.';

revoke all on function private.insert_logs from public;
