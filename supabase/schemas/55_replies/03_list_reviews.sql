create function public.list_reviews(
  organization_id uuid default null,
  platform text default null,
  account_id uuid default null,
  shop_id uuid default null,
  min_rating numeric default null,
  max_rating numeric default null,
  review_type public.review_type default null,
  reply_state public.reply_state default null,
  q text default null,
  range_from timestamptz default null,
  range_to timestamptz default null,
  before_created_at timestamptz default null,
  before_id uuid default null,
  page_size integer default 100,
  edited_since_reply boolean default null
) returns setof public.review_details
language plpgsql stable set search_path = '' set plan_cache_mode = force_custom_plan set jit = off as $$
#variable_conflict use_variable
declare
  -- An index gives one organization's rows in order, not those of several, so each is asked in turn.
  page uuid[] := array(
    select found.id
    from unnest(coalesce(private.visible_organizations(organization_id), '{null}')) organization,
      private.find_reviews(
        organization, platform, account_id, shop_id, min_rating, max_rating, review_type, reply_state, q,
        range_from, range_to, before_created_at, before_id, page_size, edited_since_reply
      ) found
    order by found.created_at desc, found.id desc
    limit page_size
  );
begin
  return query
  select d.* from public.review_details d where d.id = any (page) order by d.created_at desc, d.id desc;
end
$$;
comment on function public.list_reviews is 'A page of reviews, newest first. The next page starts before the last time and id.';

revoke all on function public.list_reviews from public, anon;
grant execute on function public.list_reviews to authenticated, service_role;
