begin;
select no_plan();

-- Runs of so many calls, each period from one time to another, both counted from tests.at().
create function tests.runs(account text, first_run interval, last_run interval, period interval, calls integer, fields jsonb default '{}')
returns void language sql as $$
  select tests.ingest(variadic array(
    select tests.entry(
      account || '-account', run + n * interval '0.4 seconds',
      jsonb_build_object('item_count', 19 + n % 3, 'execution_time_ms', 900 + 100 * (n % 3)) || fields
    )
    from generate_series(tests.at(first_run), tests.at(last_run), period) run, generate_series(1, calls) n
  ))
$$;

-- Evaluates the rules at that time, and gives the tenant's health and open alerts.
create function tests.verdict(tenant text, later interval default '10 minutes') returns text language plpgsql as $$
begin
  while not (private.evaluate_alerts(tests.at(later))).is_done loop end loop;
  return concat_ws(' ',
    (select a.health from public.account_sessions a where a.id = tests.id(tenant || '-account')),
    (select string_agg(a.kind, ' ' order by a.kind) from public.alerts a where a.organization_id = tests.id(tenant) and a.resolved_at is null)
  );
end
$$;

create function tests.summary(tenant text, kind text) returns text language sql as $$
  select a.summary from public.alerts a where a.organization_id = tests.id(tenant) and a.kind = summary.kind
$$;

-- First, while it is the whole fleet: office hours, every day.
select tests.create_tenant('office');
select tests.runs('office', day * interval '1 day' + '9 hours', day * interval '1 day' + '17 hours', '10 minutes', 1)
from generate_series(-9, -1) day;
select is(tests.verdict('office', '3 hours'), 'OK', 'a scraper that rests each night is not overdue at night');
select is_empty($$ select from public.alerts where kind = 'IngestSilent' $$, 'nor is its fleet silent');
select is(tests.verdict('office', '11 hours'), 'SILENT Overdue', 'until it misses the morning');
select isnt_empty($$ select from public.alerts where kind = 'IngestSilent' $$, 'and then its fleet is');
select matches(tests.summary('office', 'Overdue'), 'not run for 18 hours.*Its last success was at .* 17:00 UTC', 'with its last success');
update public.platform_accounts set paused_until = '9999-01-01' where id = tests.id('office-account');
select is(tests.verdict('office', '11 hours'), 'PAUSED', 'a pause ends its alert');

select tests.create_tenant(name)
from unnest('{first, session, empty, paging, field, browser, slowed, hung, flaky, retrying, long, late, ahead}'::text[]) name;

select tests.runs('first', '0', '0', '1 day', 300, '{"status": "FAILED"}');
select is(tests.verdict('first'), 'FAILING Failing', 'a first run that fails 300 of 300 opens an alert');

select tests.runs('session', '-1 day', '-21 minutes', '1 minute', 1, '{"operation_type": "VALIDATE_SESSION"}');
select tests.runs('session', '-20 minutes', '0', '1 minute', 1, '{"operation_type": "VALIDATE_SESSION", "status": "FAILED"}');
select is(tests.verdict('session', '1 minute'), 'FAILING Failing', 'so do 21 failures a minute apart');
select tests.runs('session', '1 minute', '2 minutes', '1 minute', 1, '{"operation_type": "VALIDATE_SESSION"}');
select is(tests.verdict('session', '3 minutes'), 'OK', 'and successes end it');

select tests.runs(name, '-6 days', '-1 day', '1 day', 1) from unnest('{empty, field}'::text[]) name;
select tests.runs('empty', '0', '0', '1 day', 1, '{"item_count": 0}');
select tests.runs('field', '0', '0', '1 day', 1, '{"empty_fields": ["text"]}');
select is(tests.verdict('empty'), 'EMPTY LowYield', 'one call a night that falls from 20 reviews to none opens an alert');
select matches(tests.summary('empty', 'LowYield'), 'returns nothing: 0 items a call since .*, against 20 usually', 'with the usual');
select is(tests.verdict('field'), 'EMPTY FieldLost', 'so does text that is empty');

select tests.runs('paging', '-6 days', '-1 day', '1 day', 20), tests.runs('paging', '0', '0', '1 day', 1);
select is(tests.verdict('paging', '1 minute'), 'OK', 'a run''s first page is no verdict');
select is(tests.verdict('paging'), 'EMPTY LowYield', 'but a run that ends there is');

select tests.runs(name, '-3 hours', '-21 minutes', '1 minute', 3, '{"execution_time_ms": 10000}') from unnest('{browser, slowed}'::text[]) name;
select tests.runs('browser', '-20 minutes', '0', '1 minute', 3, '{"execution_time_ms": 10000}');
select tests.runs('slowed', '-20 minutes', '0', '1 minute', 3, '{"execution_time_ms": 40000}');
select is(tests.verdict('browser', '1 minute'), 'OK', 'a browser that has always taken 10 s is quiet');
select is(tests.verdict('slowed', '1 minute'), 'OK HighLatency Slow', 'and one that now takes 40 s is not');
select matches(tests.summary('slowed', 'HighLatency'), 'Most are GET_REVIEWS on platform-a, at 40 seconds', 'the alert names what is slow');

select tests.runs('hung', '-25 minutes', '-6 minutes', '1 minute', 5, '{"status": "FAILED", "execution_time_ms": 360000}');
select alike(tests.verdict('hung', '1 minute'), 'FAILING Failing %LowSuccessRate', 'spans that hang for six minutes count when they fail');

select tests.runs('flaky', '-8 hours', '0', '1 minute', 6), tests.runs('flaky', '-8 hours', '0', '1 minute', 1, '{"status": "FAILED"}');
select is(tests.verdict('flaky', '1 minute'), 'OK', 'one that has always failed 14% is quiet');

select tests.runs('retrying', '-6 days', '0', '1 day', 10), tests.runs('retrying', '0', '0', '1 day', 8, '{"status": "FAILED", "will_retry": true}');
select is(tests.verdict('retrying'), 'OK', 'a retry that worked is no failure');

select tests.runs('long', '-40 days', '-31 days', '1 day', 5);
select tests.runs('long', '-30 days', '-2 days', '1 day', 5, '{"item_count": 2}');
select is(tests.verdict('long', '-2 days'), 'EMPTY LowYield', 'a month of an incident does not become the usual');
select tests.runs('long', '-1 day', '0', '1 day', 5, '{"item_count": 2}');
select is(tests.verdict('long'), 'EMPTY LowYield', 'nor once old activity has been pruned');

select tests.runs('late', '-3 days', '-5 hours', '1 hour', 2);
select is(tests.verdict('late'), 'SILENT Overdue', 'an hourly scraper is overdue after five hours');
select tests.runs('late', '-4 hours', '0', '1 hour', 2);
select is(tests.verdict('late'), 'OK', 'until its spool is delivered');

select tests.runs('ahead', '-3 days', '-5 hours', '1 hour', 2), tests.runs('ahead', '9 hours', '9 hours', '1 hour', 1);
select is(tests.verdict('ahead'), 'SILENT Overdue', 'an entry from a clock that is ahead hides no silence');

-- Each account's one failed call proves nothing by itself.
select tests.create_tenant('many');
insert into public.platform_accounts (id, organization_id, platform, external_id)
select tests.id('shop' || n || '-account'), tests.id('many'), 'platform-b', 'shop' || n from generate_series(1, 20) n;
select tests.runs('shop' || n, '-8 days', '-1 day', '1 day', 1) from generate_series(1, 20) n;
select tests.runs('shop1', '0', '0', '1 day', 1, '{"status": "FAILED"}');
select is(tests.verdict('many'), 'NEW', 'one failed call of twenty accounts opens nothing');
select tests.runs('shop' || n, '0', '0', '1 day', 1, '{"status": "FAILED"}') from generate_series(2, 20) n;
select tests.verdict('many');
select results_eq(
  $$ select count(*), count(part_of) from public.alerts where organization_id = tests.id('many') and subject <> 'platform-b' $$,
  $$ values (20::bigint, 20::bigint) $$, 'but twenty open an alert each, all parts of a wider one'
);

select tests.create_tenant('twenty');
insert into public.platform_accounts (id, organization_id, platform, external_id)
select tests.id('branch' || n || '-account'), tests.id('twenty'), 'platform-c', 'branch' || n from generate_series(1, 20) n;
select tests.runs('branch' || n, '-1 day', '-1 hour', '1 hour', 1) from generate_series(2, 20) n;
select tests.runs('branch1', '-1 day', '-1 hour', '1 hour', 1, '{"status": "FAILED"}');
select tests.verdict('twenty');
select results_eq(
  $$ select kind, subject from public.alerts where organization_id = tests.id('twenty') $$,
  $$ values ('Failing', tests.id('branch1-account')::text) $$, 'one account of twenty that always fails has the only alert'
);
select tests.verdict('twenty', '80 minutes');
select matches(
  (select summary from public.alerts where organization_id = tests.id('twenty') and kind = 'Overdue' and subject = ''),
  '^19 of 21 accounts are overdue.*Its last success was at', 'an organization that stops is overdue as a whole'
);

select tests.create_tenant(name) from unnest('{never, often, halves, reply, mostly, mornings, lucky}'::text[]) name;

select tests.runs('never', '-1 day', '-1 day', '1 day', 1, '{"status": "FAILED"}');
select is(tests.verdict('never'), 'NEW', 'a first call that fails proves nothing');
select tests.runs('never', '0', '0', '1 day', 1, '{"status": "FAILED"}');
select is(tests.verdict('never'), 'FAILING Failing', 'but a second run with no success does');

select tests.runs('often', '-2 days', '-15 minutes', '15 minutes', 4), tests.runs('often', '0', '0', '1 day', 4, '{"item_count": 2}');
select is(tests.verdict('often'), 'EMPTY LowYield', 'of four runs an hour, the first bad one counts');

select tests.runs('halves', '-2 days', '0', '20 minutes', 6);
select is(tests.verdict('halves'), 'OK', 'a run is compared with runs, not with whole hours');
select tests.runs('halves', '20 minutes', '20 minutes', '1 day', 1);
select is(tests.verdict('halves', '25 minutes'), 'EMPTY LowYield', 'so its lost pages show');

select tests.runs('reply', '-6 days', '-1 day', '1 day', 1), tests.runs('reply', '0', '0', '1 day', 1, '{"empty_fields": ["ownerReply"]}');
select is(tests.verdict('reply'), 'OK', 'a night with no owner''s reply has lost no field');

select tests.runs('lucky', '-18 days', '0', '1 day', 4), tests.runs('lucky', '-14 days', '0', '1 day', 1, '{"status": "FAILED"}');
select is(tests.verdict('lucky'), 'OK', 'a few clean first runs do not make the rest an incident');

select tests.runs('mostly', '-1 day', '-1 hour', '5 minutes', 1);
select tests.runs('mostly', '-55 minutes', '-5 minutes', '5 minutes', 1, '{"status": "FAILED"}'), tests.runs('mostly', '0', '0', '1 day', 1);
select is(tests.verdict('mostly', '1 minute'), 'FAILING Failing', 'one success among failures is no recovery');

select tests.runs('mornings', day * interval '1 day' + '8 hours', day * interval '1 day' + '12 hours', '15 minutes', 1)
from generate_series(-8, -1) day;
select tests.runs('mornings', '8 hours', '9 hours', '15 minutes', 1);
select is(tests.verdict('mornings', '10 hours'), 'SILENT Overdue', 'one that works only mornings is missed within its morning');

-- How long after nine a scraper is overdue that has run each quarter of an hour from nine to five in Berlin, up to the day before.
create function tests.grace(day timestamp) returns interval language sql set timezone = 'Europe/Berlin' as $$
  select private.due_at(private.learn_cadence(range_agg(tstzrange(run, run + interval '3 minutes'))), max(run)) - (day + interval '9 hours')::timestamptz
  from generate_series(day - interval '10 days', day - interval '1 day', '1 day') d,
    generate_series((d + interval '9 hours')::timestamptz, d + interval '17 hours', '15 minutes') run
$$;
select is(tests.grace('2026-07-15'), '20 minutes', 'a morning is missed with its second run');
select is(tests.grace('2026-10-25'), '20 minutes', 'and no sooner when the clocks have gone back');

select tests.act_as('first-member');
select results_eq('select account_id from public.account_usuals', $$ values (tests.id('first-account')) $$, 'members read only their own usuals');
select is_empty($$ select from public.account_runs(tests.id('late-account')) $$, 'and runs');

select * from finish();
rollback;
