begin;
select plan(5);

create temporary view upkeep as
select p.oid, p.proname from pg_proc p
where p.pronamespace = 'private'::regnamespace
  and p.proname ~ 'archiv|sealed|_restore$|_log_partition$|maintenance_(needs_)?call|coming_partitions|prune_rollups|retention_end'
  and p.proname not in ('archived_periods', 'archived_until'); -- every report reads these
select cmp_ok((select count(*) from upkeep), '>=', 20::bigint, 'the functions of upkeep are found');
select is_empty(
  $$select proname, role from upkeep, unnest('{anon, authenticated}'::text[]) role where has_function_privilege(role, oid, 'execute')$$,
  'no visitor and no signed-in person, staff included, may call one'
);
select is_empty(
  $$select name, role
    from unnest('{archives, archive_files, partition_retention, maintenance_runs, last_full_maintenance}'::text[]) name,
      unnest('{anon, authenticated}'::text[]) role
    where has_table_privilege(role, 'private.' || name, 'select, insert, update, delete')$$,
  'or touch their records'
);
select is((select public from storage.buckets where id = 'archives'), false, 'the bucket is private');

select tests.act_as('service_role');
select throws_ok($$update private.log_partitions set state = 'archived' where true$$, '42501', null, 'the secret key cannot skip the steps');

select * from finish();
rollback;
