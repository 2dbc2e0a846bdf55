create type private.fetched_review as (
  index integer,
  organization_id uuid,
  platform text,
  account_id uuid,
  external_shop_id text,
  external_review_id text,
  shop_name text,
  fetched_at timestamptz,
  fields jsonb,
  former_review_id text,
  former_shop_id text,
  -- From private.match_reviews: it is the very row that was imported before, or it was found with its day shifted.
  is_reread boolean,
  keeps_date boolean,
  platform_review_count integer,
  -- Its place among the batch's fetches of the same review, from 1.
  turn integer
);
comment on type private.fetched_review is 'A review as ingest receives it. A column that fields leaves out keeps its stored value.';

create function private.store_shops(fetched private.fetched_review[]) returns void
language plpgsql set search_path = '' as $$
begin
  -- In key order, so that batches which share shops wait for each other and never deadlock.
  -- A conflict locks the row even where nothing is updated.
  insert into public.shops as s (organization_id, platform, external_id, name, name_fetched_at)
  select distinct on (f.organization_id, f.platform, f.external_shop_id)
    f.organization_id, f.platform, f.external_shop_id, f.shop_name,
    case when f.shop_name is not null then f.fetched_at end
  from unnest(fetched) f
  order by f.organization_id, f.platform, f.external_shop_id, f.shop_name is null, f.fetched_at desc, f.index desc
  on conflict on constraint shops_one_per_external_id do update
  set name = excluded.name, name_fetched_at = excluded.name_fetched_at
  where excluded.name_fetched_at >= coalesce(s.name_fetched_at, '-infinity');
end
$$;
comment on function private.store_shops is 'Adds unknown shops, and locks all of the batch''s shops until the transaction ends.';

revoke all on function private.store_shops from public;
