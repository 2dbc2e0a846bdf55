import { existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import type { Client } from 'pg'
import { tlsOf } from '../../../supabase/functions/_shared/postgres/tls.ts'
import { supabaseCli } from '../environment/supabase-cli.ts'
import { withPrivateFile } from './private-file.ts'

/** Migrations by file name without `.sql`, oldest first. */
export interface MigrationStatus {
  applied: string[]
  pending: string[]
  /** In the database, but not in supabase/migrations. */
  unknown: string[]
}

const versionOf = (migration: string): string => migration.replace(/_.*/, '')

export function localMigrations(project: string): string[] {
  const folder = join(project, 'supabase', 'migrations')
  if (!existsSync(folder)) throw new Error(`There is no ${folder}. Run this in your project's folder.`)
  return readdirSync(folder)
    .filter((name) => /^\d+_.*\.sql$/.test(name))
    .map((name) => name.slice(0, -'.sql'.length))
    .sort()
}

async function recordedMigrations(client: Client): Promise<string[]> {
  const history = await client.query("select to_regclass('supabase_migrations.schema_migrations') as name")
  if (!history.rows[0].name) return []
  const { rows } = await client.query(
    "select concat_ws('_', version, name) as name from supabase_migrations.schema_migrations order by version",
  )
  return rows.map((row) => row.name)
}

/** Compares by version alone, as the Supabase CLI does. */
export async function compareMigrations(client: Client, project: string): Promise<MigrationStatus> {
  const local = localMigrations(project)
  const recorded = await recordedMigrations(client)
  const isIn = (list: string[], name: string): boolean => list.map(versionOf).includes(versionOf(name))
  return {
    applied: local.filter((name) => isIn(recorded, name)),
    pending: local.filter((name) => !isIn(recorded, name)),
    unknown: recorded.filter((name) => !isIn(local, name)),
  }
}

/** Refuses a history that `supabase db push` could not continue. */
export function assertPushable({ applied, pending, unknown }: MigrationStatus): void {
  if (unknown.length > 0) {
    throw new Error(
      `The database has migrations that this checkout lacks: ${unknown.join(', ')}. Deploy from a commit that has them.`,
    )
  }
  const newest = applied.at(-1) ?? ''
  const late = pending.filter((name) => name < newest)
  if (late.length > 0) {
    throw new Error(
      `${late.join(', ')} would run after ${newest}, which is newer and already applied. Rename it to sort last.`,
    )
  }
}

export async function pushMigrations(databaseUrl: string, project: string): Promise<void> {
  // Other users of the machine can read a command's arguments, but not its environment.
  const url = new URL(databaseUrl)
  const env: Record<string, string> = url.password ? { PGPASSWORD: decodeURIComponent(url.password) } : {}
  url.password = ''
  const { mode, roots } = tlsOf(databaseUrl)
  // The Supabase CLI takes roots only as a file, and under `require` would verify by them.
  await withPrivateFile(roots.join('\n'), (file) => {
    url.searchParams.delete('sslrootcert')
    if (mode.startsWith('verify') && roots.length > 0) url.searchParams.set('sslrootcert', file)
    return supabaseCli(['db', 'push', `--remote=${url.href}`, '--yes'], { project, env })
  })
}
