begin;
select no_plan();

select tests.create_tenant('acme');
create function tests.show(name text, reply text) returns text language sql as $$
  select tests.collect(tests.fetched('acme-account', name, jsonb_build_object('owner_reply', reply)));
  select (tests.review(name)).reply_state::text
$$;
create function tests.write(name text, content text, replaces text default null) returns text language sql as $$
  select reply_state::text from public.write_reply((tests.review(name)).id, content, replaces => replaces)
$$;
create function tests.withdraw(name text, force boolean default false) returns text language sql as $$
  select reply_state::text from public.withdraw_reply((tests.review(name)).id, force)
$$;
create function tests.succeed(name text) returns text language sql as $$
  select reply_state::text from private.report_reply_success(tests.lease(name))
$$;
create temporary view next_work as select operation_type, content from tests.claim('acme-account');

select tests.show('a', null), tests.write('a', 'Ours');
select is(tests.show('a', 'By hand'), 'CONFLICT', 'a queued reply stops when the owner answers on the platform');
select is((tests.review('a')).reply_conflict, 'OWNER_REPLIED', 'and says why');
select is(tests.claim('acme-account'), null, 'no worker gets it');
select is(tests.withdraw('a'), 'POSTED', 'withdrawn, it leaves the owner''s');
select is(tests.withdraw('a'), 'POSTED', 'even after a double click');
select is(tests.claim('acme-account'), null, 'with nothing to do');
select is(tests.withdraw('a', force => true), 'WITHDRAWING', 'unless the member insists');
select is(tests.show('a', 'Rewritten by hand'), 'POSTED', 'and that was about the earlier text only');

select tests.show('b', null), tests.write('b', 'Ours'), tests.show('b', 'By hand');
select is(tests.write('b', 'Ours'), 'PENDING', 'writing it again settles a conflict in its favour');
select is(tests.show('b', 'By hand, again'), 'CONFLICT', 'against that text alone');
select is(tests.write('b', 'Ours', replaces => 'By hand'), 'CONFLICT', 'nor does a writer replace what they have not seen');
select tests.write('b', 'Ours');
select results_eq('table next_work', $$values ('UPDATE_REPLY', 'Ours')$$, 'it goes out as an update');
select tests.succeed('b');
select bag_eq(
  $$select previous from public.review_history where review_id = (tests.review('b')).id$$,
  array['By hand', 'By hand, again'], 'and what the owner wrote is kept'
);

select tests.show('c', 'By hand'), tests.write('c', 'Ours');
select is(tests.withdraw('c'), 'POSTED', 'an edit of the owner''s reply is cancelled without deleting theirs');

select tests.show('d', null), tests.write('d', 'Thank you, Ada!'), tests.claim('acme-account'), tests.write('d', 'Second');
select private.report_reply_failure(tests.lease('d'), 'TIMEOUT');
select is(tests.show('d', E'Thank you,\nAda!'), 'PENDING', 'our own earlier attempt, as the platform prints it, is no conflict');
select tests.wait_for('d'), tests.claim('acme-account');
select is(tests.show('d', 'By hand'), 'POSTING', 'a lease is left to its worker');
select tests.write('d', 'Third');
select is((private.report_reply_failure(tests.lease('d'), 'RATE_LIMIT')).reply_state, 'CONFLICT', 'and the conflict comes with its report');
select is(tests.withdraw('d'), 'POSTED', 'withdrawn, nothing is deleted though an attempt may have arrived');
select is(tests.show('d', 'Second'), 'WITHDRAWING', 'until a fetch shows that it did');
select tests.claim('acme-account'), tests.succeed('d');

select tests.show('e', 'By hand');
select is(tests.withdraw('e'), 'WITHDRAWING', 'where no reply was ever written here, a withdrawal means the owner''s');

select public.add_platform('platform-a', reply_max_length => 5);
select throws_ok($$select tests.write('c', '감사합니다!')$$, 'PT400', 'content: platform-a takes replies of up to 5 characters, and this has 6.', 'a reply over the limit is refused');
select is(tests.write('c', '감사합니😀'), 'PENDING', 'which counts characters');
select public.add_platform('platform-a', reply_max_length => 0);
select is((tests.review('c')).reply_max_length, null, 'and can be lifted');

select * from finish();
rollback;
