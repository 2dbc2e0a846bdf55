import { mkdirSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { sqlFiles } from '../stack/project.ts'
import { compareWithSchemas } from './drift.ts'
import { writeTypes } from './types.ts'

const TIMESTAMP = /^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)_.*/

/** The time in UTC, or a second after the newest migration if that is later, so that the new one sorts last. */
export function nextVersion(fileNames: string[], now: Date): string {
  const taken = fileNames.map((name) => Date.parse(name.replace(TIMESTAMP, '$1-$2-$3T$4:$5:$6Z')))
  const time = Math.max(now.getTime(), ...taken.filter(Number.isFinite).map((ms) => ms + 1000))
  return new Date(time).toISOString().replace(/\D/g, '').slice(0, 14)
}

/** Writes fresh types, and a migration if schemas/ has changed. Returns that migration's path. */
export async function createMigration(name: string, project: string): Promise<string | undefined> {
  if (!/^[a-z][a-z0-9_]*$/.test(name)) {
    throw new Error(`"${name}" cannot name a migration. Use lowercase words joined by _, as in add_platform.`)
  }
  const { sql, types } = await compareWithSchemas(project)
  writeTypes(types, project)
  if (!sql) return undefined
  const existing = sqlFiles(project, 'migrations').map((path) => basename(path))
  const path = join(project, 'supabase', 'migrations', `${nextVersion(existing, new Date())}_${name}.sql`)
  mkdirSync(dirname(path), { recursive: true })
  writeFileSync(path, `${sql}\n`)
  return path
}
