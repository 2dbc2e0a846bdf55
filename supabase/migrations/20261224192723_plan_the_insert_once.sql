SET local check_function_bodies = off;

CREATE OR REPLACE FUNCTION private.insert_logs (
  entries       private.log_entry[],
  accounts      uuid[],
  organizations uuid[],
  platforms     text[]
)
  RETURNS private.stored_log[]
  LANGUAGE plpgsql
  SET search_path TO ''
  SET plan_cache_mode TO 'force_generic_plan'
  SET enable_seqscan TO 'off'
  AS $function$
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
      accounts := array(
        select case when not exists (
          select from public.operation_logs l where (l.created_at, l.id) = (e.created_at, e.id)
          offset 0 -- a probe per row
        ) then e.matched_account end
        from unnest(accounts, entries) with ordinality e (matched_account)
        order by e.ordinality
      );
    end;
  end loop;
  raise exception using errcode = 'serialization_failure', message = 'Other transactions keep storing these entries. Try again.';
end
$function$;
