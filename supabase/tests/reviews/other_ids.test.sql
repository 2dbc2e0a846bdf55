begin;
select no_plan();

select tests.create_tenant('acme');
create function tests.made_up(seed text) returns text language sql as $$ select 'v1-' || md5(seed) $$;
create function tests.row(id text, author text, content text, day text, more jsonb default '{}') returns jsonb language sql as $$
  select tests.fetched('acme-account', '', jsonb_build_object('author_name', author, 'content', content, 'created_at', '2024-' || day || 'T00:00Z'))
    || jsonb_build_object('external_review_id', id) || more
$$;
create temporary view stored as select * from public.review_details where organization_id = tests.id('acme');

select tests.collect(tests.row(tests.made_up('a'), 'Ada', 'Syncs fast', '11-20'), tests.row(tests.made_up('b'), 'A Google user', 'Good', '11-20'));
select is(tests.collect(tests.row(tests.made_up('a2'), 'Ada', 'Syncs fast', '11-21')), '{0, 0, 1}', 'a row whose day has shifted is the same review');
select is(tests.collect(tests.row(tests.made_up('a3'), 'Ada', 'Syncs fast', '12-21')), '{1, 0, 0}', 'a month later it is another visit');
select is(tests.collect(tests.row(tests.made_up('b2'), 'A Google user', 'Good', '11-21')), '{1, 0, 0}', 'anyone could have written a short unsigned text');
select is(
  tests.collect(tests.row(tests.made_up('a'), 'Ada', 'Syncs fast', '11-20'), tests.row(tests.made_up('a2'), 'Ada', 'Syncs fast', '11-21')),
  '{1, 0, 1}', 'a stored review stands for one row only'
);

select is(tests.collect(tests.row('real', 'Ada', 'Syncs fast', '12-21')), '{0, 0, 1}', 'a scraper finds what was imported');
select is((select count(*) from stored where external_review_id = 'real'), 1::bigint, 'and gives it the platform''s id');
select is(tests.collect(tests.row(tests.made_up('a3'), 'Ada', 'Syncs fast', '12-21')), '{0, 0, 1}', 'which the file still matches');
select is(tests.collect(tests.row('real-2', 'Ada', 'Syncs fast', '12-21')), '{1, 0, 0}', 'two ids of the platform are two reviews');

select tests.collect(tests.row(tests.made_up('c'), null, 'Warm', '10-01'), tests.row('0', null, 'Cold', '10-02'));
select is(
  tests.collect(tests.row('link', 'Cy', 'Warm, but loud', '10-01', jsonb_build_object(
    'external_shop_id', 'shop-2', 'former_shop_id', 'shop-1', 'former_review_id', tests.made_up('c')
  ))),
  '{0, 1, 0}', 'a row that is now read better is found by its former ids'
);
select results_eq(
  $$select s.external_id, d.content, d.edited_at from stored d join public.shops s on s.id = d.shop_id where external_review_id = 'link'$$,
  $$values ('shop-2', 'Warm, but loud', null::timestamptz)$$, 'moves to its shop, and counts as unedited'
);
select is(tests.collect(tests.row(tests.made_up('d'), null, 'Cold', '10-02', '{"former_review_id": "0"}')), '{0, 0, 1}', 'a former row number holds if the content agrees');
select is(tests.collect(tests.row(tests.made_up('e'), null, 'Dirty', '10-02', '{"former_review_id": "0"}')), '{1, 0, 0}', 'and not otherwise');

select tests.collect(tests.row(tests.made_up('bare'), null, null, '09-01'));
select is(
  tests.collect(tests.row(tests.made_up(author), author, 'By ' || author, '09-01', jsonb_build_object('former_review_id', tests.made_up('bare')))),
  counts::integer[], description
) from (values ('Eve', '{0, 1, 0}', 'a row that was read as empty is filled in'), ('Flo', '{1, 0, 0}', 'by one review only')) cases (author, counts, description);
select is(tests.collect(tests.row(tests.made_up('Eve') || '-2', 'Eve', 'By Eve', '09-01')), '{1, 0, 0}', 'rows that an importer numbered stay apart');

select tests.collect(tests.row(tests.made_up('f'), null, null, '', '{"fields": {"created_at": "2024-02-13T09:10:11Z", "content": "Broken"}}'));
select is(
  tests.collect(tests.row('play', null, null, '', '{"fields": {"created_at": "2024-02-13T09:10:11Z", "content": "Works now"}}')),
  '{0, 1, 0}', 'an edited review is found by its second'
);

select * from finish();
rollback;
