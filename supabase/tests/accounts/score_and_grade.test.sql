begin;
select no_plan();

select tests.create_tenant(name) from unnest('{eighty, under, fifty, low, idle}'::text[]) name;
select tests.log_in('eighty-account', 'FSSSS'), tests.log_in('under-account', repeat('F', 21) || repeat('S', 79));
select tests.log_in('fifty-account', 'SF'), tests.log_in('low-account', 'SFF');
select tests.ingest(tests.entry('idle-account', tests.at(), '{"operation_type": "VALIDATE_SESSION"}'));

select results_eq(
  $$ select (session).stability_score, (session).grade::text, (session).total_login_count::integer, is_logged_in
     from unnest('{eighty, under, fifty, low, idle}'::text[]) with ordinality named (name, position)
     join public.account_sessions on id = tests.id(name || '-account') order by position $$,
  $$ values (80.00, 'STABLE', 5, true), (79.00, 'UNSTABLE', 100, true), (50.00, 'UNSTABLE', 2, false),
       (33.33, 'CRITICAL', 3, false), (null, null, null, false) $$,
  'STABLE starts at 80 and UNSTABLE at 50, and only login attempts make a profile'
);
select is((select last_login_at from public.platform_accounts where id = tests.id('low-account')), tests.at(), 'the account keeps its last good login');

select tests.log_in('under-account', repeat('S', 10), tests.at('1 day'));
select results_eq(
  $$ select attempts::integer, score from public.report_recent_logins(tests.id('under-account')) $$,
  $$ values (100, 89.00) $$, 'the last-100 score forgets older attempts'
);
select results_eq(
  $$ select cardinality(recent_logins), recent_logins[1].created_at from public.session_profiles where account_id = tests.id('under-account') $$,
  $$ values (10, tests.at('1 day 9 minutes')) $$, 'ten attempts are kept, newest first'
);

select * from finish();
rollback;
