create function private.function_findings() returns setof private.schema_finding
language sql stable set search_path = '' as $$
  with routine as (
    select p.oid, p.oid::regprocedure::text as name, p.prosecdef, p.pronamespace, p.prokind,
      (select o.option_value from pg_options_to_table(p.proconfig) o where o.option_name = 'search_path') as search_path,
      obj_description(p.oid, 'pg_proc') as comment
    from pg_catalog.pg_proc p
    where private.is_project_object('pg_catalog.pg_proc', p.oid, p.pronamespace)
  )
  select 'definer_without_search_path', 'error'::private.finding_level, name,
    'runs with its owner''s rights on its caller''s search path',
    format('Qualify the names in it, then: alter routine %s set search_path = '''';', name), comment
  from routine where prosecdef and search_path is null

  union all
  select 'search_path_not_empty', 'note', name, 'does not have an empty search path',
    format('Qualify the names in it, then: alter routine %s set search_path = '''';', name), comment
  from routine where prokind <> 'a' and coalesce(search_path <> '""', not prosecdef)

  union all
  select 'definer_exposed', 'warning', name, 'runs with its owner''s rights in the schema that the Data API exposes',
    format('alter routine %s set schema private;', name), comment
  from routine where prosecdef and pronamespace = 'public'::regnamespace

  union all
  select 'open_to_anon', 'note', name, 'can be run by visitors who are not signed in',
    format('revoke all on routine %s from public, anon;', name), comment
  from routine where has_function_privilege('anon', oid, 'execute')
$$;
comment on function private.function_findings is 'Functions that lend their owner''s rights carelessly, or that anyone can run.';

revoke all on function private.function_findings from public;
grant execute on function private.function_findings to service_role;
