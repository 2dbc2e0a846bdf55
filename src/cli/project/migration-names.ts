import { existsSync, readdirSync } from 'node:fs'
import { join, posix } from 'node:path'
import { comparable, type Files, readProjectFile } from './files.ts'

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
  return existsSync(migrations)
    ? readdirSync(migrations)
        .filter((name) => /^\d+_.*\.sql$/.test(name))
        .sort()
    : []
}

export function migrationsOf(files: Files): string[] {
  return [...files.keys()]
    .filter((path) => posix.dirname(path) === MIGRATIONS)
    .map((path) => posix.basename(path))
    .sort()
}

/** `known`, and those others of our migrations that the folder holds already, found by name or by text. */
export function findMigrations(
  folder: string,
  ours: Files,
  known: MigrationNames,
  isGuest: boolean,
): MigrationNames {
  const names = new Map(known)
  for (const name of migrationsOf(ours).filter((each) => !known.has(each))) {
    const unclaimed = migrationsIn(folder).filter((other) => ![...names.values()].includes(other))
    const isNamedSo = (other: string): boolean =>
      isGuest ? other.endsWith(suffixOf(name, true)) : other === name
    const isSame = (other: string): boolean =>
      comparable(readProjectFile(folder, `${MIGRATIONS}/${other}`) ?? '') ===
      ours.get(`${MIGRATIONS}/${name}`)
    const found = unclaimed.find(isNamedSo) ?? unclaimed.find(isSame)
    if (found) names.set(name, found)
  }
  return names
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
  let newest = versionOf([...present, ...known.values()].sort().at(-1) ?? '0')
  const added = ours.filter((name) => !known.has(name))
  for (const [i, name] of added.entries()) {
    const wanted = isGuest ? versionAt(Date.now() - (added.length - i) * 1000) : versionOf(name)
    newest = `${wanted}_` > `${newest}_` ? wanted : versionAfter(newest)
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
