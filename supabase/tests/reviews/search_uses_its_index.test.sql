begin;
select no_plan();

select tests.create_tenant('acme');
select tests.collect(variadic array(
  select tests.fetched('acme-account', n::text, jsonb_build_object('content', case n when 7 then '빵 寿司 zebra' else '맛 ' || n end))
  from generate_series(1, 1500) n
));
select gin_clean_pending_list('public.reviews_search_idx');
analyze public.reviews;

create function tests.search_uses_index(q text) returns text language plpgsql as $$
declare
  index_scans bigint := pg_stat_get_xact_numscans('public.reviews_search_idx'::regclass);
  hits bigint := (select count(*) from public.list_reviews(q => q));
begin
  return is(
    array[hits, pg_stat_get_xact_numscans('public.reviews_search_idx'::regclass) - index_scans], '{1, 1}',
    format('a member''s search for "%s" finds its review through the index', q)
  );
end $$;

select tests.act_as('acme-member');
select tests.search_uses_index(q) from unnest('{빵, 寿司, zebra}'::text[]) q;

select * from finish();
rollback;
