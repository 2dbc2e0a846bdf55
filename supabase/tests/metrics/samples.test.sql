begin;
select no_plan();

select tests.create_tenant('acme'), tests.create_staff('admin', 'admin');

create function tests.gauge(name text, labels text[] default '{}') returns numeric language sql as $$
  select s.value from private.gauge_samples() s where s.name = gauge.name and s.labels = gauge.labels
$$;

create temporary table earlier as select tests.gauge('accounts', '{CRITICAL}') as critical;
select tests.log_in('acme-account', 'SFF');
select is(tests.gauge('accounts', '{CRITICAL}'), critical + 1, 'an account counts under its grade') from earlier;

create temporary table unpaused as select tests.gauge('account_health', '{platform-a, PAUSED}') as paused;
select private.pause_account(tests.id('acme-account'));
select is(tests.gauge('account_health', '{platform-a, PAUSED}'), paused + 1, 'and under its health') from unpaused;

select private.set_alert('Gauged', subject, true, 'Broken.') from unnest('{a, b}'::text[]) subject;
select private.mute_alert(id) from public.list_alerts(kind => 'Gauged') where subject = 'a';
select is(tests.gauge('alerts_firing', '{Gauged, warning}'), 1::numeric, 'a muted alert is not firing');

select tests.ingest(variadic array(
  select tests.entry('acme-account', now(), jsonb_build_object(
    'proxy_used', 'busy:80', 'status', case when n % 4 = 0 then 'FAILED' else 'SUCCESS' end
  ))
  from generate_series(1, 2000) n
));
select is(tests.gauge('proxy_success_ratio', '{busy:80}'), 0.75, 'a proxy has its share of successes');

delete from private.maintenance_runs where true;
select is(tests.gauge('maintenance_last_run_age_seconds'), null, 'maintenance has no age before its first run');
insert into private.maintenance_runs (answered_at, finished_at, outcome, jobs) values
  (now() - interval '1 hour', now() - interval '1 hour', 'succeeded', null),
  (now() - interval '1 minute', now() - interval '1 minute', 'succeeded', '{alerts}');
select is(tests.gauge('maintenance_last_run_age_seconds'), 60::numeric, 'then it has the age of any job''s run');
select is(tests.gauge('maintenance_last_success_age_seconds'), 3600::numeric, 'and that of the last full success');

create temporary table counters as select * from private.counter_samples();
delete from public.operation_logs where organization_id = tests.id('acme');
delete from public.organizations where id = tests.id('acme');
select bag_eq('select * from private.counter_samples()', 'table counters', 'no counter falls when rows and tenants go');

revoke select on public.operation_logs from service_role;
select tests.act_as('service_role');
select lives_ok(
  'select * from private.counter_samples() union all select * from private.gauge_samples()',
  'a scrape works with no access to the log table, so its cost cannot grow with it'
);

select tests.act_as('admin');
select throws_ok('select private.counter_samples()', '42501', null, 'no person reads the counters');
select throws_ok('select private.gauge_samples()', '42501', null, 'or the gauges');

select * from finish();
rollback;
