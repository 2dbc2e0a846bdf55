begin;
select no_plan();
select tests.create_tenant('acme'), tests.create_tenant('rival');

-- This many entries, evenly over a day.
create function tests.traffic(account text, day integer, entries integer) returns void language sql as $$
  select private.ingest_logs(array(
    select tests.entry(account, tests.at(make_interval(days => day, secs => 86399.0 * n / entries)), jsonb_build_object(
      'index', n, 'status', case when n % 7 = 0 then 'FAILED' else 'SUCCESS' end, 'execution_time_ms', n % 900,
      'proxy_used', 'p' || n % 3 || ':1', 'item_count', n % 4, 'will_retry', n % 2 = 0, 'tags', '{"all": "yes"}'::jsonb,
      'empty_fields', case when n % 5 = 0 then '["text"]'::jsonb end
    ))
    from generate_series(1, entries) n
  ))
$$;

-- A report by tag always counts rows, and every entry has this one.
create function tests.reports(tags jsonb) returns setof text language sql as $$
  select line
  from (values (tests.at('-3 days 01:17'), tests.at('22:43')), (tests.at('03:05'), tests.at('19:55'))) r (range_from, range_to),
  lateral (
    select x::text from public.report_operations(range_from, range_to, tags => tags) x
    union all select x::text from public.report_proxies(range_from, range_to, tags => tags) x
    union all select x::text from public.report_errors(range_from, range_to, tags => tags) x
    union all select x::text from public.report_fields(range_from, range_to, tags => tags) x
    union all select x::text from public.report_timeline(range_from, range_to, tags => tags) x
  ) l (line)
$$;
create function tests.equals_a_recount(what text) returns text language sql as $$
  select extensions.bag_eq('select tests.reports(null)', $q$select tests.reports('{"all": "yes"}')$q$, what)
$$;
grant execute on function tests.reports, tests.equals_a_recount to authenticated;

select tests.traffic('acme-account', -2, 300), tests.traffic('acme-account', -1, 2100), tests.traffic('rival-account', 0, 200);
select private.fold_rollups();
select tests.traffic('acme-account', 0, 2000);
select private.fold_rollups();
select tests.traffic('acme-account', 0, 6000);
select private.fold_rollups();
select results_eq(
  $$select entries, finest_grain from private.organization_days where organization_id = tests.id('acme') order by starts_at$$,
  $$values (300::bigint, null::interval), (2100, '1 day'), (8000, '1 hour')$$,
  'each day has the grains that its traffic earns'
);
select is_empty($$select from private.folded_rollups where owner = tests.id('rival')$$, 'a small organization has no rollups');

-- Late entries, some waiting for the organization's fold and some for the fleet's.
select tests.traffic('acme-account', 0, 20), tests.traffic('acme-account', -1, 20);
select private.fold_rollups(organization_work => 100000);
select tests.traffic('acme-account', 0, 9), tests.traffic('rival-account', 0, 9);
select bag_has('select owner from private.unfolded_logs', $$values (tests.id('acme')), (private.whole_fleet())$$, 'both queues hold entries');

select tests.act_as('acme-member');
select tests.equals_a_recount('a member''s reports equal a recount while entries wait');
select is((select total from public.report_totals(tests.at('-2 days'), tests.at('1 day'))), 10449::bigint, 'and hold all of theirs');
select is_empty('select from private.unfolded_logs union all select from private.folded_rollups', 'a member reads neither table');
select tests.act_as('rival-owner');
select is(
  (private.read_rollups(tests.id('acme'), 'operation', tests.at(), tests.at('1 day'), null, null)).summaries, null,
  'another organization''s rollups are closed'
);
select is(
  (private.read_rollups(private.whole_fleet(), 'operation', tests.at(), tests.at('1 day'), null, null)).summaries, null, 'and the fleet''s'
);

select tests.act_as('postgres');
select private.fold_rollups();
select is_empty('select from private.unfolded_logs', 'maintenance folds all that waits');
select tests.act_as('acme-member');
select tests.equals_a_recount('and the reports still equal a recount');

select tests.act_as('postgres');
delete from public.operation_logs where organization_id = tests.id('acme') and created_at < tests.at('-1 day') and status = 'SUCCESS';
select tests.traffic('acme-account', -2, 1700);
select private.fold_rollups();
select is(
  (select finest_grain from private.organization_days where organization_id = tests.id('acme') and starts_at = tests.at('-2 days')), null,
  'a day that has lost rows is not counted afresh'
);

select private.delete_organization(tests.id('acme'));
select private.prune_rollups(1000000);
select is_empty(
  $$select from private.folded_rollups where owner = tests.id('acme') union all select from private.organization_days where organization_id = tests.id('acme')$$,
  'maintenance deletes a deleted organization''s rollups'
);

select * from finish();
rollback;
