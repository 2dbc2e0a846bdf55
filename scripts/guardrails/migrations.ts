import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { unapprovedStatements } from './destructive.ts'
import {
  type Checksums,
  checksum,
  type Guard,
  mergedMigrations,
  RELEASED_FILE,
  readRelease,
  recordMigrations,
} from './released.ts'

const FOLDER = 'supabase/migrations'
const NAME = /^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)_[a-z][a-z0-9_]*\.sql$/

const versionOf = (name: string): string => name.slice(0, 14)

function readMigrations(project: string): Map<string, string> {
  const folder = join(project, FOLDER)
  const entries = existsSync(folder) ? readdirSync(folder, { withFileTypes: true }) : []
  const migrations = new Map<string, string>()
  for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    if (entry.name.startsWith('.') || entry.name === 'README.md') continue
    migrations.set(entry.name, entry.isDirectory() ? '' : readFileSync(join(folder, entry.name), 'utf8'))
  }
  return migrations
}

function isWellNamed(name: string): boolean {
  if (!NAME.test(name)) return false
  const time = name.replace(NAME, '$1-$2-$3T$4:$5:$6.000Z')
  return new Date(time).toJSON() === time
}

function placeFault(name: string, all: string[], released: string[]): string | undefined {
  if (!isWellNamed(name)) return 'misnamed: use <UTC time as YYYYMMDDHHMMSS>_<lowercase_words>.sql'
  const twin = all.find((other) => other !== name && versionOf(other) === versionOf(name))
  if (twin) return `out of order: it has the same version as ${twin}`
  const newest = released.filter(isWellNamed).sort().at(-1) ?? ''
  return name < newest
    ? `out of order: it sorts before ${newest}, which is released. Give it a later time`
    : undefined
}

function changeFault(sql: string | undefined, released: string, guard?: Guard): string | undefined {
  if (sql === undefined) return 'removed or renamed after release. Put it back'
  if (checksum(sql) === released) return undefined
  if (checksum(sql) !== guard?.checksum) return 'edited after release. Put it back, and write a new migration'
  return guard.reason?.trim() ? undefined : `guarded with no reason. Give one in ${RELEASED_FILE}`
}

/** Migrations that are misnamed, out of order, changed after release, or destructive without approval. */
export function migrationFaults(project: string, merged: Checksums = mergedMigrations(project)): string[] {
  const migrations = readMigrations(project)
  const { migrations: recorded, guarded } = readRelease(project)
  const released = { ...recorded, ...merged }
  const faults: string[] = []
  for (const [name, sum] of Object.entries(released)) {
    const fault = changeFault(migrations.get(name), sum, guarded?.[name])
    if (fault) faults.push(`${FOLDER}/${name}: ${fault}`)
  }
  for (const [name, sql] of migrations) {
    // It can no longer be fixed, so a new rule must not fail it.
    if (name in recorded) continue
    const fault = name in merged ? undefined : placeFault(name, [...migrations.keys()], Object.keys(released))
    if (fault) faults.push(`${FOLDER}/${name}: ${fault}`)
    faults.push(...unapprovedStatements(`${FOLDER}/${name}`, sql))
  }
  return faults
}

/** Records every migration as released, unless there are faults, which it returns. */
export function releaseMigrations(project: string): string[] {
  const faults = migrationFaults(project)
  const checksums = [...readMigrations(project)].map(([name, sql]) => [name, checksum(sql)])
  if (faults.length === 0) recordMigrations(project, Object.fromEntries(checksums))
  return faults
}
