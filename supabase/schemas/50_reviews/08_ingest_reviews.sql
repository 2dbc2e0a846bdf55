-- Definer: it is the only way in, since no API role may write to shops, reviews or their metadata.
create function private.ingest_reviews(
  entries jsonb,
  only_organization uuid default null,
  out inserted integer,
  out updated integer,
  out unchanged integer,
  out rejected jsonb
)
language plpgsql security definer
set search_path = '' set work_mem = '32MB' set jit = off set plan_cache_mode = force_custom_plan as $$
declare
  fetched private.fetched_review[];
begin
  with checked as materialized (
    -- The organization and platform come from the account, never from the entry.
    -- A fetch time ahead of our clock would shut out every later fetch, so it counts as now.
    select
      e.index, a.organization_id, a.platform, e.account_id, e.external_shop_id, e.external_review_id, e.shop_name,
      least(e.fetched_at, now()) as fetched_at, coalesce(e.fetched_at, now()) as stated_at, e.fields,
      case
        when a.id is null then 'UNKNOWN_ACCOUNT'
        when (e.fields ->> 'created_at')::timestamptz > now() + interval '1 day' then 'TOO_FAR_AHEAD'
      end as code
    from jsonb_populate_recordset(null::private.fetched_review, entries) e
    left join public.platform_accounts a
      on a.id = e.account_id and (only_organization is null or a.organization_id = only_organization)
  )
  select
    array(
      -- Of a review that the batch has twice, the later fetch.
      select distinct on (c.organization_id, c.platform, c.external_shop_id, c.external_review_id)
        row(
          c.index, c.organization_id, c.platform, c.account_id, c.external_shop_id, c.external_review_id,
          c.shop_name, c.fetched_at, c.fields
        )::private.fetched_review
      from checked c
      where c.code is null
      order by c.organization_id, c.platform, c.external_shop_id, c.external_review_id, c.stated_at desc, c.index desc
    ),
    coalesce(jsonb_agg(jsonb_build_object('index', c.index, 'code', c.code, 'message', case c.code
      when 'UNKNOWN_ACCOUNT' then format('accountId: there is no account %s. Register it with POST api/accounts.', c.account_id)
      else 'createdAt: more than a day ahead.'
    end) order by c.index), '[]')
  into fetched, rejected
  from checked c
  where c.code is not null;

  perform private.store_shops(fetched);
  updated := private.update_reviews(fetched);
  inserted := private.insert_reviews(fetched);
  unchanged := jsonb_array_length(entries) - inserted - updated - jsonb_array_length(rejected);
end
$$;
comment on function private.ingest_reviews is 'Stores a batch of fetched reviews. With only_organization, other organizations'' accounts are unknown.';

revoke all on function private.ingest_reviews from public;
grant execute on function private.ingest_reviews to service_role;
