begin;
select no_plan();

select tests.create_tenant('acme'), tests.create_tenant('rival');
select private.create_log_partitions((tests.at('-400 days') at time zone 'UTC')::date);
update private.log_partitions set state = 'sealed'
where status = 'SUCCESS' and month = date_trunc('month', tests.at('-400 days') at time zone 'UTC');

create temporary table result as
select * from private.ingest_logs(array[
  tests.entry('acme-account', tests.at(), '{"index": 0}'),
  tests.entry('nobody', tests.at(), '{"index": 1}'),
  tests.entry('acme-account', tests.at(), '{"index": 2, "operation_type": "DANCE"}'),
  tests.entry('acme-account', now() + interval '25 hours', '{"index": 3}'),
  tests.entry('acme-account', now() - interval '731 days', '{"index": 4}'),
  tests.entry('acme-account', tests.at('-400 days'), '{"index": 5}'),
  tests.entry('acme-account', tests.at('-400 days'), '{"index": 6, "status": "FAILED"}'),
  tests.entry('rival-account', tests.at(), '{"index": 7}')
], only_organization => tests.id('acme'));

select results_eq(
  $$ select r.index, r.code from result, jsonb_to_recordset(rejected) r (index integer, code text) $$,
  $$ values (1, 'UNKNOWN_ACCOUNT'), (2, 'UNKNOWN_OPERATION_TYPE'), (3, 'TOO_FAR_AHEAD'), (4, 'TOO_OLD'), (5, 'PARTITION_SEALED'), (7, 'UNKNOWN_ACCOUNT') $$,
  'each bad entry has its index and cause'
);
select results_eq('select accepted, duplicates from result', 'values (2, 0)', 'the others are stored, a failure beside sealed successes too');

select * from finish();
rollback;
