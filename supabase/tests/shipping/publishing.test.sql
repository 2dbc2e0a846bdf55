begin;
select plan(16);
select tests.create_tenant('a');
-- Reads and acknowledges once, and gives the resource ids of our tenant's rows.
create function pg_temp.publish(topic text, max_bytes integer default 1000000000) returns text[] language plpgsql as $$
declare
  next record := public.next_publication(topic, 'id', max_bytes);
begin
  perform public.acknowledge_publication(next.receipt);
  return array(
    select line::jsonb ->> 'resource_id' from string_to_table(next.lines, E'\n') line
    where line::jsonb ->> 'account_id' = tests.id('a-account')::text
  );
end
$$;
create function pg_temp.publish_history(topic text) returns text[] language plpgsql as $$
declare
  published text[] := '{}';
begin
  while (select s.is_copying_history from public.publishing_status() s where s.topic = publish_history.topic) loop
    published := published || pg_temp.publish(topic, 200000);
  end loop;
  return published;
end
$$;
create function pg_temp.entry(name text, after interval) returns private.log_entry language sql as $$
  select tests.entry('a-account', tests.at(after), jsonb_build_object('resource_id', name))
$$;
create function pg_temp.held() returns boolean language sql as $$
  select private.has_unshipped_logs(date_trunc('month', tests.at() at time zone 'UTC')::date, 'SUCCESS')
$$;
select private.set_shipping_target(null), public.set_published_topic(s.topic, null) from (values (1)) one left join public.publishing_status() s on true;

select tests.ingest(pg_temp.entry('second', '2 hours'), pg_temp.entry('first', '1 hour'));
select public.set_published_topic('out', 'id');
select ok(pg_temp.held(), 'rows from before publishing began hold their partition back');
select is(pg_temp.publish_history('out'), '{first,second}', 'and go first, oldest first');
select ok(not pg_temp.held(), 'after which the partition may be dropped');

select private.set_shipping_target(tests.id('table'));
delete from private.shipping_gaps where true;
select tests.ingest(pg_temp.entry('backdated', '1 minute'), pg_temp.entry('third', '3 hours'));
select results_eq('select topic, queued_rows from public.publishing_status()', $$values ('out', 2::bigint)$$, 'new rows wait');
select public.set_published_topic('out', 'id');
select is(cardinality(pg_temp.publish('out', 1)), 1, 'a batch that is too large goes in parts, and naming the topic again loses none');
select is((select queued_rows from public.publishing_status()), 1::bigint, 'the rest of it waits');
select is(cardinality(pg_temp.publish('out')), 1, 'and comes next, however old its time');
select is(pg_temp.publish('out'), '{}', 'nothing comes twice once acknowledged');
select is((public.shipping_status()).queued_rows, 2::bigint, 'ClickHouse still has its own to read');

select tests.ingest(pg_temp.entry('fourth', '4 hours'));
select private.acknowledge_shipment((private.next_shipment(tests.id('table'), 1000000)).receipt);
select is((public.shipping_status()).queued_rows, 0::bigint, 'ClickHouse does not wait for Kafka');
select ok(pg_temp.held(), 'whose rows hold their partition back');
select private.set_shipping_target(null);
select is(pg_temp.publish('out'), '{fourth}', 'and outlast the end of shipping');

select tests.ingest(pg_temp.entry('fifth', '5 hours'));
select public.set_published_topic('out', null);
select tests.ingest(pg_temp.entry('sixth', '6 hours'));
select is_empty('select from private.shipping_outbox', 'turned off, it leaves no backlog and gathers none');
select throws_ok($$select pg_temp.publish('out')$$, 'PT409', null, 'and its publisher is told');

select public.set_published_topic('out', 'id');
select is(cardinality(pg_temp.publish_history('out')), 7, 'turned on again, it starts from all that is stored');
select throws_ok($$select public.set_published_topic('no topic', 'id')$$, '23514', null, 'a name that Kafka cannot have is refused');

select * from finish();
rollback;
