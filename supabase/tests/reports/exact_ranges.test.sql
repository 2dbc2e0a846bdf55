begin;
select no_plan();

select tests.create_tenant('acme'), tests.create_staff('support');
insert into public.platforms values ('ranges', 'Only this test''s');
update public.platform_accounts set platform = 'ranges' where id = tests.id('acme-account');
select tests.ingest(variadic array(
  select tests.entry('acme-account', tests.at(n * interval '150 seconds'), jsonb_build_object(
    'status', case when n % 7 = 0 then 'FAILED' else 'SUCCESS' end, 'execution_time_ms', n, 'proxy_used', 'proxy-' || n % 3
  ))
  from generate_series(0, 1700) n
));

create function tests.agrees(who text, since interval, until interval) returns text language plpgsql as $$
declare
  a timestamptz := tests.at(since);
  b timestamptz := tests.at(until);
begin
  perform tests.act_as(who);
  return is(
    array[
      (select sum(total) from public.report_operations(a, b, null, 'ranges')),
      (select sum(total) from public.report_proxies(a, b, null, 'ranges')),
      (select sum(total) from public.report_timeline(a, b, null, 'ranges')),
      (select sum(failed) from public.report_errors(a, b, null, 'ranges')),
      (select avg_ms from public.report_totals(a, b, null, 'ranges'))
    ],
    (select array[count(*), count(*), count(*), count(*) filter (where status = 'FAILED'), round(avg(execution_time_ms), 2)]
     from public.operation_logs where platform = 'ranges' and created_at >= a and created_at < b),
    format('%s gets exact counts from %s to %s', who, since, until)
  );
end $$;

select tests.agrees(who, since::interval, until::interval)
from unnest('{support, acme-member}'::text[]) who, (values
  ('0', '1 microsecond'), ('-20 days', '20 days'), ('-60 days', '1 day 5 minutes'), ('1 hour', '2 hours'), ('0', '2 days'), ('7 minutes', '19 minutes'),
  ('150.000001 seconds', '2 days 3 hours 27 minutes 30 seconds'), ('23 hours 30 minutes', '1 day 30 minutes')
) ranges (since, until);

select tests.act_as('support');
select is((select total from public.report_totals(tests.at('1 hour'), tests.at('2 hours'), null, 'ranges', previous => true)), 24::bigint, 'the period before is as long');
select results_eq('select range_to, range_to - range_from from public.report_range()', $$ values (now(), interval '24 hours') $$, 'no range means the last 24 hours');
select throws_ok($$ select public.report_range(now(), now() - interval '1 hour') $$, 'PT400', null, 'a backwards range is refused');

select * from finish();
rollback;
