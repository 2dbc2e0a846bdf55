create function private.login_readings() returns setof private.alert_reading
language sql stable set search_path = '' as $$
  select
    'ConsecutiveLoginFailures', a.id::text, a.organization_id, true, 'warning',
    format('Account %s on %s has failed to log in %s times in a row.', a.external_id, a.platform, p.consecutive_failures),
    jsonb_build_object('accountId', a.id, 'value', p.consecutive_failures, 'lastFailure', (
      select jsonb_build_object(
        'accountId', l.account_id, 'platform', l.platform, 'operationType', l.operation_type, 'proxyUsed', l.proxy_used,
        'authTypeDetected', l.auth_type_detected, 'userAgent', l.user_agent,
        'errorType', l.error_type, 'errorMessage', left(l.error_message, 300)
      )
      from public.operation_logs l
      where l.created_at = p.recent_logins[1].created_at and l.id = p.recent_logins[1].id and l.status = 'FAILED'
    ))
  from public.session_profiles p
  join public.platform_accounts a on a.id = p.account_id
  where p.consecutive_failures >= (select private.setting('alert_failed_logins')::integer)
    and (a.paused_until is null or a.paused_until <= now())
$$;
comment on function private.login_readings is 'Each account whose logins keep failing. Only its own success ends the run.';

revoke all on function private.login_readings from public;
grant execute on function private.login_readings to service_role;
