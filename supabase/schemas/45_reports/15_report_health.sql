create function public.report_health(organization_id uuid default null, platform text default null)
returns table (health public.account_health, accounts bigint)
language plpgsql stable set search_path = '' set plan_cache_mode = force_custom_plan as $$
#variable_conflict use_variable
declare
  organizations uuid[] := private.visible_organizations(organization_id);
begin
  return query
  select h.value, count(a.id)
  from unnest(enum_range(null::public.account_health)) h (value)
  left join public.account_sessions a on a.health = h.value
    and (organizations is null or a.organization_id = any (organizations))
    and (platform is null or a.platform = platform)
  group by h.value
  order by h.value;
end
$$;
comment on function public.report_health is 'How many accounts have each health now, worst first.';

revoke all on function public.report_health from public, anon;
grant execute on function public.report_health to authenticated, service_role;
