import { existsSync, readdirSync } from 'node:fs'
import { join, posix } from 'node:path'
import type { Files } from './files.ts'

export const MIGRATIONS = 'supabase/migrations'

/** The name that each of our migrations has in a project, by the name that it has in the package. */
export type MigrationNames = Map<string, string>

const TIMESTAMP = /^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)$/

const versionOf = (name: string): string => name.replace(/_.*/, '')
const versionAt = (ms: number): string => new Date(ms).toISOString().replace(/\D/g, '').slice(0, 14)

/** What follows the version. In a project that was there before, it says whose migration this is. */
export function suffixOf(name: string, isGuest: boolean): string {
  return name.replace(/^\d+/, isGuest ? '_reviewops' : '')
}

export function migrationsIn(folder: string): string[] {
  const migrations = join(folder, MIGRATIONS)
  return existsSync(migrations) ? readdirSync(migrations).filter((name) => /^\d+_.*\.sql$/.test(name)) : []
}

export function migrationsOf(files: Files): string[] {
  return [...files.keys()]
    .filter((path) => posix.dirname(path) === MIGRATIONS)
    .map((path) => posix.basename(path))
    .sort()
}

/** The Supabase CLI orders versions as text, and a project's own need not be times. */
function versionAfter(version: string): string {
  const time = TIMESTAMP.test(version) ? Date.parse(version.replace(TIMESTAMP, '$1-$2-$3T$4:$5:$6Z')) : NaN
  if (!Number.isNaN(time)) return versionAt(time + 1000)
  return String(BigInt(version) + 1n)
    .padStart(version.length, '0')
    .padEnd(14, '0')
}

/** Names those of `ours` that `known` lacks so that they sort after all of `present`, as `db push` requires. */
export function nameMigrations(
  ours: string[],
  known: MigrationNames,
  present: string[],
  isGuest: boolean,
): MigrationNames {
  const names = new Map(known)
  let newest = [...present, ...known.values()].map(versionOf).sort().at(-1) ?? '0'
  const added = ours.filter((name) => !known.has(name))
  for (const [i, name] of added.entries()) {
    const wanted = isGuest ? versionAt(Date.now() - (added.length - i) * 1000) : versionOf(name)
    const isTaken = (version: string): boolean => version <= newest || version.startsWith(newest)
    newest = isTaken(wanted) ? versionAfter(newest) : wanted
    names.set(name, newest + suffixOf(name, isGuest))
  }
  return names
}

/** The files with their migrations under those names, in the list of released ones too. */
export function withMigrationNames(files: Files, names: MigrationNames): Files {
  const rename = (text: string): string => text.replace(/\d+_\w+\.sql/g, (name) => names.get(name) ?? name)
  return new Map(
    [...files].map(([path, content]) => [
      posix.dirname(path) === MIGRATIONS ? rename(path) : path,
      path === 'supabase/released-migrations.json' ? rename(content) : content,
    ]),
  )
}
