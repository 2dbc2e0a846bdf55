begin;
select plan(4);
insert into private.folded_rollups
select 'operation', grain, tests.at() - age, 'pgtap', 'GET_REVIEWS', '', 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, private.whole_fleet()
from unnest('{10 minutes, 1 hour, 1 day}'::interval[]) grain, unnest('{36 days, 39 days}'::interval[]) age;
select tests.act_as('service_role');

select private.create_coming_partitions();
select is(
  (select count(*) from private.log_partitions where month >= date_trunc('month', now() at time zone 'UTC')),
  6::bigint, 'this month and the next two have their partitions'
);
select is_empty('select private.create_coming_partitions()', 'a second call makes none');

select private.prune_rollups(1000000);
select results_eq(
  $$select grain, count(*)::integer from private.log_rollups where platform = 'pgtap' group by grain order by grain$$,
  $$values ('10 minutes'::interval, 1), ('1 hour', 2), ('1 day', 2)$$,
  'only ten-minute rollups older than 41 days are pruned'
);
select is(private.prune_rollups(1000000), 0, 'and only once');

select * from finish();
rollback;
