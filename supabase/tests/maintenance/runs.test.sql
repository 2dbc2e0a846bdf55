begin;
select plan(12);
delete from private.maintenance_runs where true;
select tests.act_as('service_role');

select private.begin_maintenance_call(null) as id into temporary first_run;
select is(private.begin_maintenance_call(null), (select id from first_run), 'a second call joins the run under way');
select isnt(private.begin_maintenance_call('{alerts}'), (select id from first_run), 'other jobs have a run of their own');

select private.end_maintenance_call(id, false, true, '{"archive": {"done": false}}') from first_run;
select is_empty('select from private.last_full_maintenance', 'a run with work left has no outcome');

select private.end_maintenance_call(id, true, true, '{"archive": {"done": true}}') from first_run;
select private.end_maintenance_call(private.begin_maintenance_call(null), true, false, '{"archive": {"error": "full"}}');
select results_eq(
  $$select outcome::text, results #>> '{archive,error}', last_succeeded_at from private.last_full_maintenance$$,
  $$values ('failed', 'full', now())$$,
  'the last full run gives its outcome, its cause and the last success'
);

select count(private.end_maintenance_call(private.begin_maintenance_call('{alerts}'), true, true, '{}')) from generate_series(1, 120);
select results_eq(
  'select jobs, count(*)::integer from private.maintenance_runs group by jobs order by jobs',
  $$values ('{alerts}'::text[], 100), (null, 2)$$,
  'frequent runs are trimmed, and push out no full run'
);

select tests.act_as('postgres');
delete from private.maintenance_runs where true;
select ok(private.maintenance_needs_call('2026-05-05 03:05Z'), 'a lost call of 03:00 is made again');
select ok(not private.maintenance_needs_call('2026-05-05 12:00Z'), 'but not all day');

insert into private.maintenance_runs (called_at) values ('2026-05-05 03:00Z');
select ok(not private.maintenance_needs_call('2026-05-05 03:02Z'), 'a call at work is left alone');
select ok(private.maintenance_needs_call('2026-05-05 03:03Z'), 'one that never answered is replaced');
update private.maintenance_runs set answered_at = '2026-05-05 03:00:01Z' where true;
select ok(private.maintenance_needs_call('2026-05-05 03:00:10Z'), 'one that left work is followed at once');

select private.begin_maintenance_call('{alerts}');
select is((select outcome::text from private.last_full_maintenance), 'interrupted', 'a run that nobody went on with is marked');
select ok(not private.maintenance_needs_call('2026-05-05 03:30Z'), 'a run that has ended needs no call');

select * from finish();
rollback;
