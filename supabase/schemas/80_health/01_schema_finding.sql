-- error: data may be open to the wrong people. warning: a risk or a cost. note: against our conventions.
create type private.finding_level as enum ('error', 'warning', 'note');

create type private.schema_finding as (
  rule text,
  level private.finding_level,
  object text,
  problem text,
  remedy text,
  object_comment text
);
comment on type private.schema_finding is 'One object that breaks one rule, and how to fix it.';

create function private.is_project_object(catalog regclass, id oid, namespace oid) returns boolean
language sql stable set search_path = '' as $$
  select namespace::regnamespace::text !~ '^(pg_|_|supabase_)'
    and namespace::regnamespace::text not in (
      'information_schema', 'auth', 'storage', 'realtime', 'extensions', 'graphql', 'graphql_public',
      'vault', 'pgsodium', 'pgsodium_masks', 'pgbouncer', 'net', 'cron', 'pgmq', 'tests'
    )
    and not exists (select from pg_catalog.pg_depend d where d.classid = catalog and d.objid = id and d.deptype = 'e')
$$;
comment on function private.is_project_object is 'False for what belongs to Postgres, Supabase, an extension or the pgTAP tests.';

create function private.project_relations()
returns table (id oid, name text, kind "char", is_partition boolean, is_guarded boolean, comment text)
language sql stable set search_path = '' as $$
  select c.oid, c.oid::regclass::text, c.relkind, c.relispartition,
    c.relnamespace::regnamespace::text in ('public', 'private', 'partitions') or exists (
      select from unnest('{anon,authenticated}'::text[]) api_role
      where has_schema_privilege(api_role, c.relnamespace, 'usage')
        and (has_any_column_privilege(api_role, c.oid, 'select, insert, update') or has_table_privilege(api_role, c.oid, 'delete'))
    ),
    obj_description(c.oid, 'pg_class')
  from pg_catalog.pg_class c
  where c.relkind in ('r', 'p', 'v', 'm') and private.is_project_object('pg_catalog.pg_class', c.oid, c.relnamespace)
$$;
comment on function private.project_relations is 'The tables and views to check. Guarded ones are in our schemas, or in reach of a visitor or a user.';

revoke all on function private.is_project_object, private.project_relations from public;
grant execute on function private.is_project_object, private.project_relations to service_role;
