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

create function tests.cells(sample_size integer default 20000, since interval default '0') returns jsonb language sql as $$
  select summary::jsonb || counts::jsonb
  from private.diagnosis_cells(tests.at(since), tests.at('1 day'), tests.id('acme'), sample_size => sample_size)
$$;
create function tests.cell_sum(cells jsonb, measure text) returns bigint language sql as $$
  select sum(cell::integer) from jsonb_array_elements_text(cells -> 'cells' -> measure) cell
$$;

select tests.act_as('acme-member');
select is(array[tests.cell_sum(tests.cells(), 'total'), tests.cell_sum(tests.cells(), 'failed')], '{2000, 400}', 'the cells add up to the rows');
select is(
  jsonb_path_query_array(tests.cells(), '$.values[*] ? (@.dimension == "proxyUsed").value'), '["bad"]',
  'values that are seldom seen are not listed'
);
select ok(
  tests.cells(since => '1500 seconds') @> '{"total": 500}' and tests.cell_sum(tests.cells(since => '1500 seconds'), 'total') = 2000,
  'what precedes the range is in the cells, and not in the totals'
);

select ok(tests.cell_sum(tests.cells(100), 'total') between 150 and 250, 'a large range is sampled');
select ok(tests.cell_sum(tests.cells(100), 'failed') between 70 and 130, 'and failures get half of the sample');
select ok(tests.cells(100) @> '{"total": 2000, "failed": 400, "failureShare": 0.25}', 'while the totals stay exact');

select is(private.proxy_groups(proxy), groups::text[], 'the groups of ' || proxy)
from (values
  ('gate.example:7001', '{gate.example}'), ('socks5://10.1.3.7:1080', '{10.1.3.0/24,10.1.3.7,10.1.0.0/16}'),
  ('http://[2001:db8::1]:80/', '{[2001:db8::1]}'), ('2001:db8::1', '{2001:db8::1}'), ('pool (eu)', '{"pool (eu)"}')
) forms (proxy, groups);
with proxies (proxy) as (
  values ('gate.example:7001'), ('gateXexample:1'), ('my.gate.example'), ('socks5://10.1.3.7:1080'), ('10.1.30.7:1'), ('10.10.0.1'),
    ('10.1.3.70'), ('110.1.3.7'), ('http://[2001:db8::1]:80/'), ('pool (eu)'), ('a\b_c+'), ('프록시:1')
)
select is_empty(format(
  'select where %L', bool_or((a.proxy ~ private.proxy_group_pattern(g)) <> (g = any (private.proxy_groups(a.proxy))))
), 'a group''s pattern matches its proxies and no others')
from proxies a, proxies b, unnest(private.proxy_groups(b.proxy)) g;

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
select ok(tests.cells() @> '{"total": 0}' and tests.cells() -> 'values' = '[]', 'another organization counts nothing');
select is(
  private.diagnosis_evidence('{"proxyUsed": "bad"}', tests.at(), tests.at('1 day')) ->> 'total', '0', 'and gets no evidence'
);

select tests.act_as('support');
select is(tests.cells() ->> 'total', '2000', 'support diagnoses any organization');
select is(
  (select range_from from private.diagnosis_range(tests.at('-1 day'), tests.at('1 hour'), true, row_limit => 1000)),
  tests.at(), 'the fleet''s range starts at the hour that takes it past the row limit'
);

select tests.act_as('postgres');
select tests.ingest(variadic array(
  select tests.entry('rival-account', tests.at('2 hours') + n % 3 * interval '1 minute', jsonb_build_object('id', tests.id('alike-' || n)))
  from generate_series(1, 1000) n
));
select is(
  (select (counts::jsonb #> '{cells, total}') || (summary::jsonb -> 'successShare')
    from private.diagnosis_cells(tests.at(), tests.at('1 day'), tests.id('rival'), sample_size => 100)),
  '[333, 334, 333, 1]', 'many entries that are much alike are counted exactly, so no sample decides the answer'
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
