begin;
select no_plan();

select tests.create_tenant('acme'), tests.create_tenant('rival');

select tests.act_as('acme-admin');
select is(
  (public.register_account(tests.id('acme'), 'platform-b', 'shop')).id,
  (public.register_account(tests.id('acme'), 'platform-b', 'shop')).id,
  'registering twice gives one account'
);
select is((select user_id from public.platform_accounts where external_id = 'shop'), tests.id('acme-admin'), 'it is the caller''s');
select throws_ok($$ select public.register_account(tests.id('acme'), 'nowhere', 'shop') $$, 'PT400', null, 'an unknown platform is named');
select throws_ok($$ select public.register_account(tests.id('rival'), 'platform-b', 'shop') $$, 'PT404', null, 'another organization does not seem to exist');
select throws_ok($$ select public.register_account(tests.id('acme'), 'platform-b', 'other', tests.id('rival-owner')) $$, '42501', null, 'an account cannot be pinned on an outsider');

select tests.act_as('acme-member');
select throws_ok($$ select public.register_account(tests.id('acme'), 'platform-c', 'shop') $$, '42501', null, 'a plain member adds none');

select tests.act_as('rival-owner');
select lives_ok($$ select public.register_account(tests.id('rival'), 'platform-b', 'shop') $$, 'two organizations can have the same external id');

select * from finish();
rollback;
