begin;
select no_plan();
select tests.create_tenant('acme');

create function tests.next_hour() returns timestamptz language sql as $$ select date_bin('1 hour', now(), '2000-01-01Z') + interval '1 hour' $$;
create function tests.log_at(at timestamptz) returns void language sql as $$
  select private.ingest_logs(array[tests.entry('acme-account', at, '{"index": 0}')])
$$;
create function tests.counted(until timestamptz) returns bigint language sql as $$
  select sum(total)::bigint from public.report_operations(tests.next_hour(), until)
$$;

select tests.log_at(tests.next_hour() + interval '1 minute');
select is(
  private.round_up_quiet_end(tests.next_hour() + interval '2 minutes'), tests.next_hour() + interval '1 hour',
  'an end with nothing after it moves to the end of its hour'
);
select is(private.round_up_quiet_end(now() - interval '1 day'), now() - interval '1 day', 'an old end stays, since rows may have left');

select tests.log_at(tests.next_hour() + interval '25 minutes');
select is(
  private.round_up_quiet_end(tests.next_hour() + interval '2 minutes'), tests.next_hour() + interval '20 minutes',
  'it stops short of the ten minutes that hold an entry'
);
select results_eq(
  $$select tests.counted(tests.next_hour() + make_interval(mins => m)) from unnest('{2, 21, 25, 26}'::integer[]) m$$,
  $$values (1::bigint), (1), (1), (2)$$, 'so a report never counts an entry from its end on'
);

select * from finish();
rollback;
