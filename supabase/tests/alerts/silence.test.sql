begin;
select no_plan();

select tests.create_tenant('acme');
select tests.ingest(tests.entry('acme-account', tests.at()));
delete from private.maintenance_runs where true;

create function tests.silences(later interval) returns text[] language sql as $$
  select private.evaluate_alerts(tests.at(later));
  select array(select kind from public.alerts where kind like '%Silent' and resolved_at is null order by kind)
$$;

select tests.act_as('service_role');
select is(tests.silences('-100 years'), '{}', 'a project with no entry and no run yet is not silent');
select is(tests.silences('15 minutes'), '{}', 'fifteen minutes may pass');
select is(tests.silences('16 minutes'), '{IngestSilent}', 'then IngestSilent opens');
select tests.ingest(tests.entry('acme-account', tests.at('17 minutes')));
select is(tests.silences('18 minutes'), '{}', 'and an entry resolves it');

update private.settings set value = '0' where name = 'alert_ingest_silent_minutes';
select is(tests.silences('5 hours'), '{}', 'zero turns it off');

insert into private.maintenance_runs (started_at, finished_at, outcome) values (tests.at(), tests.at(), 'failed');
select is(tests.silences('26 hours'), '{}', 'the daily run has 26 hours to succeed');
select is(tests.silences('27 hours'), '{MaintenanceSilent}', 'then MaintenanceSilent opens');
insert into private.maintenance_runs (finished_at, outcome) values (tests.at('27 hours'), 'succeeded');
select is(tests.silences('28 hours'), '{}', 'and a success resolves it');

select private.set_alert('OurOwnCheck', 'disk', true, 'The disk is full.');
select private.set_alert('OurOwnCheck', 'disk', true, 'The disk is still full.');
select private.evaluate_alerts(tests.at());
select results_eq(
  $$ select summary, resolved_at is null from public.alerts where kind = 'OurOwnCheck' $$,
  $$ values ('The disk is full.', true) $$, 'an alert of another kind opens once, and the rules leave it alone'
);

select * from finish();
rollback;
