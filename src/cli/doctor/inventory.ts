import type { Client } from 'pg'

export interface SchemaObject {
  name: string
  /** The table that it is a part of. */
  parent: string | null
  definition: string
}

/** Owners differ between projects, so only the API roles' grants count. */
function grantsIn(acl: string): string {
  return `array(
    select g.grantee::regrole || ' ' || g.privilege_type from aclexplode(${acl}) g
    where g.grantee = 0 or g.grantee::regrole::text in ('anon', 'authenticated', 'service_role') order by 1)`
}

/** Partitions are made at run time, and Supabase's own tables count only for what we attach to them. */
const INVENTORY = `
  with relation as (
    select c.*, c.oid::regclass::text as name, private.is_project_object('pg_class', c.oid, c.relnamespace) as is_ours
    from pg_class c
    where c.relkind in ('r', 'p', 'v', 'm') and c.relnamespace::regnamespace::text <> 'partitions'
  ),
  object (name, parent, definition) as (
    select name, null, concat(relkind, relrowsecurity, reloptions, pg_get_viewdef(oid)) from relation where is_ours
    union all
    select 'grants on ' || name, name, ${grantsIn('relacl')}::text from relation where is_ours
    union all
    select format('column %s.%I', r.name, a.attname), r.name,
      concat(format_type(a.atttypid, a.atttypmod), a.attnotnull, a.attidentity, pg_get_expr(d.adbin, d.adrelid), ${grantsIn('a.attacl')})
    from relation r join pg_attribute a on a.attrelid = r.oid and a.attnum > 0 and not a.attisdropped
    left join pg_attrdef d on d.adrelid = r.oid and d.adnum = a.attnum where r.is_ours
    union all
    select format('constraint %I on %s', k.conname, r.name), r.name, pg_get_constraintdef(k.oid)
    from relation r join pg_constraint k on k.conrelid = r.oid where r.is_ours and k.conparentid = 0
    union all
    select 'index ' || i.indexrelid::regclass, r.name, concat(pg_get_indexdef(i.indexrelid), i.indisvalid)
    from relation r join pg_index i on i.indrelid = r.oid where r.is_ours
    union all
    select format('policy %I on %s', p.polname, r.name), r.name,
      concat(p.polcmd, p.polpermissive, array(select unnest(p.polroles)::regrole::text order by 1),
        pg_get_expr(p.polqual, r.oid), ' check ', pg_get_expr(p.polwithcheck, r.oid))
    from relation r join pg_policy p on p.polrelid = r.oid
    where r.is_ours or r.relnamespace::regnamespace::text in ('storage', 'realtime')
    union all
    select format('trigger %I on %s', t.tgname, r.name), r.name, concat(pg_get_triggerdef(t.oid), t.tgenabled)
    from relation r join pg_trigger t on t.tgrelid = r.oid and not t.tgisinternal join pg_proc f on f.oid = t.tgfoid
    where r.is_ours or private.is_project_object('pg_proc', f.oid, f.pronamespace)
    union all
    select 'function ' || f.oid::regprocedure, null, pg_get_functiondef(f.oid)
    from pg_proc f where f.prokind <> 'a' and private.is_project_object('pg_proc', f.oid, f.pronamespace)
    union all
    select 'grants on function ' || f.oid::regprocedure, 'function ' || f.oid::regprocedure,
      ${grantsIn("coalesce(f.proacl, acldefault('f', f.proowner))")}::text
    from pg_proc f where f.prokind <> 'a' and private.is_project_object('pg_proc', f.oid, f.pronamespace)
    union all
    select 'type ' || t.oid::regtype, null, array(select enumlabel from pg_enum where enumtypid = t.oid order by enumsortorder)::text
    from pg_type t where t.typtype = 'e' and private.is_project_object('pg_type', t.oid, t.typnamespace)
  )
  select name, parent, md5(replace(definition, E'\\r', '')) as definition from object order by name`

/** The project's objects, each with a hash of its definition. */
export async function readInventory(db: Client): Promise<SchemaObject[]> {
  // Postgres words a definition by these settings. They last for the one implicit transaction.
  const results = await db.query(`set local search_path = ''; set local timezone = 'UTC'; ${INVENTORY}`)
  return [results].flat().at(-1)?.rows ?? []
}
