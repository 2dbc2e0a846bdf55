import type { Client } from 'pg'
import { databaseUrl, SUPERUSER, withClient } from './server.ts'

/**
 * The npm copy of 17.12 marks a stored row value in a way that 17.10 does not, and 17.10 then refuses an array
 * that mixes the two. Text has no such mark.
 */
async function rewriteRowValues(client: Client): Promise<void> {
  const { rows } = await client.query(`
    select format('update only %s set %I = %2$I::text::%s where %2$I::text is not null', c.oid::regclass, a.attname, t.oid::regtype) as sql
    from pg_class c join pg_attribute a on a.attrelid = c.oid and a.attgenerated = ''
    join pg_type t on t.oid = a.atttypid left join pg_type element on element.oid = t.typelem
    where c.relkind = 'r' and 'c' in (t.typtype, element.typtype)`)
  // No value changes, so no trigger should fire.
  await client.query('set session_replication_role = replica')
  for (const { sql } of rows) await client.query(sql)
}

/** Another ICU may sort text differently, and an index in the old order would miss rows. */
async function reindex(client: Client): Promise<void> {
  await client.query('reindex database')
  const { rows } = await client.query(`
    select oid::regcollation::text as name from pg_collation
    where oid in (select refobjid from pg_depend where refclassid = 'pg_collation'::regclass)
      and collversion <> pg_collation_actual_version(oid)`)
  for (const { name } of rows) await client.query(`alter collation ${name} refresh version`)
}

/** Readies a database that another build of Postgres wrote, which shows in its ICU's version. Safe to repeat. */
export function adaptToBuild(port: number): Promise<void> {
  return withClient(databaseUrl(port, SUPERUSER), async (client) => {
    const stale = await client.query(`
      select from pg_database where datname = 'postgres' and datcollversion <> pg_database_collation_actual_version(oid)`)
    if (stale.rowCount === 0) return
    await reindex(client)
    await rewriteRowValues(client)
    await client.query(
      'alter database template1 refresh collation version; alter database postgres refresh collation version',
    )
  })
}
