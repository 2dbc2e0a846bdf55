begin;
select no_plan();

set local timezone = 'Pacific/Kiritimati';
select ok(private.create_log_partitions('2091-03-31'), 'a month is made');
set local timezone = 'America/Los_Angeles';
select ok(private.create_log_partitions('2091-04-01'), 'and the next, under another time zone');
select ok(not private.create_log_partitions('2091-04-15'), 'making a month again does nothing');

set local timezone = 'UTC';
select results_eq(
  $$ select pg_get_expr(relpartbound, oid) collate "default" from pg_class where relname ~ '^operation_logs_2091_\d\d$' order by relname $$,
  array[
    $$FOR VALUES FROM ('2091-03-01 00:00:00+00') TO ('2091-04-01 00:00:00+00')$$,
    $$FOR VALUES FROM ('2091-04-01 00:00:00+00') TO ('2091-05-01 00:00:00+00')$$
  ],
  'both have UTC bounds'
);
select is((select partdefid from pg_partitioned_table where partrelid = 'public.operation_logs'::regclass), 0::oid, 'there is no default partition');

select tests.create_tenant('acme');
select tests.ingest(tests.entry('acme-account', tests.at('-500 days')), tests.entry('acme-account', tests.at('-500 days'), '{"status": "FAILED"}'));
select set_eq(
  $$ select tableoid::regclass::text as stored_in from public.operation_logs where account_id = tests.id('acme-account') $$,
  $$ select 'partitions.operation_logs_' || to_char(tests.at('-500 days'), 'YYYY_MM') || unnest('{_success, _failed}'::text[]) $$,
  'ingest makes a missing month, with successes and failures apart'
);

select * from finish();
rollback;
