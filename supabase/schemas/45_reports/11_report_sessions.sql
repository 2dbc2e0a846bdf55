create function public.report_sessions(organization_id uuid default null, platform text default null)
returns table (
  auth_type public.auth_type, accounts bigint, avg_score numeric, logins bigint, success_rate numeric,
  stable bigint, unstable bigint, critical bigint, needing_refresh bigint
)
language plpgsql stable set search_path = '' set plan_cache_mode = force_custom_plan as $$
#variable_conflict use_variable
declare
  organizations uuid[] := private.visible_organizations(organization_id);
begin
  return query
  select
    p.auth_type, count(*), round(avg(p.stability_score), 2), coalesce(sum(p.total_login_count), 0)::bigint,
    private.success_rate(sum(p.success_login_count), sum(p.total_login_count)),
    count(*) filter (where p.grade = 'STABLE'),
    count(*) filter (where p.grade = 'UNSTABLE'),
    count(*) filter (where p.grade = 'CRITICAL'),
    count(*) filter (where p.needs_refresh)
  from public.session_profiles p
  join public.platform_accounts a on a.id = p.account_id
  where (organizations is null or p.organization_id = any (organizations))
    and (platform is null or a.platform = platform)
  group by rollup (p.auth_type)
  order by p.auth_type nulls first;
end
$$;
comment on function public.report_sessions is 'Sessions as they stand now: first a line for all, with a null auth type, then one for each auth type.';

revoke all on function public.report_sessions from public, anon;
grant execute on function public.report_sessions to authenticated, service_role;
