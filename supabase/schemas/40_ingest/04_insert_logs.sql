create function private.without_duplicates(entries private.log_entry[], accounts uuid[]) returns uuid[]
-- A generic plan would lock every month, so that a resend and the archive's drop would wait for each other.
language plpgsql set search_path = '' set plan_cache_mode = force_custom_plan set enable_seqscan = off as $$
declare
  oldest timestamptz;
  newest timestamptz;
begin
  select min(e.created_at), max(e.created_at) into oldest, newest from unnest(entries) e;
  return array(
    select case when not exists (
      select from public.operation_logs l
      where (l.created_at, l.id) = (e.created_at, e.id) and l.created_at between oldest and newest
      offset 0 -- a probe per row
    ) then e.matched_account end
    from unnest(accounts, entries) with ordinality e (matched_account)
    order by e.ordinality
  );
end
$$;
comment on function private.without_duplicates is 'The accounts, with null at the place of each entry that is stored already.';

create function private.insert_logs(entries private.log_entry[], accounts uuid[], organizations uuid[], platforms text[])
returns private.stored_log[]
-- Planning would cost a small batch a tenth of its work.
language plpgsql set search_path = '' set plan_cache_mode = force_generic_plan set enable_seqscan = off as $$
declare
  stored private.stored_log[];
begin
  -- "On conflict" searches the key twice for every row, and most batches hold no duplicate.
  for attempt in 1..100 loop
    begin
      -- In key order, so that batches which share entries wait for each other and never deadlock.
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
        from unnest(accounts, organizations, platforms, entries) e (matched_account, matched_organization, matched_platform)
        where e.matched_account is not null
        order by e.created_at, e.id, e.index
        returning row(
          created_at, id, status, organization_id, account_id, execution_time_ms, retry_count, auth_type_detected,
          platform, operation_type, proxy_used, error_type, empty_fields, item_count, will_retry
        )::private.stored_log as log
      )
      select array(select log from inserted) into stored;
      return stored;
    exception when unique_violation then
      -- The row in the way has been committed by now. Only a further batch with the same entries makes a third try.
      accounts := private.without_duplicates(entries, accounts);
    end;
  end loop;
  raise exception using errcode = 'serialization_failure', message = 'Other transactions keep storing these entries. Try again.';
end
$$;
comment on function private.insert_logs is 'Inserts each checked entry that has an account at its place in the other arrays, and returns the new rows, oldest first.';

revoke all on function private.without_duplicates, private.insert_logs from public;
