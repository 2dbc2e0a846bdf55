begin;
select plan(10);
select private.create_log_partitions('2001-02-01');
select tests.act_as('service_role');
set local timezone = 'Pacific/Auckland';

select results_eq(
  $$select due_at, expires_at from private.partition_retention where month = '2001-02-01' order by status$$,
  $$values ('2001-05-30Z'::timestamptz, '2003-03-01Z'::timestamptz), ('2001-08-28Z', '2003-03-01Z')$$,
  'a month is due when its end is as old as its status allows, in any time zone'
);

prepare change (text, jsonb) as update private.settings set value = $2 where name = $1;
select throws_like($$execute change('failure_retention_days', '89')$$, '%not be less than success%', 'failures outlast successes');
select throws_like($$execute change('success_retention_days', '181')$$, '%not be less than success%', 'from either side');
select throws_like($$execute change('archive_retention_days', '179')$$, '%not be less than failure%', 'archives outlast both');
select throws_like(format($$execute change('success_retention_days', %L)$$, value), '%whole number of days%', value || ' is no retention')
from unnest(array['-1', '1.5', 'null', '"soon"']) value;
select throws_like($$execute change('archive_paused', '"maybe"')$$, '%true or false%', 'the pause is a boolean');
select lives_ok(
  $$update private.settings set value = '7' where name in ('success_retention_days', 'failure_retention_days')$$,
  'settings are judged together, after the statement'
);

select * from finish();
rollback;
