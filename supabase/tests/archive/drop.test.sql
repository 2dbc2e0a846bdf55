begin;
select plan(14);
select private.create_log_partitions('2001-02-01');
prepare add_row as
insert into public.operation_logs (created_at, id, status, organization_id, account_id, platform, operation_type)
values ('2001-02-28 23:59:59.999999Z', gen_random_uuid(), 'SUCCESS', tests.id('gone'), tests.id('gone'), 'platform-a', 'GET_REVIEWS');
execute add_row;

prepare next_step as select step from private.next_archive_step() where month = '2001-02-01' and status = 'SUCCESS';
prepare drop_it as select private.drop_archived_partition('2001-02-01', 'SUCCESS');
prepare summarize as select private.summarize_sealed_day('2001-02-01', 'SUCCESS') from generate_series(1, 28);
prepare verify as select private.settle_archive_file('2001-02-01', 'SUCCESS', 1, true);
prepare write as
select private.record_archive_file('2001-02-01', 'SUCCESS', 1, count(*)::integer, 1, min(created_at), max(created_at), max(id::text)::uuid, 'x', 'x')
from public.operation_logs where created_at < '2001-03-01Z';

select tests.act_as('service_role');
select private.pause_archiving(true);
select is_empty('next_step', 'nothing is due during a pause');
select private.pause_archiving(false);

select results_eq('next_step', $$values ('seal')$$, 'a due partition is sealed first');
select throws_ok('drop_it', 'PT409', null, 'an open partition is not dropped');
select private.seal_log_partition('2001-02-01', 'SUCCESS');
select results_eq('next_step', $$values ('write')$$, 'then written');
execute write;
select results_eq('next_step', $$values ('summarize')$$, 'then summarized');
execute verify;
select throws_ok('drop_it', 'PT409', null, 'it is not dropped before its days are summarized');
execute summarize;
select results_eq('next_step', $$values ('drop')$$, 'the drop comes last');

update private.archives set worked_at = now() - interval '2 hours' where month = '2001-02-01';
select results_eq('next_step', $$values ('verify')$$, 'after a break the files are verified again');
select throws_ok('drop_it', 'PT409', null, 'it is not dropped with a file unverified');
execute verify;

select tests.act_as('postgres');
execute add_row;
select results_eq('drop_it', $$values ('changed')$$, 'nor with a row that the files lack');
select results_eq('next_step', $$values ('write')$$, 'which starts the archive afresh');
execute write;
execute summarize;
execute verify;

select pg_get_functiondef('private.has_unshipped_logs'::regproc) as definition into temporary shipping;
create or replace function private.has_unshipped_logs(month date, status public.operation_status) returns boolean
language sql as 'select true';
select results_eq('drop_it', $$values ('unshipped')$$, 'nor while rows wait to be shipped');
do $$ begin execute (select definition from shipping); end $$;

select results_eq('drop_it', $$values ('dropped')$$, 'a verified partition is dropped');
select results_eq(
  $$select state::text, to_regclass('partitions.' || table_name) is not null from private.log_partitions where month = '2001-02-01' order by status$$,
  $$values ('archived', false), ('open', true)$$,
  'and its failures stay'
);

select * from finish();
rollback;
