begin;
select no_plan();
select tests.create_tenant('acme');

create function tests.rotate(at timestamptz, first integer, last integer) returns void language sql as $$
  select private.ingest_logs(array(
    select tests.entry('acme-account', at, jsonb_build_object(
      'index', n, 'execution_time_ms', n, 'proxy_used', case when n % 10 = 0 then 'steady:1' else 'rotating:' || n end
    ))
    from generate_series(first, last) n
  ));
  select private.fold_rollups();
$$;
create view tests.named as
select grain, count(*)::integer as proxies, sum(total)::integer as total from private.log_rollups
where dimension = 'proxy' and starts_at >= tests.at('-100 days') and starts_at < tests.at('-99 days') group by grain order by grain;

select tests.rotate(tests.at('-100 days'), 1, 2500), tests.rotate(tests.at('-100 days'), 2501, 3000);
select results_eq(
  'table tests.named', $$values (interval '1 hour', 251, 3000), ('1 day', 251, 3000)$$,
  'a period names 250 proxies, and counts the rest as one'
);
select results_eq(
  $$select proxy_used, total, proxy_count from public.report_proxies(tests.at('-101 days'), tests.at('-98 days'), page_size => 1)$$,
  $$values ('steady:1', 300::bigint, 2701::bigint)$$, 'a report still tells every proxy apart, from the rows'
);

select private.prune_rollups(1000000);
select results_eq(
  'table tests.named', $$values (interval '1 hour', 2, 3000), ('1 day', 2, 3000)$$, 'after 41 days only the busy proxy keeps its name'
);
select is(private.prune_rollups(1000000), 0, 'and nothing is left to do');

update private.settings set value = '95' where name = 'failure_retention_days';
update private.settings set value = '95' where name = 'archive_retention_days';
select private.prune_rollups(1000000);
select results_eq(
  'table tests.named', $$values (interval '1 hour', 1, 3000), ('1 day', 1, 3000)$$, 'past the archive''s retention none does'
);

select * from finish();
rollback;
