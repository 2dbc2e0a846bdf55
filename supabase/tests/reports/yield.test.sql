begin;
select plan(13);
select tests.create_tenant('acme');
insert into public.platforms (id, name) values ('yields', 'Yields');
update public.platform_accounts set platform = 'yields' where id = tests.id('acme-account');
select tests.ingest(variadic array(
  select tests.entry('acme-account', tests.at('1 hour'), fields || '{"tags": {"job": "daily"}}')
  from jsonb_array_elements('[
    {"item_count": 20, "empty_fields": ["text", "rating"]},
    {"item_count": 5, "empty_fields": ["text"], "will_retry": true},
    {"item_count": 0},
    {},
    {"status": "FAILED", "will_retry": true, "item_count": 0},
    {"status": "FAILED", "will_retry": true, "item_count": 9, "empty_fields": ["text"]},
    {"status": "FAILED"}
  ]') fields
));

create function pg_temp.figures(organization uuid, tags jsonb default null) returns numeric[] language sql as $$
  select array[success_rate, retried, final_success_rate, counted_runs, item_count, items_per_run, empty_runs]
  from public.report_totals(tests.at(), tests.at('1 day'), organization, 'yields', tags => tags)
$$;
create function pg_temp.fields(organization uuid) returns text language sql as $$
  select string_agg(field || ' ' || runs, ', ') from public.report_fields(tests.at(), tests.at('1 day'), organization, 'yields')
$$;
select tests.act_as('service_role');

select is(pg_temp.figures(null), '{57.14, 2, 80, 3, 25, 8.33, 1}', 'only a failure is retried, and only a success yields');
select is(pg_temp.figures(tests.id('acme')), pg_temp.figures(null), 'an organization''s rows say what the rollups say');
select is(pg_temp.figures(null, '{"job": "daily"}'), pg_temp.figures(null), 'and so do the rows of a tag');
select is(pg_temp.fields(null), 'text 2, rating 1', 'empty fields are counted by run');
select is(pg_temp.fields(tests.id('acme')), 'text 2, rating 1', 'for an organization too');
select results_eq(
  $$ select counted_runs, item_count, empty_runs, empty_fields::jsonb -> 0 from public.report_recent_yield(tests.id('acme-account')) $$,
  $$ values (3::bigint, 25::bigint, 1::bigint, '{"field": "text", "runs": 2}'::jsonb) $$,
  'an account has its own yield'
);
select results_eq(
  $$
    select value::integer from private.counter_samples()
    where labels = '{yields, GET_REVIEWS}' and name ~ '^(counted|empty|items|retried)' order by name
  $$,
  array[3, 1, 25, 2], 'metrics count the same'
);

-- The month's successes leave for the archive.
select tests.act_as('postgres');
select private.roll_up_organizations((tests.at() at time zone 'UTC')::date, 'SUCCESS');
delete from public.operation_logs where account_id = tests.id('acme-account') and status = 'SUCCESS';
update private.log_partitions set state = 'archived'
where status = 'SUCCESS' and month = date_trunc('month', tests.at() at time zone 'UTC');
select tests.act_as('service_role');

select is(pg_temp.figures(tests.id('acme')), '{57.14, 2, 80, 3, 25, 8.33, 1}', 'the figures outlive the rows');
select is(pg_temp.fields(tests.id('acme')), 'text 2, rating 1', 'and so do the empty fields');
select throws_like(
  $$ select pg_temp.figures(null, '{"job": "daily"}') $$, '%not counted by tag%', 'but not by tag, which would see only failures'
);
select results_eq(
  $$ select range_from from public.report_range(tests.at(), tests.at('70 days'), tags => '{"job": "daily"}') $$,
  $$ select private.archived_until(tests.at(), tests.at('1 day')) $$,
  'a longer range by tag starts after the archived month'
);
select results_eq(
  $$
    select total from private.archived_until(tests.at(), tests.at('1 day')) edge,
      public.report_totals(edge, edge + '1 day', previous => true, tags => '{"job": "daily"}')
  $$,
  array[0::bigint], 'and has no period before it to compare with'
);

select tests.act_as('postgres');
update private.organization_rollups r set summaries = array(
  select jsonb_populate_record(s, '{"retried": null, "counted_runs": null, "item_count": null, "empty_runs": null}')
  from unnest(r.summaries) s
) where organization_id = tests.id('acme');
select tests.act_as('service_role');
select is(pg_temp.figures(tests.id('acme')), '{57.14, 2, 80, 0, 0, null, 0}', 'rollups from before there was yield count none');

select * from finish();
rollback;
