begin;
select no_plan();

select tests.create_tenant('acme');
insert into public.platform_accounts (id, organization_id, platform, external_id) values
  (tests.id('colleague'), tests.id('acme'), 'platform-a', 'colleague'),
  (tests.id('elsewhere'), tests.id('acme'), 'platform-b', 'elsewhere');
select tests.collect(tests.fetched('acme-account', 'a'), tests.fetched('acme-account', 'b'));
select public.write_reply((tests.review(name)).id, 'Thanks') from unnest('{a, b}'::text[]) name;

select tests.log_in('acme-account', 'FFFFF');
select is(tests.claim('acme-account'), null, 'replies wait while their account''s session needs a refresh');
select results_eq($$select (reply).waiting_for_session, (reply).attempts from tests.review('a')$$, 'values (true, 0)', 'they say so, and use up no attempts');

select throws_ok($$select public.write_reply((tests.review('b')).id, 'Thanks', tests.id('elsewhere'))$$, 'PT400', null, 'an account of another platform cannot stand in');
select public.write_reply((tests.review('b')).id, 'Thanks', tests.id('colleague'));
select is_empty($$select from private.claim_replies(organization_id => tests.id('acme'), platform => 'platform-b')$$, 'a worker gets only the platform that it asks for');
select is((tests.claim('colleague')).review_id, (tests.review('b')).id, 'one of the same platform can stand in');

select tests.log_in('acme-account', 'S', tests.at('1 hour'));
select is((tests.claim('acme-account')).review_id, (tests.review('a')).id, 'a successful login lets the rest go');

select * from finish();
rollback;
