begin;
select no_plan();

select tests.create_staff('admin', 'admin');
select tests.act_as('admin');
select throws_ok($$ select public.change_setting('staff_requires_mfa', 'false') $$, '42501', null, 'not even staff change a setting');
select throws_ok($$ select public.list_settings() $$, '42501', null, 'or list them');

select tests.act_as('service_role');
select lives_ok($$ select public.change_setting(name, value::text) from public.list_settings() $$, 'every default is a valid value');
select is(public.change_setting('alert_success_rate', '99.5') -> 'value', '99.5', 'a rate may have a fraction');
select is(private.setting('alert_success_rate'), '99.5', 'and is stored');

select throws_ok(format('select public.change_setting(%L, %L)', name, value), 'PT400', name || ': must be ' || fault || '.', name || ' refuses ' || value)
from (values
  ('invitation_days', '1.5', 'a whole number from 0 to 99999'),
  ('invitation_days', '-1', 'a whole number from 0 to 99999'),
  ('invitation_days', 'a week', 'a whole number from 0 to 99999'),
  ('invitation_days', '', 'a whole number from 0 to 99999'),
  ('alert_p99_ms', '3000000000', 'a whole number from 0 to 1000000000'),
  ('alert_success_rate', '101', 'a number from 0 to 100'),
  ('staff_requires_mfa', 'yes', 'true or false'),
  ('staff_requires_mfa', 'null', 'true or false'),
  ('reply_passing_errors', 'TIMEOUT', 'a JSON list of strings, such as ["A", "B"]'),
  ('reply_passing_errors', '["TIMEOUT", 1]', 'a JSON list of strings, such as ["A", "B"]')
) wrong (name, value, fault);
select throws_ok($$ select public.change_setting('no_such', '1') $$, 'PT404', null, 'a wrong name is refused');
select throws_like($$ select public.change_setting('failure_retention_days', '1') $$, '%may not be less than%', 'so are settings that disagree');

select * from finish();
rollback;
