create table private.shop_gaps (
  shop_id uuid not null references public.shops on delete cascade,
  id bigint generated always as identity,
  seen_at timestamptz not null,
  missing_count integer not null,
  primary key (shop_id, id)
);
comment on table private.shop_gaps is 'Each change in how many of a shop''s reviews the platform counts and we lack. Alerts learn the usual gap from it.';

alter table private.shop_gaps enable row level security;
grant select on private.shop_gaps to service_role;

create function private.missing_reviews(shop public.shops) returns integer
language sql stable set search_path = '' as $$
  select greatest(shop.platform_review_count - (select count(*) from public.reviews r where r.shop_id = shop.id), 0)::integer
  where shop.platform_review_count is not null
$$;
comment on function private.missing_reviews is 'How many more reviews the platform counts than are stored. Null if no scraper has sent its count.';

revoke all on function private.missing_reviews from public;
grant execute on function private.missing_reviews to authenticated, service_role;

create function private.record_shop_gaps(fetched private.fetched_review[]) returns void
language plpgsql set search_path = '' as $$
declare
  since timestamptz := now() - make_interval(days => private.setting('alert_missing_reviews_days')::integer);
  changed uuid[];
begin
  update public.shops s set platform_review_count = c.platform_review_count, platform_counted_at = c.fetched_at
  from (
    select distinct on (1, 2, 3) f.organization_id, f.platform, f.external_shop_id, f.platform_review_count, f.fetched_at
    from unnest(fetched) f
    where f.platform_review_count is not null
    order by 1, 2, 3, f.fetched_at desc, f.index desc
  ) c
  where (s.organization_id, s.platform, s.external_id) = (c.organization_id, c.platform, c.external_shop_id)
    and c.fetched_at >= coalesce(s.platform_counted_at, '-infinity');

  with gap as materialized (
    select s.id, s.platform_counted_at, private.missing_reviews(s) as missing_count
    from (
      select f.organization_id, f.platform, f.external_shop_id, min(f.fetched_at) as fetched_at from unnest(fetched) f group by 1, 2, 3
    ) b
    join public.shops s on (s.organization_id, s.platform, s.external_id) = (b.organization_id, b.platform, b.external_shop_id)
    -- The count may come with a scrape's first page alone. Beside a later scrape, it would make the gap look too small.
    where b.fetched_at < s.platform_counted_at + interval '10 minutes'
  ),
  added as (
    insert into private.shop_gaps (shop_id, seen_at, missing_count)
    select g.id, g.platform_counted_at, g.missing_count from gap g
    where g.missing_count is distinct from (
      select last.missing_count from private.shop_gaps last where last.shop_id = g.id order by last.id desc limit 1
    )
    returning shop_id
  )
  select array_agg(a.shop_id) into changed from added a;

  -- The last gap from before the window still held at its start.
  delete from private.shop_gaps g
  using (select o.shop_id, max(o.id) as id from private.shop_gaps o where o.shop_id = any (changed) and o.seen_at <= since group by 1) kept
  where g.shop_id = kept.shop_id and g.id < kept.id;
end
$$;
comment on function private.record_shop_gaps is 'Stores the platform''s newest count of each of a batch''s shops, and the gap once its reviews are in.';

revoke all on function private.record_shop_gaps from public;
