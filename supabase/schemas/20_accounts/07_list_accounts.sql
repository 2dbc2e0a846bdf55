create function public.list_accounts(
  organization_id uuid default null,
  platform text default null,
  grade public.session_grade default null,
  auth_type public.auth_type default null,
  needs_refresh boolean default null,
  q text default null,
  ids uuid[] default null,
  worst_first boolean default false,
  after_rank numeric default null,
  after_id uuid default null,
  page_size integer default 100,
  health public.account_health default null
) returns table (account public.account_sessions, rank text)
language plpgsql stable set search_path = '' set plan_cache_mode = force_custom_plan as $$
#variable_conflict use_variable
declare
  organizations uuid[] := private.visible_organizations(organization_id);
begin
  return query
  with page as (
    select a.id, ranked.position
    from public.account_sessions a
    left join public.session_profiles p on p.account_id = a.id
    -- Highest first. Worst first means: failing, silent, empty, then needs a refresh,
    -- then the lowest score, then never logged in.
    cross join lateral (
      select case
        when worst_first then coalesce(p.needs_refresh::integer * 1000 + 100 - p.stability_score, -1)
          + 10000 * coalesce(array_position('{EMPTY, SILENT, FAILING}', a.health), 0)
        else extract(epoch from a.created_at)
      end as position
    ) ranked
    where (organizations is null or a.organization_id = any (organizations))
      and (platform is null or a.platform = platform)
      and (health is null or a.health = health)
      and (grade is null or p.grade = grade)
      and (auth_type is null or p.auth_type = auth_type)
      and (needs_refresh is null or coalesce(p.needs_refresh, false) = needs_refresh)
      and (q is null or strpos(lower(a.external_id), lower(q)) > 0 or a.id::text = lower(q))
      and (ids is null or a.id = any (ids))
      and (after_id is null or (ranked.position, a.id) < (after_rank, after_id))
    order by ranked.position desc, a.id desc
    limit page_size
  )
  select s, page.position::text
  from page join public.account_sessions s on s.id = page.id
  order by page.position desc, page.id desc;
end
$$;
comment on function public.list_accounts is 'A page of accounts, newest or worst first. The next page starts after the last rank and id.';

revoke all on function public.list_accounts from public, anon;
grant execute on function public.list_accounts to authenticated, service_role;
