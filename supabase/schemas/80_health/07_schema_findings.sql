create function private.schema_findings()
returns table (rule text, level private.finding_level, object text, problem text, remedy text)
language sql stable set search_path = '' set jit = off as $$
  select f.rule, f.level, f.object, f.problem, f.remedy
  from (
    select * from private.table_findings()
    union all select * from private.policy_findings()
    union all select * from private.function_findings()
    union all select * from private.foreign_key_findings()
    union all select * from private.name_findings()
  ) f
  -- An exception lives in the object's own comment, so it is reviewed with it and reaches every environment.
  where coalesce(f.object_comment, '') !~ ('APPROVED ' || f.rule || ': *\S')
  order by f.level, f.rule, f.object
$$;
comment on function private.schema_findings is 'Every security and convention check. The tests, the pre-commit hook, doctor and maintenance all call this.';

revoke all on function private.schema_findings from public;
grant execute on function private.schema_findings to service_role;
