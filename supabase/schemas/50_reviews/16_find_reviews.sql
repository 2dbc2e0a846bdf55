-- Definer: under RLS, Postgres keeps an operator that is not leakproof out of index conditions, so a member's
-- search would read every row. This checks the caller itself, and returns only ids, which are then read under RLS.
-- Planned anew for each call, so that the conditions of absent filters fold away.
create function private.find_reviews(
  organization_id uuid, platform text, account_id uuid, shop_id uuid, min_rating numeric, max_rating numeric,
  review_type public.review_type, reply_state public.reply_state, q text,
  range_from timestamptz, range_to timestamptz, before_created_at timestamptz, before_id uuid, page_size integer,
  edited_since_reply boolean default null
) returns table (id uuid, created_at timestamptz)
language plpgsql stable security definer
set search_path = '' set plan_cache_mode = force_custom_plan set jit = off as $$
#variable_conflict use_variable
declare
  -- Each word, or phrase in double quotes, must appear somewhere.
  terms text[] := array(
    select coalesce(term[1], term[2]) from regexp_matches(private.search_text(q), '"([^"]+)"|([^\s"]+)', 'g') term
  );
  patterns text[] := array(select '%' || regexp_replace(term, '[\\%_]', '\\\&', 'g') || '%' from unnest(terms) term);
  grams bigint[] := private.search_grams(array_to_string(terms, ' '));
begin
  if current_setting('role') = 'authenticated'
    and not (private.is_staff() or coalesce(organization_id = any (private.my_organizations()), false))
  then
    return;
  end if;

  return query
  select r.id, r.created_at
  from public.reviews r
  left join public.review_metadata m on m.review_id = r.id
  where (organization_id is null or r.organization_id = organization_id)
    and (platform is null or m.platform = platform)
    and (account_id is null or r.account_id = account_id)
    and (shop_id is null or r.shop_id = shop_id)
    and (min_rating is null or r.rating >= min_rating)
    and (max_rating is null or r.rating <= max_rating)
    and (review_type is null or m.review_type = review_type)
    and (reply_state is null or m.reply_state = reply_state)
    and (edited_since_reply is null or (m.edited_since_reply and m.reply_state <> 'NONE') = edited_since_reply)
    and (range_from is null or r.created_at >= range_from)
    and (range_to is null or r.created_at < range_to)
    and (before_id is null or (r.created_at, r.id) < (before_created_at, before_id))
    and (terms = '{}' or r.search_text like all (patterns))
    and (grams = '{}' or private.search_grams(r.search_text) @> grams)
  order by r.created_at desc, r.id desc
  limit page_size;
end
$$;
comment on function private.find_reviews is 'The ids of a page of one organization''s reviews; of everyone''s, for staff and the secret key, if none is given.';

revoke all on function private.find_reviews from public;
grant execute on function private.find_reviews to authenticated, service_role;
