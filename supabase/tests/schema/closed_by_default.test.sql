begin;
select no_plan();

select private.create_log_partitions(current_date);

select cmp_ok((select count(*) from private.project_relations()), '>', 10::bigint, 'the checks have tables to look at');
select ok(exists (select from private.project_relations() where is_partition), 'and partitions');
select is_empty('select * from private.schema_findings()', 'nothing breaks a security rule or a convention');

select * from finish();
rollback;
