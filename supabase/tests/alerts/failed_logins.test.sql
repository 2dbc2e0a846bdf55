begin;
select no_plan();

select tests.create_tenant('acme'), tests.create_tenant('gone');

create function tests.open_and_all() returns bigint[] language sql as $$
  select private.evaluate_alerts(tests.at('1 hour'));
  select array[count(*) filter (where resolved_at is null), count(*)]
  from public.list_alerts(account_id => tests.id('acme-account'))
$$;

select tests.log_in('acme-account', 'FFFFSFFFF');
select is(tests.open_and_all(), '{0, 0}', 'eight failures with a success between them open nothing');
select tests.log_in('acme-account', 'F', tests.at('10 minutes'));
select is(tests.open_and_all(), '{1, 1}', 'the fifth in a row opens an alert');
select tests.ingest(tests.entry('acme-account', tests.at('11 minutes')));
select is(tests.open_and_all(), '{1, 1}', 'a success that is no login leaves it open');
select tests.log_in('acme-account', 'S', tests.at('12 minutes'));
select is(tests.open_and_all(), '{0, 1}', 'a login resolves it');

update private.settings set value = '2' where name = 'alert_failed_logins';
select tests.log_in('acme-account', 'FF', tests.at('13 minutes'));
select is(tests.open_and_all(), '{1, 2}', 'a new run opens a new alert, at the length that is set');

select tests.ingest(variadic array(
  select tests.entry('gone-account', tests.at('1 hour') - n * interval '10 seconds', '{"status": "FAILED"}')
  from generate_series(1, 120) n
));
delete from public.organizations where id = tests.id('gone');
select lives_ok('select tests.open_and_all()', 'the logs of a deleted organization do not stop the evaluation');

select * from finish();
rollback;
