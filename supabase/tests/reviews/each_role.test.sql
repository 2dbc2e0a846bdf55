begin;
select no_plan();

select tests.create_tenant('acme'), tests.create_tenant('rival'), tests.create_staff('support'), tests.create_person('stranger');
select tests.collect(
  tests.fetched('acme-account', 'ours', '{"content": "pgtap bread"}'), tests.fetched('rival-account', 'theirs', '{"content": "pgtap bread"}')
);
select public.write_reply((tests.review(name)).id, 'Thanks') from unnest('{ours, theirs}'::text[]) name;

create function tests.sees(who text, expected text[]) returns setof text language plpgsql as $$
begin
  perform tests.act_as(who);
  return query select bag_eq(
    format('select organization_id from %s where organization_id in (tests.id(''acme''), tests.id(''rival''))', source),
    format('select tests.id(name) from unnest(%L::text[]) name', expected),
    format('%s sees %s in %s', who, expected, source)
  )
  from unnest(array[
    'public.shops', 'public.reviews', 'public.review_metadata', 'public.replies', 'public.review_details',
    $s$public.list_reviews(q => 'pgtap')$s$, '(select (shop).* from public.list_shops(page_size => 100000)) shops'
  ]) source;
end $$;

create function tests.cannot_write(who text) returns setof text language plpgsql as $$
begin
  perform tests.act_as(who);
  return query select throws_ok(format(statement, relation), '42501', null, who || ' cannot ' || format(statement, relation))
  from unnest('{shops, reviews, review_metadata, replies}'::text[]) relation, unnest(array[
    'insert into public.%I default values', 'update public.%I set organization_id = null where false', 'delete from public.%I where false'
  ]) statement;
end $$;

select tests.sees(who, '{acme}') from unnest('{acme-member, acme-admin, acme-owner}'::text[]) who;
select tests.sees('rival-owner', '{rival}');
select tests.sees('stranger', '{}');
select tests.sees(who, '{acme, rival}') from unnest('{support, service_role}'::text[]) who;
select tests.cannot_write(who) from unnest('{acme-owner, support, service_role, anon}'::text[]) who;

select tests.act_as('anon');
select throws_ok('select from public.' || source, '42501', null, 'anon cannot use ' || source) from unnest(array[
  'shops', 'reviews', 'review_metadata', 'replies', 'review_details',
  'list_reviews()', 'list_shops()', 'shop_trend(null)', 'write_reply(null, null)', 'withdraw_reply(null)'
]) source;

select tests.act_as('rival-owner');
select is_empty(
  format('select from private.find_reviews(%s, %s 10)', organization, repeat('null, ', 12)),
  'the search that runs outside RLS gives a stranger nothing for the organization ' || organization
) from unnest(array['null', $$tests.id('acme')$$]) organization;
select is_empty($$select from public.shop_trend((tests.review('ours')).shop_id)$$, 'nor does another organization''s shop have a trend');
select throws_ok($$select public.write_reply((tests.review('ours')).id, 'Hi')$$, 'PT404', null, 'its reviews cannot be answered');
select throws_ok($$select public.withdraw_reply((tests.review('ours')).id)$$, 'PT404', null, 'nor its replies withdrawn');

select tests.act_as('support');
select throws_ok($$select public.write_reply((tests.review('ours')).id, 'Hi')$$, 'PT403', null, 'support reads, and does not reply');

select tests.act_as('acme-member');
select is(((public.write_reply((tests.review('ours')).id, 'Hi')).reply).author_id, tests.id('acme-member'), 'any member replies, in their own name');
select throws_ok('select private.' || call, '42501', null, 'a member cannot call ' || call) from unnest(array[
  $$ingest_reviews('[]')$$, 'claim_replies()', 'renew_reply_lease(null)', 'report_reply_success(null)', 'report_reply_failure(null)'
]) call;

select * from finish();
rollback;
