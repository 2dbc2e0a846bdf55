begin;
select plan(12);
select tests.create_tenant('a');
create function pg_temp.next(max_bytes integer default 1000000000) returns jsonb language sql as $$
  select to_jsonb(s) from private.next_shipment(tests.id('table'), max_bytes) s
$$;
create function pg_temp.held() returns boolean language sql as $$
  select private.has_unshipped_logs(date_trunc('month', tests.at() at time zone 'UTC')::date, 'SUCCESS')
$$;

select private.set_shipping_target(null);
select tests.ingest(tests.entry('a-account', tests.at()));
select is_empty('select from private.shipping_outbox', 'nothing is queued while shipping is off');
select ok(not pg_temp.held(), 'and no partition is held back');

select private.set_shipping_target(tests.id('table'));
select ok(pg_temp.held(), 'rows from before shipping began hold their partition back');
delete from private.shipping_gaps where true;

create temporary table sent as select array[
  tests.entry('a-account', tests.at('1 hour')), tests.entry('a-account', tests.at('2 hours'), '{"status": "FAILED"}')
] as entries;
select tests.ingest(variadic entries) from sent;
select tests.ingest(variadic entries) from sent;
select tests.ingest(tests.entry('a-account', tests.at('3 hours')), tests.entry('nobody', tests.at()));
select results_eq(
  'select size from private.shipping_outbox order by id', 'values (2), (1)', 'duplicates and rejected entries are not queued'
);
select ok(pg_temp.held(), 'queued rows hold their partition back');
select ok(not private.has_unshipped_logs('2001-01-01', 'SUCCESS'), 'but no other');

select private.set_shipping_target(tests.id('table'));
select is(regexp_count(pg_temp.next() ->> 'lines', '\n') + 1, 3, 'naming the same table again loses nothing');
select ok(pg_temp.next(1) @> '{"size": 1, "more": true}', 'a shipment ends with the row that fills it');

create temporary table shipment as select pg_temp.next(1) -> 'receipt' as receipt;
select private.acknowledge_shipment(receipt) from shipment, generate_series(1, 2);
select ok(pg_temp.next() @> '{"size": 2, "more": false}', 'a receipt removes its own rows, however often it comes');
select private.acknowledge_shipment(pg_temp.next() -> 'receipt');
select ok(not pg_temp.held(), 'a shipped partition may be dropped');

select private.set_shipping_target(tests.id('another table'));
select ok(pg_temp.held(), 'another table needs everything again');
select throws_ok('select pg_temp.next()', 'PT409', null, 'and a shipper for the old one gets nothing');

select * from finish();
rollback;
