create type public.recent_login as (status public.operation_status, created_at timestamptz);

create type public.session_summary as (
  auth_type public.auth_type,
  stability_score numeric,
  grade public.session_grade,
  total_login_count bigint,
  success_login_count bigint,
  failed_login_count bigint,
  last_login_at timestamptz,
  last_login_status public.operation_status,
  recent_logins public.recent_login[],
  consecutive_failures bigint,
  needs_refresh boolean
);

create view public.account_sessions with (security_invoker = true) as
select
  a.id, a.organization_id, a.user_id, a.platform, a.external_id, a.is_logged_in, a.last_login_at, a.created_at,
  case when p.account_id is not null then
    row(
      p.auth_type, p.stability_score, p.grade, p.total_login_count, p.success_login_count, p.failed_login_count,
      p.recent_logins[1].created_at, p.recent_logins[1].status,
      array(select row(r.status, r.created_at)::public.recent_login from unnest(p.recent_logins) r),
      p.consecutive_failures, p.needs_refresh
    )::public.session_summary
  end as session,
  case when a.paused_until > now() then 'PAUSED' else coalesce(s.health, 'NEW') end as health,
  s.last_success_at,
  case when a.paused_until > now() then a.paused_until end as paused_until
from public.platform_accounts a
left join public.session_profiles p on p.account_id = a.id
left join private.account_states s on s.account_id = a.id;
comment on view public.account_sessions is 'An account with its health and its session, which is null until it tries to log in.';

revoke all on public.account_sessions from anon, authenticated, service_role;
grant select on public.account_sessions to authenticated, service_role;
