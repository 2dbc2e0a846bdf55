begin;
select plan(10);
select private.create_log_partitions('2001-02-01');
select private.seal_log_partition('2001-02-01', 'SUCCESS');
update private.archives set rolled_up_days = 28 where month = '2001-02-01';
select private.drop_archived_partition('2001-02-01', 'SUCCESS');
select private.record_archive_file('2001-02-01', 'SUCCESS', 1, 5, 1, now(), now(), tests.id('last'), 'x', 'x');
prepare expiring as select from private.expire_archives() where month = '2001-02-01';

select tests.act_as('service_role');
select throws_ok($$select private.begin_restore('2001-02-01', 'FAILED', 7)$$, 'PT409', null, 'rows that never left are not restored');
select is((select held_until from private.begin_restore('2001-02-01', 'SUCCESS', 7)), now() + interval '7 days', 'a restore is held');
select throws_like($$select private.finish_restore('2001-02-01', 'SUCCESS')$$, '%has 0 of its 5 rows%', 'half a table is not attached');
select is_empty('expiring', 'a held archive does not expire');

select tests.act_as('postgres');
select results_eq(
  $$select relrowsecurity, has_table_privilege('authenticated', oid, 'select'), has_table_privilege('service_role', oid, 'select')
    from pg_class where oid = 'partitions.operation_logs_2001_02_success'::regclass$$,
  'values (true, false, false)', 'a restored table is as closed as any partition'
);

update private.archives set held_until = now() where month = '2001-02-01';
select private.pause_archiving(true);
select is_empty('expiring', 'nothing expires during a pause');
select private.pause_archiving(false);
select isnt_empty('expiring', 'the archive expires once its hold ends');
select hasnt_table('partitions', 'operation_logs_2001_02_success', 'and the restore that was given up is cleared away');
select throws_ok($$select private.begin_restore('2001-02-01', 'SUCCESS', 7)$$, 'PT410', null, 'an expiring archive is not restored');

select private.forget_archive('2001-02-01', 'SUCCESS');
select results_eq(
  $$select r.phase, r.files, p.state::text from private.partition_retention r join private.log_partitions p using (month, status)
    where month = '2001-02-01' and status = 'SUCCESS'$$,
  $$values ('expired', 0, 'archived')$$, 'its month stays closed, so that no resend counts twice'
);

select * from finish();
rollback;
