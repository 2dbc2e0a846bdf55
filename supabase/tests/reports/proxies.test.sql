begin;
select no_plan();

select tests.create_tenant('acme'), tests.create_tenant('rival');
select tests.ingest(tests.entry('acme-account', tests.at(), '{"proxy_used": "lucky:1"}'));
select tests.ingest(variadic array(
  select tests.entry('acme-account', tests.at(), jsonb_build_object('proxy_used', 'proven:1', 'status', case when n <= 980 then 'SUCCESS' else 'FAILED' end))
  from generate_series(1, 1000) n
));

select tests.act_as('acme-member');
select results_eq(
  $$ select proxy_used, success_rate, success_rate_low, success_rate_high from public.report_proxies(tests.at()) $$,
  $$ values ('proven:1', 98.00, 96.93, 98.70), ('lucky:1', 100.00, 20.65, 100.00) $$,
  '980 of 1,000 ranks above 1 of 1'
);
select results_eq($$ select error_type, share from public.report_errors(tests.at()) $$, $$ values ('UNKNOWN', 100.00) $$, 'a failure with no type is UNKNOWN');

select tests.act_as('rival-owner');
select is_empty($$ select * from public.report_proxies(tests.at(), null, tests.id('acme')) $$, 'naming another organization shows nothing');

select * from finish();
rollback;
