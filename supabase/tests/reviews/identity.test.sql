begin;
select no_plan();

select tests.create_tenant('acme'), tests.create_tenant('rival');
insert into public.platform_accounts (id, organization_id, platform, external_id) values
  (tests.id('colleague'), tests.id('acme'), 'platform-a', 'colleague'),
  (tests.id('elsewhere'), tests.id('acme'), 'platform-b', 'elsewhere');

select is(tests.collect(tests.fetched('acme-account', 'a')), '{1, 0, 0}', 'a review with no text or rating is stored');
select is(tests.collect(tests.fetched('acme-account', 'a')), '{0, 0, 1}', 'scraping it again adds nothing');
select is(tests.collect(tests.fetched('colleague', 'a')), '{0, 0, 1}', 'nor through another account of the same tenant and platform');
select is((tests.review('a')).account_id, tests.id('acme-account'), 'it stays with the account that first collected it');

delete from public.platform_accounts where id = tests.id('acme-account');
select tests.collect(tests.fetched('colleague', 'a'));
select is((tests.review('a')).account_id, tests.id('colleague'), 'it outlives that account, and passes to the next');

select is(tests.collect(tests.fetched('colleague', 'a', shop => 'shop-2')), '{1, 0, 0}', 'the same id in another shop is another review');
select is(tests.collect(tests.fetched('elsewhere', 'a')), '{1, 0, 0}', 'so it is on another platform');
select is(tests.collect(tests.fetched('rival-account', 'a')), '{1, 0, 0}', 'and for another tenant');
select bag_eq(
  $$select platform, external_id from public.shops where organization_id = tests.id('acme')$$,
  $$values ('platform-a', 'shop-1'), ('platform-a', 'shop-2'), ('platform-b', 'shop-1')$$,
  'each unknown shop was created, once'
);

select is(
  (select rejected -> 0 ->> 'code' from private.ingest_reviews(jsonb_build_array(tests.fetched('colleague', 'b')), tests.id('rival'))),
  'UNKNOWN_ACCOUNT', 'a sender that is held to one organization cannot name another''s account'
);

select * from finish();
rollback;
