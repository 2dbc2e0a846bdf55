begin;
select no_plan();

select is(private.error_pattern(message), pattern, message) from (values
  (E'Timeout 30000ms exceeded.\nCall log: …', 'Timeout <n>ms exceeded.'),
  ('No shop 9b2f6c1e-0d4a-4b7e-9c11-2f3a4b5c6d7e', 'No shop <id>'),
  ('connect ECONNREFUSED 127.0.0.1:8080', 'connect ECONNREFUSED <n>'),
  ('Request 5f3ac9e1d2b4 for owner@example.com failed', 'Request <id> for <email> failed'),
  ('Request failed with status code 503', 'Request failed with status code 503'),
  ('HTTP/1.1 404 for shop 512', 'HTTP/<n> 404 for shop <n>'),
  ('HTTP Error 429: try 3', 'HTTP Error 429: try <n>'),
  ('500 Server Error: for url: /shops/404', '500 Server Error: for url: /shops/<n>'),
  ('Request blocked - received 403 status code.', 'Request blocked - received 403 status code.'),
  ('Proxy response (407) !== 200', 'Proxy response (407) !== <n>'),
  ('Page 7 returned 502', 'Page <n> returned 502'),
  ('Expected 500 reviews and got 404 reviews', 'Expected <n> reviews and got <n> reviews'),
  ('Error: 500ms passed, code 4041', 'Error: <n>ms passed, code <n>'),
  ('2FA code required', '2FA code required')
) cases (message, pattern);

select * from finish();
rollback;
