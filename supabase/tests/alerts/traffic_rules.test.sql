begin;
select no_plan();

select tests.create_tenant(name) from unnest('{failing, healthy, dip, sparse, slow, tail, locked}'::text[]) name;

-- Each of these minutes gets so many entries, of which so many have the bad fields.
create function tests.traffic(tenant text, first_minute integer, last_minute integer, total integer, bad integer, fields jsonb)
returns void language sql as $$
  select tests.ingest(variadic array(
    select tests.entry(
      tenant || '-account', tests.at() + (minute + 0.5) * interval '1 minute',
      '{"execution_time_ms": 5000}'::jsonb || case when n <= bad then fields else '{}' end
    )
    from generate_series(first_minute, last_minute) minute, generate_series(1, total) n
  ))
$$;

-- Evaluates the rules at that minute, and lists the tenant's alerts about rates, oldest first.
create function tests.alerts_at(minute integer, tenant text) returns text[] language sql as $$
  select private.evaluate_alerts(tests.at() + minute * interval '1 minute');
  select array(
    select a.kind || case when a.resolved_at is null then ' open' else ' resolved' end
    from public.alerts a where a.organization_id = tests.id(tenant) and a.kind <> 'Failing' order by a.resolved_at is null
  )
$$;

select tests.traffic('failing', 0, 14, 10, 2, '{"status": "FAILED"}');
select tests.traffic('failing', 15, 18, 10, 0, '{}');
select tests.traffic('failing', 19, 19, 10, 6, '{"status": "FAILED"}');
select tests.traffic('failing', 20, 30, 10, 0, '{}');
select tests.traffic('healthy', 0, 14, 10, 1, '{"status": "FAILED"}');
select tests.traffic('dip', 0, 14, 10, 0, '{}'), tests.traffic('dip', 8, 10, 10, 10, '{"status": "FAILED"}');
select tests.traffic('sparse', 0, 14, 1, 1, '{"status": "FAILED"}');
select tests.traffic('slow', 0, 6, 50, 1, '{"execution_time_ms": 5001}');
select tests.traffic('tail', 0, 6, 100, 1, '{"execution_time_ms": 60000}');
select tests.traffic('locked', 0, 9, 31, 31, '{"status": "FAILED", "error_type": "AUTH_REQUIRED"}');

select tests.act_as('service_role');

select is(tests.alerts_at(5, 'slow'), '{}', 'HighLatency waits five minutes');
select is(tests.alerts_at(6, 'slow'), '{HighLatency open}', 'and opens when p99 is over five seconds');
select is(tests.alerts_at(6, 'tail'), '{}', 'but not for exactly 1% of slow operations');

select is(tests.alerts_at(10, 'locked'), '{}', 'half an auth error a second is no spike');
update private.settings set value = '0.5' where name = 'alert_auth_errors_per_second';
select is(tests.alerts_at(9, 'locked'), '{}', 'AuthErrorSpike waits five minutes');
select is(tests.alerts_at(10, 'locked'), '{AuthErrorSpike open}', 'and opens above the threshold that is set');

select is(tests.alerts_at(10, 'failing'), '{}', 'LowSuccessRate waits ten minutes');
select is(tests.alerts_at(11, 'failing'), '{LowSuccessRate open}', 'and then opens');
select is(
  (select summary from public.alerts where organization_id = tests.id('failing')),
  'The success rate is 80% over five minutes, under the limit of 90%.', 'with its figures'
);
select isnt_empty(
  $$ select from public.alerts where kind = 'LowSuccessRate' and organization_id is null and resolved_at is null $$,
  'the fleet gets an alert of its own'
);
select is(tests.alerts_at(15, 'failing'), '{LowSuccessRate open}', 'it opens once');
select is(tests.alerts_at(15, 'healthy'), '{}', 'exactly 90% is not under 90%');
select is(tests.alerts_at(15, 'dip'), '{}', 'a dip of three minutes opens nothing');
select is(tests.alerts_at(15, 'sparse'), '{}', 'nor do five operations in five minutes');

select is(tests.alerts_at(19, 'failing'), '{LowSuccessRate open}', 'a short recovery does not resolve it');
select is(tests.alerts_at(29, 'failing'), '{LowSuccessRate open}', 'and a relapse restarts the wait');
select is(tests.alerts_at(30, 'failing'), '{LowSuccessRate resolved}', 'five clear minutes resolve it');
select is(tests.alerts_at(31, 'failing'), '{LowSuccessRate resolved}', 'for good');
select is(
  array(select type::text from public.events where organization_id = tests.id('failing') order by id),
  '{alert.opened, alert.resolved}', 'it was announced once each way, though no diagnosis ever came'
);

select * from finish();
rollback;
