import { databaseUrl, SUPERUSER, withClient } from './server.ts'

/**
 * Another build of Postgres brings another ICU, which may sort text differently. An index in the old order
 * would then miss rows, so each is built again before the new version is recorded.
 */
export function refreshCollations(port: number): Promise<void> {
  return withClient(databaseUrl(port, SUPERUSER), async (client) => {
    const stale = await client.query(`
      select datname as name from pg_database
      where datname in ('postgres', 'template1') and datcollversion <> pg_database_collation_actual_version(oid)`)
    if (stale.rows.length === 0) return
    await client.query('reindex database')
    const collations = await client.query(`
      select oid::regcollation::text as name from pg_collation
      where oid in (select refobjid from pg_depend where refclassid = 'pg_collation'::regclass)
        and collversion <> pg_collation_actual_version(oid)`)
    for (const { name } of collations.rows) await client.query(`alter collation ${name} refresh version`)
    for (const { name } of stale.rows) {
      await client.query(`alter database ${name} refresh collation version`)
    }
  })
}
