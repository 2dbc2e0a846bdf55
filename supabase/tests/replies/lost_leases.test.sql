begin;
select no_plan();

select tests.create_tenant('acme');
select tests.collect(tests.fetched('acme-account', 'a'));
select public.write_reply((tests.review('a')).id, 'Thanks');
select lease_id, possibly_posted into temporary first from tests.claim('acme-account');
prepare late_report as select private.report_reply_success((select lease_id from first));

select is((select possibly_posted from first), false, 'a first attempt cannot have been posted');
select is(tests.claim('acme-account'), null, 'a reply under a lease is not handed out');
select tests.wait_for('a');
select throws_ok('late_report', 'PT409', null, 'a lease that has ended cannot report, though no one has taken over');
select throws_ok($$select private.renew_reply_lease(tests.lease('a'))$$, 'PT409', null, 'nor be renewed');
select throws_ok($$select private.report_reply_failure(tests.lease('a'))$$, 'PT409', null, 'nor report a failure');
select results_eq($$select possibly_posted, attempt from tests.claim('acme-account')$$, 'values (true, 2)', 'the reply comes back as possibly posted');
select throws_ok('late_report', 'PT409', null, 'and its first worker still cannot report');

select public.withdraw_reply((tests.review('a')).id), tests.wait_for('a');
select results_eq(
  $$select operation_type, possibly_posted from tests.claim('acme-account')$$, $$values ('DELETE_REPLY', true)$$,
  'withdrawn meanwhile, it is still looked for on the platform'
);

select tests.wait_for('a'), tests.claim('acme-account') from generate_series(2, 9);
select results_eq(
  $$select reply_state::text, reply_error_type, (reply).due_at from tests.review('a')$$,
  $$values ('FAILED', 'LEASE_EXPIRED', null::timestamptz)$$, 'a reply that outlasts eight workers is given up'
);

select * from finish();
rollback;
