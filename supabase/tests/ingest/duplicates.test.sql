begin;
select no_plan();

select tests.create_tenant('acme');
create function tests.login(name text, status text default 'SUCCESS') returns private.log_entry language sql as $$
  select tests.entry('acme-account', tests.at(), jsonb_build_object('id', tests.id(name), 'operation_type', 'CHECK_LOGIN', 'status', status))
$$;

select is(tests.ingest(tests.login('one')) - 'rejected', '{"accepted": 1, "duplicates": 0}', 'a new entry is accepted');
select is(tests.ingest(tests.login('one'), tests.login('two')) - 'rejected', '{"accepted": 1, "duplicates": 1}', 'beside a stored one too');
select is(tests.ingest(tests.login('three'), tests.login('three')) - 'rejected', '{"accepted": 1, "duplicates": 1}', 'twice in a batch counts once');
select is(tests.ingest(tests.login('one', 'FAILED'), tests.login('four')) - 'rejected', '{"accepted": 1, "duplicates": 1}', 'a resend with the other status is a duplicate');

select results_eq(
  $$ select count(*), count(*) filter (where status = 'FAILED') from public.operation_logs where account_id = tests.id('acme-account') $$,
  'values (4::bigint, 0::bigint)', 'each is stored once, as it first came'
);
select is((select total_login_count from public.session_profiles where account_id = tests.id('acme-account')), 4::bigint, 'and counted once');

select * from finish();
rollback;
