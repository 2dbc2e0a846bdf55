begin;
select no_plan();

select tests.create_tenant('acme');
insert into public.platform_accounts (id, organization_id, platform, external_id)
select tests.id(name), tests.id('acme'), 'platform-b', name from unnest('{locked-out, new}'::text[]) name;
select tests.log_in('acme-account', 'SSSS'), tests.log_in('locked-out', 'FFFFF', tests.at('1 hour'));
select tests.ingest(tests.entry('locked-out', tests.at(), '{"operation_type": "CHECK_LOGIN", "auth_type_detected": "2FA"}'));

select tests.act_as('acme-member');
select results_eq(
  $$ select auth_type::text, success_rate, array[accounts, stable, unstable, critical, needing_refresh]::integer[] from public.report_sessions() $$,
  $$ values (null, 50.00, array[2, 1, 0, 1, 1]), ('NORMAL', 100.00, array[1, 1, 0, 0, 0]), ('2FA', 16.67, array[1, 0, 0, 1, 1]) $$,
  '2FA and normal sessions are compared'
);
select results_eq(
  'select (account).external_id from public.list_accounts(worst_first => true)',
  array['locked-out', 'acme-account', 'new'], 'the worst account is first, and one that never logged in last'
);

select * from finish();
rollback;
