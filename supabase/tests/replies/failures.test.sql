begin;
select no_plan();

select tests.create_tenant('acme');
select tests.collect(tests.fetched('acme-account', 'a'));
create function tests.write(content text) returns void language sql as $$
  select from public.write_reply((tests.review('a')).id, content)
$$;
-- One more attempt, which fails. Gives the seconds until the next, or null if there is none.
create function tests.fail(error_type text, retry boolean default null, retry_after integer default null) returns numeric
language sql as $$
  select tests.wait_for('a'), tests.claim('acme-account');
  select extract(epoch from (reply).due_at - now()) from private.report_reply_failure(tests.lease('a'), error_type, 'Oops', retry, retry_after)
$$;

select tests.write('One');
select results_eq($$select reply_attempted, reply_success from tests.review('a')$$, 'values (false, null::boolean)', 'nothing is attempted at first');
select ok(tests.fail('RATE_LIMIT') <@ numrange(30, 38), 'a passing error waits about 30 seconds');
select results_eq(
  $$select reply_state::text, reply_attempted, reply_success, reply_error_type, (reply).possibly_posted from tests.review('a')$$,
  $$values ('PENDING', true, false, 'RATE_LIMIT', false)$$, 'and is recorded in the metadata'
);
select tests.write('One');
select is(tests.claim('acme-account'), null, 'no one gets it sooner, even if it is written again');
select ok(tests.fail('CAPTCHA') <@ numrange(60, 76), 'the wait doubles');
select is(tests.fail('RATE_LIMIT', retry_after => 900), 900.0, 'and honours Retry-After');
select isnt(tests.fail('SITE_UPKEEP', retry => true), null, 'a worker can call its own error passing');
select tests.fail('RATE_LIMIT') from generate_series(5, 7);
select is(tests.fail('RATE_LIMIT'), null, 'the eighth attempt is the last');
select is((tests.review('a')).reply_state, 'FAILED', 'and the reply has failed');

select tests.write('One');
select is((tests.review('a')).reply_state, 'PENDING', 'writing it again starts over');
select is(tests.fail('SELECTOR_NOT_FOUND'), null, 'a permanent error stops it at once');
select tests.write('One');
select is(tests.fail('RATE_LIMIT', retry => false), null, 'as does any that the worker calls permanent');

select tests.write('One'), tests.claim('acme-account'), tests.write('Two');
select is((private.report_reply_failure(tests.lease('a'), 'TEXT_REFUSED')).reply_state, 'PENDING', 'an edit is not failed for the version before it');

select tests.fail('TIMEOUT'), tests.fail('RATE_LIMIT'), tests.wait_for('a');
select ok((tests.claim('acme-account')).possibly_posted, 'after a timeout it is possibly posted, whatever fails next');
select results_eq(
  $$select reply_success, reply_error_type, (reply).possibly_posted, (reply).error_message from private.report_reply_success(tests.lease('a'))$$,
  'values (true, null::text, false, null::text)', 'a success clears all of that'
);

select tests.write('Three');
select isnt(tests.fail('BLOCKED'), null, 'a bot wall is tried again');
select is(((tests.review('a')).reply).possibly_posted, false, 'and let nothing through');
select isnt(tests.fail('SERVER_ERROR'), null, 'a server error is tried again');
select ok(((tests.review('a')).reply).possibly_posted, 'and may have come after the reply was saved');
select is(tests.fail('BAD_REQUEST'), null, 'a reply that the platform refuses fails at once');
select tests.write('Four');
select is(tests.fail('NOT_FOUND'), null, 'as does one whose review is gone');

select * from finish();
rollback;
