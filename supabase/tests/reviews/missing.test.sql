begin;
select no_plan();

select tests.create_tenant('acme');
-- Fetches the shop's reviews 1 to `last`, and gives how many are missing.
create function tests.scrape(last integer, counted integer, ago interval) returns integer language sql as $$
  select tests.collect(variadic array(
    select tests.fetched('acme-account', n::text, '{}', now() - ago) || jsonb_build_object('platform_review_count', counted)
    from generate_series(1, last) n
  ));
  select missing_count from public.list_shops(tests.id('acme'), range_from => now() + interval '1 year')
$$;
create function tests.alert(later interval default '0') returns text language sql as $$
  select summary from private.missing_review_readings(now() + later) where organization_id = tests.id('acme')
$$;

select is(tests.scrape(5, null, '7 days'), null, 'with no count, nothing is known');
select is(tests.scrape(10, 43, '6 days'), 33, 'the gap is over all reviews, whatever the range');
select is(tests.scrape(31, null, '6 days -1 minute'), 12, 'later pages need not carry the count');
select is(tests.alert(), null, 'a first gap is the usual one');
select tests.scrape(40, null, '5 days'), tests.scrape(40, 52, '5 days');
select is(tests.alert(), null, 'a steady gap opens nothing, though the count comes last');
select tests.scrape(40, 54, '4 days');
select is(tests.alert(), null, 'nor does a count that is slightly ahead');
select is(tests.scrape(40, 60, '3 days'), 20, 'a scraper falls behind');
select alike(tests.alert(), 'shop-1 on platform-a lacks 20 of the 60 reviews that the platform counts, up from 12.%', 'and that is an alert');
select is(tests.scrape(40, 41, '10 days'), 20, 'an older count changes nothing');
select is(tests.alert('5 days'), null, 'a gap that holds for a week is the usual one');
select is(tests.scrape(60, 58, '2 days'), 0, 'reviews that the platform has removed are no negative gap');
select is(tests.alert(), null, 'and catching up ends the alert');

select * from finish();
rollback;
