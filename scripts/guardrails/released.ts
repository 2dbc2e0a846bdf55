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

export function recordedMigrations(project: string): Checksums {
  const path = join(project, RELEASED_FILE)
  if (!existsSync(path)) return {}
  try {
    const { version, migrations } = JSON.parse(readFileSync(path, 'utf8'))
    if (version !== 1 || !migrations) throw new Error('it is not a list of version 1')
    return migrations
  } catch (error) {
    throw new Error(`Could not read ${RELEASED_FILE}: ${(error as Error).message}`)
  }
}

export function recordMigrations(project: string, migrations: Checksums): void {
  writeFileSync(join(project, RELEASED_FILE), `${JSON.stringify({ version: 1, migrations }, null, 2)}\n`)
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
