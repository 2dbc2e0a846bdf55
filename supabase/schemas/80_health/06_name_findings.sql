create function private.name_findings() returns setof private.schema_finding
language sql stable set search_path = '' as $$
  with relation as (
    select * from private.project_relations() where not is_partition
  ),
  named (kind, name, object, comment) as (
    select 'table', c.relname, r.name, r.comment
    from relation r join pg_catalog.pg_class c on c.oid = r.id
    union all
    select 'column', a.attname, format('%s.%I', r.name, a.attname), col_description(r.id, a.attnum)
    from relation r join pg_catalog.pg_attribute a on a.attrelid = r.id and a.attnum > 0 and not a.attisdropped
    union all
    select 'constraint', k.conname, format('constraint %I on %s', k.conname, r.name), obj_description(k.oid, 'pg_constraint')
    from relation r join pg_catalog.pg_constraint k on k.conrelid = r.id
    union all
    select 'index', c.relname, c.oid::regclass::text, obj_description(c.oid, 'pg_class')
    from relation r join pg_catalog.pg_index i on i.indrelid = r.id join pg_catalog.pg_class c on c.oid = i.indexrelid
    where not exists (select from pg_catalog.pg_constraint k where k.conindid = c.oid and k.conrelid = r.id)
    union all
    select 'trigger', t.tgname, format('trigger %I on %s', t.tgname, r.name), obj_description(t.oid, 'pg_trigger')
    from relation r join pg_catalog.pg_trigger t on t.tgrelid = r.id and not t.tgisinternal
    union all
    select 'function', p.proname, p.oid::regprocedure::text, obj_description(p.oid, 'pg_proc')
    from pg_catalog.pg_proc p where private.is_project_object('pg_catalog.pg_proc', p.oid, p.pronamespace)
    union all
    select 'type', t.typname, t.oid::regtype::text, obj_description(t.oid, 'pg_type')
    from pg_catalog.pg_type t left join pg_catalog.pg_class c on c.oid = t.typrelid
    where (t.typtype in ('e', 'd', 'r') or c.relkind = 'c') and private.is_project_object('pg_catalog.pg_type', t.oid, t.typnamespace)
  )
  select 'name_against_conventions', 'note'::private.finding_level, object, 'is not named in snake_case',
    'Rename it with lowercase letters, digits and underscores.', comment
  from named where name !~ '^[a-z][a-z0-9]*(_[a-z0-9]+)*$'

  union all
  select 'name_against_conventions', 'note', object, 'is an index whose name does not end in _idx',
    'Name it <table>_<columns or purpose>_idx.', comment
  from named where kind = 'index' and name !~ '_idx\d*$'
$$;
comment on function private.name_findings is 'Names that break the conventions of docs/schema.md.';

revoke all on function private.name_findings from public;
grant execute on function private.name_findings to service_role;
