create function private.policy_findings() returns setof private.schema_finding
language sql stable set search_path = '' as $$
  with policy as (
    select p.*, format('%I on %s', p.polname, p.polrelid::regclass) as name, obj_description(p.oid, 'pg_policy') as comment
    from pg_catalog.pg_policy p join pg_catalog.pg_class c on c.oid = p.polrelid
    where c.relnamespace::regnamespace::text in ('storage', 'realtime')
      or private.is_project_object('pg_catalog.pg_class', c.oid, c.relnamespace)
  )
  select 'policy_open_to_all', 'error'::private.finding_level, 'policy ' || name, 'lets everyone at every row',
    format('Make it test the caller against the row, or: drop policy %s;', name), comment
  from policy p
  where p.polpermissive and p.polroles && array[0, 'anon'::regrole, 'authenticated'::regrole]::oid[]
    and exists (
      select from unnest(array[pg_get_expr(p.polqual, p.polrelid), pg_get_expr(p.polwithcheck, p.polrelid)]) condition
      -- true, x = x, or "... or true"
      where condition ~ '^true$|^\(([^ ]+) = \1\)$|^\(true OR | OR true\)$'
        -- Anyone can sign up, so on a tenant's table "is signed in" is no condition.
        or condition ~ '^[( ]*(SELECT )?auth\.(uid|role)\(\)( AS \w+\))? (IS NOT NULL|= ''authenticated''::text)\)$'
          and exists (select from pg_catalog.pg_attribute a where a.attrelid = p.polrelid and a.attname = 'organization_id')
    )

  union all
  select 'name_against_conventions', 'note', 'policy ' || name, 'is not named as a sentence',
    'Say who may do what, as in "Members read their organization''s shops".', comment
  from policy where polname !~ '^[A-Z]\S* \S+ \S'
$$;
comment on function private.policy_findings is 'Policies that keep nobody out, or do not say what they allow.';

revoke all on function private.policy_findings from public;
grant execute on function private.policy_findings to service_role;
