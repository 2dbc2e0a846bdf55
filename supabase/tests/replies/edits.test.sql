begin;
select no_plan();

select tests.create_tenant('acme');
select tests.collect(tests.fetched('acme-account', 'a'));
create function tests.write(content text) returns public.reply_state language sql as $$
  select reply_state from public.write_reply((tests.review('a')).id, content)
$$;
create function tests.withdraw() returns public.reply_state language sql as $$
  select reply_state from public.withdraw_reply((tests.review('a')).id)
$$;
create function tests.succeed() returns public.reply_state language sql as $$
  select reply_state from private.report_reply_success(tests.lease('a'))
$$;
create temporary view next_work as select operation_type, content from tests.claim('acme-account');

select throws_ok($$select tests.write(' ')$$, '23514', null, 'a reply cannot be blank');
select is(tests.write('One'), 'PENDING', 'a new reply is queued');
select is(tests.withdraw(), 'NONE', 'withdrawn before it left, it needs no worker');
select is(tests.claim('acme-account'), null, 'and none gets it');

select tests.write('One'), tests.write('Two');
select results_eq('table next_work', $$values ('ADD_REPLY', 'Two')$$, 'edits before a claim come to one piece of work');
select is(tests.write('Three'), 'POSTING', 'an edit during a lease leaves the lease in place');
select is(tests.claim('acme-account'), null, 'so that no second worker gets the reply');
select is(tests.succeed(), 'PENDING', 'the report queues the edit');
select is((tests.review('a')).owner_reply, 'Two', 'and records what was really posted');

update public.reviews set owner_replied_at = tests.at('1 hour') where id = (tests.review('a')).id;
select results_eq('table next_work', $$values ('UPDATE_REPLY', 'Three')$$, 'the edit goes out as an update');
select is(tests.succeed(), 'POSTED', 'and is the end of it');
select is((tests.review('a')).owner_replied_at, tests.at('1 hour'), 'it keeps the time of the first reply');
select is(tests.write('Three'), 'POSTED', 'writing what the platform already shows is no work');

select tests.write('Four'), tests.claim('acme-account'), tests.withdraw();
select is(tests.succeed(), 'WITHDRAWING', 'a withdrawal during a lease waits for its report too');
select results_eq('table next_work', $$values ('DELETE_REPLY', null)$$, 'and then goes out as a deletion');
select is(tests.succeed(), 'NONE', 'which leaves no reply');

select * from finish();
rollback;
