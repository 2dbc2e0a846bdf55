begin;
select no_plan();

select is(private.error_pattern(message), pattern, message) from (values
  (E'Timeout 30000ms exceeded.\nCall log: …', 'Timeout <n>ms exceeded.'),
  ('No shop 9b2f6c1e-0d4a-4b7e-9c11-2f3a4b5c6d7e', 'No shop <id>'),
  ('connect ECONNREFUSED 127.0.0.1:8080', 'connect ECONNREFUSED <n>'),
  ('Request 5f3ac9e1d2b4 for owner@example.com failed', 'Request <id> for <email> failed'),
  ('2FA code required', '2FA code required')
) cases (message, pattern);

select * from finish();
rollback;
