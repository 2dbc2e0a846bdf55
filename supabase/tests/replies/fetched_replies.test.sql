begin;
select no_plan();

select tests.create_tenant('acme');
create function tests.state_after_fetch(name text, reply text, fetched_at timestamptz default null) returns public.reply_state
language sql as $$
  select tests.collect(tests.fetched('acme-account', name, jsonb_build_object('owner_reply', reply), fetched_at));
  select (tests.review(name)).reply_state
$$;

select is(tests.state_after_fetch('a', 'By hand'), 'POSTED', 'a reply made on the platform counts');
select is(tests.state_after_fetch('a', null), 'NONE', 'until it is deleted there');

select public.write_reply((tests.review('a')).id, 'Thanks');
select is(tests.state_after_fetch('a', 'Thanks'), 'PENDING', 'a fetch does not take work off the queue');
select is(tests.claim('acme-account'), null, 'but the claim sees that the platform has it, and posts nothing');
select is((tests.review('a')).reply_state, 'POSTED', 'so it is answered once');

select tests.state_after_fetch('b', null, tests.at()), public.write_reply((tests.review('b')).id, 'Thanks');
select tests.claim('acme-account'), private.report_reply_success(tests.lease('b'));
select is(tests.state_after_fetch('b', null, tests.at('1 hour')), 'POSTED', 'a fetch from before our reply does not undo it');

select tests.state_after_fetch('c', null), public.write_reply((tests.review('c')).id, 'Thanks');
select tests.claim('acme-account'), private.report_reply_failure(tests.lease('c'), 'TEXT_REFUSED');
select is(tests.state_after_fetch('c', null), 'FAILED', 'a failure stays in sight through later fetches');
select is(tests.state_after_fetch('c', 'By hand'), 'POSTED', 'until the owner answers on the platform');

select * from finish();
rollback;
