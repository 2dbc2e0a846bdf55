create function public.list_shops(
  organization_id uuid default null,
  platform text default null,
  shop_id uuid default null,
  range_from timestamptz default null,
  range_to timestamptz default null,
  before_created_at timestamptz default null,
  before_id uuid default null,
  page_size integer default 100
) returns table (shop public.shops, figures public.shop_figures, missing_count integer)
language plpgsql stable set search_path = '' set plan_cache_mode = force_custom_plan set jit = off as $$
#variable_conflict use_variable
declare
  organizations uuid[] := private.visible_organizations(organization_id);
begin
  return query
  select page.s, coalesce(f.figures, row(0, null, 0, null, null)::public.shop_figures), private.missing_reviews(page.s)
  from (
    select s, s.id, s.created_at from public.shops s
    where (organizations is null or s.organization_id = any (organizations))
      and (platform is null or s.platform = platform)
      and (shop_id is null or s.id = shop_id)
      and (before_id is null or (s.created_at, s.id) < (before_created_at, before_id))
    order by s.created_at desc, s.id desc
    limit page_size
  ) page
  left join private.figures_by_period(page.id, range_from, range_to) f on true
  order by page.created_at desc, page.id desc;
end
$$;
comment on function public.list_shops is 'A page of shops, newest first, with the figures of the reviews written in the range.';

revoke all on function public.list_shops from public, anon;
grant execute on function public.list_shops to authenticated, service_role;
