import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { filesForExistingProject, SHARED_APART } from './existing-project.ts'
import { comparable, type Files, mapFiles, pack, readProjectFile, unpack } from './files.ts'
import {
  findMigrations,
  type MigrationNames,
  migrationsIn,
  migrationsOf,
  suffixOf,
  withMigrationNames,
} from './migration-names.ts'
import { readFirstRelease } from './template.ts'

export const RECORD_FILE = 'supabase/.reviewops-record'
const FIRST_MIGRATION = '20261221000000_schema.sql'

export type Layout = 'slim' | 'full' | 'existing'

/** What a project was given, before its owner's edits: the base of the next upgrade's merges. */
export interface ProjectRecord {
  version: string
  layout: Layout
  migrations: MigrationNames
  files: Files
}

export function packRecord(record: ProjectRecord): string {
  return pack({ format: 1, ...record, files: mapFiles(record.files, comparable) }, 5).toString('latin1')
}

export function readRecord(folder: string): ProjectRecord | undefined {
  const packed = readProjectFile(folder, RECORD_FILE)
  if (packed === undefined) return undefined
  let record: ProjectRecord & { format: number }
  try {
    record = unpack(Buffer.from(packed, 'latin1'))
  } catch {
    throw new Error(`${join(folder, RECORD_FILE)} is damaged. Restore it from git or from a backup.`)
  }
  if (record.format !== 1) throw new Error(`${folder} was made by a later ReviewOps than this one.`)
  return record
}

/** How the first release's `init` laid out the folder, if it did. */
export function unrecordedLayout(folder: string): Layout | undefined {
  const present = migrationsIn(folder)
  const has = (path: string): boolean => existsSync(join(folder, path))
  if (present.some((name) => name.endsWith(suffixOf(FIRST_MIGRATION, true)))) return 'existing'
  if (has('supabase/schemas/reviewops')) return 'existing'
  // An owner may have squashed the migrations.
  if (!present.includes(FIRST_MIGRATION) && !has('supabase/released-migrations.json')) return undefined
  return readProjectFile(folder, 'package.json')?.includes('"file:vendor/reviewops-') ? 'slim' : 'full'
}

/** The record that the first release would have kept. */
export function reconstructRecord(folder: string): ProjectRecord {
  const layout = unrecordedLayout(folder)
  if (!layout) throw new Error(`${folder} is not a project that "reviewops init" made or added to.`)
  if (layout === 'slim') throw new Error(`${join(folder, RECORD_FILE)} is missing. Restore it from git.`)
  const { version, full } = readFirstRelease()
  const isGuest = layout === 'existing'
  const found = findMigrations(folder, full, new Map(), isGuest)
  const migrations = new Map(migrationsOf(full).map((name) => [name, found.get(name) ?? name]))
  const isSharedApart = existsSync(join(folder, 'supabase/functions', SHARED_APART))
  const files = isGuest ? filesForExistingProject(full, isSharedApart) : full
  return { version, layout, migrations, files: withMigrationNames(files, migrations) }
}
