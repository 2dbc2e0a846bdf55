begin;
select no_plan();

select tests.create_tenant('acme');
create function tests.type_after(fields jsonb) returns public.review_type language sql as $$
  select tests.collect(tests.fetched('acme-account', 'a', fields));
  select (tests.review('a')).review_type
$$;

select is(tests.type_after('{}'), 'TYPE_B', 'a review is of a receipt by default');
select is(tests.type_after('{"has_booking_detail": true, "source": "VISIT"}'), 'TYPE_A', 'of a booking when it has a booking detail');
select is(tests.type_after('{"has_booking_detail": true, "source": "PICKUP"}'), 'TYPE_C', 'and of a pickup before all else');

select * from finish();
rollback;
