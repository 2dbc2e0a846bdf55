begin;
select no_plan();

select tests.create_tenant('acme');
select tests.collect(variadic array(
  select tests.fetched('acme-account', created_at, jsonb_build_object(
    'created_at', created_at, 'rating', rating, 'owner_reply', reply, 'owner_replied_at', replied_at
  ))
  from (values
    ('2026-01-05T00:00Z', 1, 'Sorry', '2026-01-05T01:00Z'),
    ('2026-01-06T00:00Z', 4, 'Thanks', '2026-01-06T03:00Z'),
    ('2026-01-07T00:00Z', null, 'Thanks', null),
    ('2026-01-31T20:00Z', 5, null, null),
    ('2026-03-01T12:00Z', 2, 'Same day', '2026-03-01T00:00Z')
  ) sample (created_at, rating, reply, replied_at)
));
select tests.act_as('acme-member');
select (shop).id as shop into temporary mine from public.list_shops();

select results_eq(
  'select starts_on::text, figures::text from public.shop_trend((table mine))',
  $$values ('2026-01-01', '(4,3.33,3,75.00,7200)'), ('2026-03-01', '(1,2.00,1,100.00,0)')$$,
  'a missing rating or reply time is left out, and no reply comes before its review'
);
select results_eq(
  $$select starts_on::text from public.shop_trend((table mine), 'month', 'Asia/Seoul')$$,
  $$values ('2026-01-01'), ('2026-02-01'), ('2026-03-01')$$,
  'periods follow the time zone'
);
select is(
  (select figures::text from public.list_shops(range_from => '2026-01-06Z', range_to => '2026-01-07Z')),
  '(1,4.00,1,100.00,10800)', 'a range includes its start and not its end'
);
select is((select figures::text from public.list_shops(range_from => '2026-06-01Z')), '(0,,0,,)', 'a shop with no reviews in it is still listed');

select * from finish();
rollback;
