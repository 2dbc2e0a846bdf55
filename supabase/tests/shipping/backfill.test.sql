begin;
select plan(5);
select tests.create_tenant('a');
create function pg_temp.next() returns jsonb language sql as $$
  select to_jsonb(s) from private.next_shipment(tests.id('table'), 1) s
$$;

-- In a month of their own, and all at one time, so that only the id tells pages apart.
select private.set_shipping_target(null);
select tests.ingest(variadic array(select tests.entry('a-account', tests.at('-700 days')) from generate_series(1, 3)));
select private.set_shipping_target(tests.id('table'));
delete from private.shipping_gaps
where (month, status) <> (date_trunc('month', tests.at('-700 days') at time zone 'UTC')::date, 'SUCCESS');

create temporary table pages (number integer, page jsonb);
insert into pages values (1, pg_temp.next());
select is(pg_temp.next(), page, 'a page comes again until it is acknowledged') from pages;
select private.acknowledge_shipment(page -> 'receipt') from pages where number = 1;
insert into pages values (2, pg_temp.next());
select private.acknowledge_shipment(page -> 'receipt') from pages order by number desc;
insert into pages values (3, pg_temp.next());

select results_eq(
  $$select (page ->> 'size')::integer from pages order by number$$, 'values (1), (1), (1)',
  'a late receipt does not move the backfill back'
);
select is(count(distinct line), 3::bigint, 'the pages hold every row') from pages, string_to_table(page ->> 'lines', E'\n') line;

update private.log_partitions set state = 'archived' where (month, status) in (select month, status from private.shipping_gaps);
select private.acknowledge_shipment((page -> 'receipt') || '{"closed": true}') from pages where number = 3;
select isnt_empty('select from private.shipping_gaps', 'a partition that was dropped meanwhile waits for its archive');

update private.log_partitions set state = 'restored' where (month, status) in (select month, status from private.shipping_gaps);
select private.acknowledge_shipment(pg_temp.next() -> 'receipt');
select is_empty('select from private.shipping_gaps', 'or for a restore');

select * from finish();
rollback;
