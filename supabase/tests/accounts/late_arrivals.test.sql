begin;
select no_plan();

select tests.create_tenant('acme');
create temporary view run as
select consecutive_failures::integer, needs_refresh from public.session_profiles where account_id = tests.id('acme-account');

select tests.log_in('acme-account', 'SFFFF');
select results_eq('table run', 'values (4, false)', 'four failures need no refresh');
select tests.log_in('acme-account', 'F', tests.at('5 minutes'));
select results_eq('table run', 'values (5, true)', 'five do');
select tests.log_in('acme-account', repeat('F', 20), tests.at('1 hour'));
select tests.log_in('acme-account', 'FF', tests.at('-1 hour'));
select results_eq('table run', 'values (25, true)', 'late failures from before the last success are not in the run');
select tests.log_in('acme-account', 'S', tests.at('1 hour 4 minutes 30 seconds'));
select results_eq('table run', 'values (15, true)', 'a late success splits a run that is longer than ten');
select tests.log_in('acme-account', 'S', tests.at('2 hours'));
select results_eq('table run', 'values (0, false)', 'a new success ends it');

select tests.ingest(tests.entry('acme-account', tests.at('30 seconds'), '{"operation_type": "CHECK_LOGIN", "auth_type_detected": "2FA"}'));
select tests.ingest(tests.entry('acme-account', tests.at('10 seconds'), '{"operation_type": "CHECK_LOGIN", "auth_type_detected": "NORMAL"}'));
select is((select auth_type from public.session_profiles where account_id = tests.id('acme-account')), '2FA', 'the auth type is the newest that was detected');

select * from finish();
rollback;
