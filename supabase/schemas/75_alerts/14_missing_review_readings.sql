-- Platforms count reviews that they do not show, such as ratings with no text, so a steady gap is normal.
create function private.missing_review_readings(at timestamptz) returns setof private.alert_reading
language plpgsql stable set search_path = '' as $$
declare
  least_growth integer := private.setting('alert_missing_reviews');
  since timestamptz := at - make_interval(days => private.setting('alert_missing_reviews_days')::integer);
begin
  return query
  with gap as (
    select g.shop_id, g.missing_count, lead(g.seen_at) over (partition by g.shop_id order by g.id) as ended_at
    from private.shop_gaps g
  ),
  grown as materialized (
    select g.shop_id, min(g.missing_count) as usual,
      min(g.missing_count) + greatest(least_growth, min(g.missing_count) / 10) as alarming
    from gap g
    where least_growth > 0 and (g.ended_at is null or g.ended_at > since)
    group by g.shop_id
    having min(g.missing_count) filter (where g.ended_at is null) > min(g.missing_count)
  )
  select 'ReviewsMissing', s.id::text, s.organization_id, true, 'warning',
    format(
      '%s on %s lacks %s of the %s reviews that the platform counts, up from %s. Check whether its scraper stops before the last page.',
      coalesce(s.name, s.external_id), s.platform, missing, s.platform_review_count, g.usual
    ),
    jsonb_build_object(
      'shopId', s.id, 'platform', s.platform, 'value', missing, 'usual', g.usual, 'platformReviewCount', s.platform_review_count
    )
  from grown g
  join public.shops s on s.id = g.shop_id
  cross join private.missing_reviews(s) missing
  where missing >= g.alarming;
end
$$;
comment on function private.missing_review_readings is 'Each shop that lacks more of its platform''s reviews than it lately did.';

revoke all on function private.missing_review_readings from public;
grant execute on function private.missing_review_readings to service_role;
