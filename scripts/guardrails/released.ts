import { createHash } from 'node:crypto'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { git, mergedCommit, pathsIn } from './git.ts'

export const RELEASED_FILE = 'supabase/released-migrations.json'

/** The checksums of migrations, by file name. */
export type Checksums = Record<string, string>

/** The same on a checkout with Windows line ends. */
export function checksum(sql: string): string {
  return createHash('sha256').update(sql.replaceAll('\r\n', '\n')).digest('hex')
}

/** The one edit that a released migration may get: a guard for a statement that made it fail. */
export interface Guard {
  /** Of the file with its guard. The checksum that it was released with stays on record. */
  checksum: string
  reason: string
}

export interface Release {
  migrations: Checksums
  guarded?: Record<string, Guard>
}

export function readRelease(project: string): Release {
  const path = join(project, RELEASED_FILE)
  if (!existsSync(path)) return { migrations: {} }
  try {
    const { version, migrations, guarded } = JSON.parse(readFileSync(path, 'utf8'))
    if (version !== 1 || !migrations) throw new Error('it is not a list of version 1')
    return { migrations, guarded }
  } catch (error) {
    throw new Error(`Could not read ${RELEASED_FILE}: ${(error as Error).message}`)
  }
}

/** Adds to the record, and changes nothing that is on it. */
export function recordMigrations(project: string, present: Checksums): void {
  const { migrations, guarded } = readRelease(project)
  const release = { version: 1, migrations: { ...present, ...migrations }, guarded }
  writeFileSync(join(project, RELEASED_FILE), `${JSON.stringify(release, null, 2)}\n`)
}

/** A merge deploys, so what origin/main has is released. Empty where git cannot tell. */
export function mergedMigrations(project: string): Checksums {
  const commit = mergedCommit(project)
  if (!commit) return {}
  const paths = pathsIn(git(['ls-tree', '-z', '--name-only', commit, 'supabase/migrations/'], project))
  return Object.fromEntries(
    paths
      .filter((path) => path.endsWith('.sql'))
      .map((path) => [basename(path), checksum(git(['show', `${commit}:./${path}`], project))]),
  )
}
