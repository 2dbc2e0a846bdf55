begin;
select plan(26);
select tests.create_tenant('a'), tests.create_tenant('b'), tests.create_staff('support');

update private.settings set value = 'true' where name = 'staff_requires_mfa';
select private.set_shipping_target(tests.id('table'));
update private.settings set value = 'false' where name = 'clickhouse_serves_reads';
select is_empty('select from private.clickhouse_scope()', 'there is no scope until reads are turned on');
update private.settings set value = 'true' where name = 'clickhouse_serves_reads';

select tests.act_as('a-member');
select is(organizations, array[tests.id('a')], 'a member reads their organization') from private.clickhouse_scope();
select is(organizations, '{}', 'not another') from private.clickhouse_scope(tests.id('b'));
select is(organizations, '{}', 'nor another''s account') from private.clickhouse_scope(account_id => tests.id('b-account'));
select is(organizations, '{}', 'nor an unknown one') from private.clickhouse_scope(account_id => tests.id('gone'));

select tests.act_as('support', 'aal1');
select is(organizations, '{}', 'staff with no second factor read nothing') from private.clickhouse_scope();
select tests.act_as('support');
select is(organizations, null, 'staff read all') from private.clickhouse_scope();
select is(organizations, array[tests.id('b')], 'and an account narrows their search')
from private.clickhouse_scope(account_id => tests.id('b-account'));

select throws_ok(statement, '42501', null, 'no person may: ' || statement)
from unnest(array[
  'select from private.shipping', 'select from private.shipping_outbox', 'select from private.shipping_gaps',
  'select from private.shipping_lines', 'select public.shipping_status()', 'select private.set_shipping_target(null)',
  'select private.next_shipment(null, 1)', $$select private.acknowledge_shipment('{}')$$,
  'select public.record_loaded_archive(1, 1, true)', 'select from private.published_lines', 'select public.publishing_status()',
  $$select public.set_published_topic('t', 'id')$$, $$select public.next_publication('t', 'id', 1)$$,
  $$select public.acknowledge_publication('{}')$$
]) statement;

select tests.act_as('anon');
select throws_ok('select public.shipping_status()', '42501', null, 'nor may a visitor');

select tests.act_as('service_role');
select is(target, tests.id('table'), 'the secret key reads the status') from public.shipping_status();
select throws_ok(
  $$update private.settings set value = '"maybe"' where name = 'clickhouse_serves_reads'$$,
  'PT400', 'clickhouse_serves_reads: must be true or false.', 'a setting that would fail every read is refused'
);
select throws_ok(
  $$update private.settings set value = '-1' where name = 'clickhouse_max_lag_seconds'$$,
  'PT400', null, 'and so is a negative lag'
);

select * from finish();
rollback;
