begin;
select no_plan();

select tests.create_tenant('acme');
create function tests.see(fields jsonb, later interval) returns integer[] language sql as $$
  select tests.collect(tests.fetched('acme-account', 'a', fields, tests.at(later)))
$$;

select tests.see('{"content": "Good", "rating": 4.333, "author_name": "Ann"}', '1 hour');
select is(tests.see('{"rating": 4.333}', '1 hour'), '{0, 0, 1}', 'a rating that was rounded when stored is no edit');
select is(tests.see('{"content": "Better"}', '3 hours'), '{0, 1, 0}', 'an edit is an update');
select is(tests.see('{"content": "Good"}', '2 hours'), '{0, 0, 1}', 'an older fetch changes nothing');
select is(tests.see('{"content": "Better"}', '5 hours'), '{0, 0, 1}', 'nor does a newer one that finds the same');
select is(tests.see('{"content": "Brief"}', '4 hours'), '{0, 0, 1}', 'yet it makes a fetch from in between stale');
select results_eq(
  $$select content, author_name, fetched_at from tests.review('a')$$, $$values ('Better', 'Ann', tests.at('5 hours'))$$,
  'a field that a fetch leaves out keeps its value'
);
select tests.see('{"content": null}', '6 hours');
select is((tests.review('a')).content, null, 'and null clears it');

select tests.see('{"content": "From a fast clock"}', '1 year');
select is(tests.collect(tests.fetched('acme-account', 'a', '{"content": "Now"}')), '{0, 1, 0}', 'a fetch from the future does not shut out later ones');

select is(
  tests.collect(
    tests.fetched('acme-account', 'b', '{"content": "Newer"}', tests.at('2 hours')),
    tests.fetched('acme-account', 'b', '{"content": "Older"}', tests.at('1 hour'))
  ),
  '{1, 0, 1}', 'a review that a batch has twice is stored once'
);
select is((tests.review('b')).content, 'Newer', 'from its later fetch');

select tests.collect(tests.fetched('acme-account', 'c', '{}', tests.at('2 hours')) || '{"shop_name": "New name"}');
select tests.collect(tests.fetched('acme-account', 'd', '{}', tests.at('1 hour')) || '{"shop_name": "Old name"}');
select tests.collect(tests.fetched('acme-account', 'e'));
select is((tests.review('e')).shop_name, 'New name', 'a shop keeps the newest name that was seen');

select * from finish();
rollback;
