import { isDeepStrictEqual } from 'node:util'
import type { Command } from 'commander'
import { print, printable } from '../terminal/output.ts'
import { CONFIG_ADDITIONS, sharedNames } from './existing-project.ts'
import { comparable, mapFiles } from './files.ts'
import { applyWrites, finishWrites, isUnfinished } from './journal.ts'
import { layOut } from './layout.ts'
import { MIGRATIONS, migrationsOf } from './migration-names.ts'
import { deployCommand, numbered } from './next-steps.ts'
import { type Change, UpgradePlan } from './plan.ts'
import { type ProjectRecord, packRecord, RECORD_FILE, readRecord, reconstructRecord } from './record.ts'
import { assertIsRelease, readTemplate, type Template } from './template.ts'

interface Upgrade {
  dryRun: boolean
  version: string
  changes: Change[]
  conflicts: string[]
  /** What both the owner's migrations and the new ones create. */
  nameClashes: string[]
  steps: string[]
}

/** What the owner need not look at, and so is only counted, except in a dry run. */
const ROUTINE = ['added', 'replaced', 'moved', 'removed', 'skipped']

function assertNotOlder(template: Template, before: ProjectRecord, folder: string): void {
  const ours = migrationsOf(template.full)
  const isOlder = template.version.localeCompare(before.version, 'en', { numeric: true }) < 0
  if (isOlder || [...before.migrations.keys()].some((name) => !ours.includes(name))) {
    throw new Error(`${folder} has a later ReviewOps than this one, so nothing was changed.`)
  }
}

function stepsAfter(changes: Change[], before: ProjectRecord, next: ProjectRecord, folder: string): string[] {
  if (changes.length === 0) return []
  const hasNewConfig = before.files.get(CONFIG_ADDITIONS) !== next.files.get(CONFIG_ADDITIONS)
  const config = `supabase/config.toml must have:\n${next.files.get(CONFIG_ADDITIONS)?.replace(/^#.*\n/, '')}`
  return [
    ...(changes.some(({ action }) => action === 'conflict') ? ['Settle the conflicts.'] : []),
    ...(hasNewConfig ? [config] : []),
    ...(next.layout === 'existing' ? [] : ['npm install', 'npm test']),
    `Commit, with ${RECORD_FILE}.`,
    deployCommand(next.layout, folder),
  ]
}

function describe({ dryRun, version, changes, nameClashes, steps }: Upgrade): string {
  if (changes.length === 0) return `The project is up to date with this copy of ReviewOps ${version}.`
  const listed = changes
    .filter(({ action, path }) => dryRun || !ROUTINE.includes(action) || path.startsWith(MIGRATIONS))
    .sort((a, b) => Number(a.action === 'conflict') - Number(b.action === 'conflict'))
    .map(({ action, path, from, note }) =>
      printable(`${action.padEnd(9)} ${from ? `${from} -> ` : ''}${path}${note ? `: ${note}` : ''}`),
    )
  const counts = [...new Set(changes.map(({ action }) => action))].map(
    (action) => `${changes.filter((change) => change.action === action).length} ${action}`,
  )
  const warning = `The new migrations define ${nameClashes.join(', ')}, as yours do, and run after them. To keep yours, repeat them in a later migration.`
  return [
    ...listed,
    `\n${dryRun ? 'Nothing was written. An upgrade would give' : `ReviewOps ${version}`}: ${counts.join(', ')}.`,
    ...(nameClashes.length > 0 ? [warning] : []),
    ...(dryRun ? [] : ['Next:', ...numbered(steps)]),
  ].join('\n')
}

function upgrade(folder: string, dryRun: boolean, full: boolean): Upgrade {
  const template = readTemplate()
  assertIsRelease(template)
  if (dryRun && isUnfinished(folder)) {
    throw new Error('An earlier run was interrupted. Run this without --dry-run to finish it.')
  }
  const editedMeanwhile = finishWrites(folder)
  const recorded = readRecord(folder)
  const before = recorded ?? reconstructRecord(folder)
  assertNotOlder(template, before, folder)
  if (full && before.layout === 'existing') throw new Error('--full is only for a project that init began.')

  const next = layOut(full ? 'full' : before.layout, template, folder, before)
  const { changes, writes } = new UpgradePlan(folder, before.files, next.files)
  for (const path of editedMeanwhile.filter((each) => !next.files.has(each))) {
    changes.push({ action: 'conflict', path, note: 'you edited it during the upgrade, so it was left alone' })
  }
  const added = new Map([...next.files].filter(([path]) => !before.files.has(path)))
  const nameClashes = sharedNames(folder, next.migrations, added)
  const isRecorded = recorded && isDeepStrictEqual(recorded.files, mapFiles(next.files, comparable))
  if (!isRecorded) writes.set(RECORD_FILE, packRecord(next))
  if (!dryRun) applyWrites(folder, writes)

  const conflicts = [
    ...new Set(changes.filter(({ action }) => action === 'conflict').map(({ path }) => path)),
  ]
  const steps = stepsAfter(changes, before, next, folder)
  return { dryRun, version: next.version, changes, conflicts, nameClashes, steps }
}

export function register(program: Command): void {
  program
    .command('upgrade')
    .description('bring a project that init made up to this release, keeping your edits; fails on a conflict')
    .argument('[folder]', "the project's folder", '.')
    .option('--dry-run', 'list the changes, and write nothing')
    .option('--full', 'also add what only "init --full" writes')
    .action((folder: string, { dryRun = false, full = false }, command: Command) => {
      const result = upgrade(folder, dryRun, full)
      print(command, result, describe)
      if (result.conflicts.length > 0 && !dryRun) process.exitCode = 1
    })
}
