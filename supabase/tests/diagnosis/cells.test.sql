begin;
select no_plan();

select tests.create_tenant('acme'), tests.create_tenant('rival'), tests.create_staff('support');

-- 2,000 entries a second apart. Every tenth fails through the proxy "bad"; the others each have a proxy of their own.
select tests.ingest(variadic array(
  select tests.entry('acme-account', tests.at() + n * interval '1 second', jsonb_build_object(
    'id', tests.id(n::text),
    'status', case when n % 10 < 2 then 'FAILED' else 'SUCCESS' end,
    'proxy_used', case when n % 10 = 0 then 'bad' else 'rotating-' || n end
  ))
  from generate_series(0, 1999) n
));

create function tests.cells(sample_size integer default 20000) returns jsonb language sql as $$
  select private.diagnosis_cells(tests.at(), tests.at('1 day'), tests.id('acme'), sample_size => sample_size)::jsonb
$$;
create function tests.cell_sum(cells jsonb, position_in_cell integer) returns bigint language sql as $$
  select sum((cell ->> position_in_cell)::integer) from jsonb_array_elements(cells -> 'cells') cell
$$;

select tests.act_as('acme-member');
select is(array[tests.cell_sum(tests.cells(), 1), tests.cell_sum(tests.cells(), 2)], '{2000, 400}', 'the cells add up to the rows');
select is(tests.cells() #> '{values, proxyUsed}', '["bad"]', 'values that seldom failed are not listed');
select is(jsonb_array_length(tests.cells() -> 'cells'), 2 * 48, 'so 1,800 rotating proxies share one cell in each slice');

select ok(tests.cell_sum(tests.cells(100), 1) between 150 and 250, 'a large range is sampled');
select ok(tests.cell_sum(tests.cells(100), 2) between 70 and 130, 'and failures get half of the sample');
select ok(tests.cells(100) @> '{"total": 2000, "failed": 400, "failureShare": 0.25}', 'while the totals stay exact');

select ok(
  private.diagnosis_evidence('{"proxyUsed": "bad"}', tests.at(), tests.at('1000 seconds'))::jsonb
    @> '{"total": 100, "failed": 100, "usualError": {"errorType": "UNKNOWN"}}',
  'evidence counts from the start of a range up to, not including, its end'
);
select ok(
  private.diagnosis_evidence(
    '{}', tests.at(), tests.at('1 day'), dividing_rate => 0.5,
    began_within => tstzrange(tests.at('3 seconds'), tests.at('6 seconds')),
    ended_within => tstzrange(tests.at('15 seconds'), tests.at('18 seconds'))
  )::jsonb @> '{"total": 2, "failed": 2}',
  'an incident is counted from its first failure to its last, even if its rough edges hold none'
);

select tests.act_as('rival-owner');
select ok(tests.cells() @> '{"total": 0}' and tests.cells() -> 'values' = '{}', 'another organization counts nothing');
select is(
  private.diagnosis_evidence('{"proxyUsed": "bad"}', tests.at(), tests.at('1 day')) ->> 'total', '0', 'and gets no evidence'
);

select tests.act_as('support');
select is(tests.cells() ->> 'total', '2000', 'support diagnoses any organization');
select is(
  (select range_from from private.diagnosis_range(tests.at('-1 day'), tests.at('1 hour'), true, row_limit => 1000)),
  tests.at(), 'the fleet''s range starts at the hour that takes it past the row limit'
);

select tests.act_as('anon');
select throws_ok('select tests.cells()', '42501', null, 'anon is refused');

select tests.act_as('postgres');
insert into private.log_partitions (month, status, state, table_name) values ('2001-01-01', 'SUCCESS', 'archived', 'gone');
select is(
  (select range_from from private.diagnosis_range('2001-01-10Z', '2001-02-10Z', false)), '2001-02-01Z',
  'a month that has only its failures left is not read'
);

select * from finish();
rollback;
