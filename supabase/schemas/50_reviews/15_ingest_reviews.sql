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
  unknown private.fetched_review[];
  refused integer[];
begin
  with checked as materialized (
    -- The organization and platform come from the account, never from the entry.
    -- A fetch time ahead of our clock would shut out every later fetch, so it counts as now.
    select
      e.index, a.organization_id, a.platform, e.account_id, e.external_shop_id, e.external_review_id, e.shop_name,
      least(e.fetched_at, now()) as fetched_at, coalesce(e.fetched_at, now()) as stated_at, e.fields,
      e.platform_review_count, e.former_shop_id, e.former_review_id, e.ordinality,
      case
        when a.id is null then 'UNKNOWN_ACCOUNT'
        when (e.fields ->> 'created_at')::timestamptz > now() + interval '1 day' then 'TOO_FAR_AHEAD'
      end as code
    from jsonb_populate_recordset(null::private.fetched_review, entries) with ordinality e
    left join public.platform_accounts a
      on a.id = e.account_id and (only_organization is null or a.organization_id = only_organization)
  )
  select
    array(
      select row(
        c.index, c.organization_id, c.platform, c.account_id, c.external_shop_id, c.external_review_id,
        c.shop_name, c.fetched_at, c.fields, c.former_review_id, c.former_shop_id, false, false, c.platform_review_count,
        row_number() over (
          partition by c.organization_id, c.platform, c.external_shop_id, c.external_review_id order by c.stated_at, c.ordinality
        )
      )::private.fetched_review
      from checked c
      where c.code is null
    ),
    coalesce(jsonb_agg(jsonb_build_object('index', c.index, 'code', c.code, 'message', case c.code
      when 'UNKNOWN_ACCOUNT' then format('accountId: there is no account %s. Register it with POST api/accounts.', c.account_id)
      else 'createdAt: more than a day ahead.'
    end) order by c.index), '[]')
  into fetched, rejected
  from checked c
  where c.code is not null;

  perform private.store_shops(fetched);
  fetched := private.match_reviews(fetched);
  unknown := array(
    select f from unnest(fetched) f
    where not exists (
      select from public.review_metadata m
      where (m.organization_id, m.platform, m.external_shop_id, m.external_review_id)
        = (f.organization_id, f.platform, f.external_shop_id, f.external_review_id)
    )
  );
  select u.updated, u.refused into updated, refused from private.update_reviews(fetched) u;
  inserted := private.insert_reviews(unknown);
  if cardinality(unknown) > inserted then
    refused := refused || (private.update_reviews(array(select f from unnest(unknown) f where f.turn > 1))).refused;
  end if;
  perform private.record_shop_gaps(fetched);

  rejected := rejected || to_jsonb(array(
    select jsonb_build_object('index', index, 'code', 'DIFFERENT_REVIEW', 'message',
      'externalReviewId: another review is stored under this id, and was kept. Send the platform''s own id, not a row number.')
    from unnest(refused) index order by index
  ));
  unchanged := jsonb_array_length(entries) - inserted - updated - jsonb_array_length(rejected);
end
$$;
comment on function private.ingest_reviews is 'Stores a batch of fetched reviews. With only_organization, other organizations'' accounts are unknown.';

revoke all on function private.ingest_reviews from public;
grant execute on function private.ingest_reviews to service_role;
