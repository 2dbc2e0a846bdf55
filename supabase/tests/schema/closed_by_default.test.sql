begin;
select no_plan();

create temporary view our_relations as
select c.* from pg_class c
where c.relnamespace::regnamespace::text in ('public', 'private', 'partitions') and c.relkind in ('r', 'p', 'v', 'm');

create temporary view our_functions as
select p.* from pg_proc p where p.pronamespace::regnamespace::text in ('public', 'private');

select private.create_log_partitions(current_date);

select cmp_ok((select count(*) from our_relations), '>', 10::bigint, 'the checks below have tables to look at');
select is_empty($$ select relname from our_relations where relkind in ('r', 'p') and not relrowsecurity $$, 'every table has RLS');
select is_empty(
  $$ select relname from our_relations where relkind in ('v', 'm') and not coalesce(reloptions && '{security_invoker=true,security_invoker=on}', false) $$,
  'every view runs as its caller'
);
select is_empty(
  $$ select relname from our_relations where has_any_column_privilege('anon', oid, 'select, insert, update') or has_table_privilege('anon', oid, 'delete, truncate') $$,
  'anon has no right on any table or view'
);
select is_empty(
  $$ select relname from our_relations, unnest('{authenticated,service_role}'::text[]) api_role where has_table_privilege(api_role, oid, 'truncate, trigger, references') $$,
  'no API role can truncate a table or attach things to it'
);
select is_empty($$ select proname from our_functions where has_function_privilege('public', oid, 'execute') $$, 'PUBLIC can execute no function');
select is_empty($$ select proname from our_functions where has_function_privilege('anon', oid, 'execute') $$, 'anon can execute no function');
select is_empty($$ select proname from our_functions where not coalesce('search_path=""' = any (proconfig), false) $$, 'every function has an empty search path');
select is_empty($$ select proname from our_functions where prosecdef and pronamespace = 'public'::regnamespace $$, 'no definer function is exposed');

select * from finish();
rollback;
