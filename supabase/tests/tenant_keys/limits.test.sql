begin;
select no_plan();

select tests.create_tenant('acme');
select private.issue_tenant_key(tests.id('acme'), 'Scraper', 'rok_', 'key', requests_per_minute => 2, monthly_quota => 10);
create temporary table key as select id from private.tenant_keys where key_hash = 'key';
create function pg_temp.knock() returns text language sql as $$
  select coalesce(refusal, 'in') from private.admit_tenant_key('key')
$$;
create function pg_temp.knock(times integer) returns text language sql as $$
  select string_agg(pg_temp.knock(), ' ') from generate_series(1, times)
$$;

select is(pg_temp.knock(3), 'in in RATE_LIMITED', 'a minute''s requests may come at once');
update private.tenant_keys set last_used_at = last_used_at - interval '30 seconds' where id = (table key);
select is(pg_temp.knock(2), 'in RATE_LIMITED', 'half a minute gives half of them back');
update private.tenant_keys set last_used_at = last_used_at - interval '1 day' where id = (table key);
select is(pg_temp.knock(3), 'in in RATE_LIMITED', 'a long rest saves up no more than a minute''s');

select is(private.charge_tenant_key((table key), 9), 9::bigint, 'items are counted');
select throws_ok('select private.charge_tenant_key((table key), 2)', 'PT429', null, 'a batch that passes the quota fails');
select is(private.charge_tenant_key((table key), 1), 10::bigint, 'and was not counted');
select is(pg_temp.knock(1), 'QUOTA_EXCEEDED', 'a spent key is turned away');

set local timezone = 'Pacific/Kiritimati';
select is(
  date_trunc('second', now() + make_interval(secs => private.seconds_to_next_quota())) at time zone 'UTC',
  date_trunc('month', now() at time zone 'UTC') + interval '1 month',
  'until the next UTC month, in any time zone'
);

update public.tenant_key_usage set month = month - interval '1 month' where key_id = (table key);
update private.tenant_keys set spent_requests = 0 where id = (table key);
select is(pg_temp.knock(1), 'in', 'last month''s usage does not count');

select * from finish();
rollback;
