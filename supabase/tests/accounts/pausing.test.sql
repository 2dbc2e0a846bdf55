begin;
select no_plan();

select tests.create_tenant('acme'), tests.create_tenant('rival'), tests.create_staff('support'), tests.create_staff('boss', 'admin');

create function tests.pauses(who text) returns text language plpgsql as $$
begin
  perform tests.act_as(who);
  return (private.pause_account(tests.id('acme-account'))).health || ' ' || (private.resume_account(tests.id('acme-account'))).health;
exception when others then
  return sqlstate;
end $$;
select is(tests.pauses(who), answer, format('%s pausing and resuming: %s', who, answer)) from (values
  ('acme-admin', 'PAUSED NEW'), ('boss', 'PAUSED NEW'), ('service_role', 'PAUSED NEW'),
  ('acme-member', 'PT403'), ('support', 'PT403'), ('rival-owner', 'PT404'), ('anon', '42501')
) cases (who, answer);

select tests.act_as('acme-owner');
select throws_ok($$ select private.pause_account(tests.id('acme-account'), now()) $$, 'PT400', null, 'a pause cannot end in the past');
select private.pause_account(tests.id('acme-account'), now() + interval '1 hour');
select results_eq($$ select health::text, accounts from public.report_health() where accounts > 0 $$,
  $$ values ('PAUSED', 1::bigint) $$, 'an owner counts their own accounts by health');

select tests.act_as('postgres');
update public.platform_accounts set paused_until = now() where id = tests.id('acme-account');
select results_eq($$ select health::text, paused_until from public.account_sessions where id = tests.id('acme-account') $$,
  $$ values ('NEW', null::timestamptz) $$, 'a pause ends by itself');

select * from finish();
rollback;
