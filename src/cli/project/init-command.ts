import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import type { Command } from 'commander'
import { print } from '../terminal/output.ts'
import { CONFIG_ADDITIONS, sharedNames } from './existing-project.ts'
import { comparable, mapFiles } from './files.ts'
import { applyWrites, finishWrites } from './journal.ts'
import { clashes, layOut } from './layout.ts'
import { deployCommand, numbered, shellWord } from './next-steps.ts'
import {
  type Layout,
  type ProjectRecord,
  packRecord,
  RECORD_FILE,
  readRecord,
  unrecordedLayout,
} from './record.ts'
import { readTemplate, type Template } from './template.ts'

function chooseLayout(folder: string, full: boolean, { slim }: Template): Layout {
  const isSupabaseProject = ['config.toml', 'migrations'].some((name) =>
    existsSync(join(folder, 'supabase', name)),
  )
  if (isSupabaseProject && full) throw new Error(`--full writes a new project, but ${folder} has one.`)
  if (isSupabaseProject) return 'existing'
  return full || !slim ? 'full' : 'slim'
}

/** Writes the files that are missing, and gives their paths. If any would be overwritten, it writes none. */
function writeNewFiles(folder: string, record: ProjectRecord): string[] {
  const taken = clashes(folder, record.files)
  if (taken.length > 0) {
    throw new Error(
      `Nothing was written, because these files in ${folder} differ from ReviewOps's:\n  ${taken.join('\n  ')}`,
    )
  }
  const files = new Map(record.files).set(RECORD_FILE, packRecord(record))
  const missing = new Map([...files].filter(([path]) => !existsSync(join(folder, path))))
  applyWrites(folder, missing)
  return [...missing.keys()]
}

function stepsFor(layout: Layout, folder: string): string[] {
  const hosted = [
    'For hosted Supabase, write .env.staging, which git must ignore, with SUPABASE_URL, SUPABASE_SECRET_KEY,\n     SUPABASE_DB_URL (the session pooler, port 5432), SUPABASE_ACCESS_TOKEN and REVIEWOPS_ALLOWED_ORIGINS.',
    `${deployCommand(layout, folder)}   # migrations, secrets, functions and the schedule`,
  ]
  if (layout !== 'existing') return [`cd ${shellWord(folder)}`, 'npm start', 'npm test', ...hosted]
  return [
    `Copy the lines of ${CONFIG_ADDITIONS} into supabase/config.toml.`,
    'If config.toml sets schema_paths, add "./schemas/reviewops/**/*.sql".',
    'If the Supabase CLI is not installed: npm install --save-dev supabase',
    ...hosted,
  ]
}

function init(folder: string, { full = false }: { full?: boolean }, command: Command): void {
  finishWrites(folder)
  const before = readRecord(folder)
  const already = new Error(
    `${folder} is a ReviewOps project already. "reviewops upgrade" brings it up to date.`,
  )
  if (before ? before.layout !== 'existing' : unrecordedLayout(folder)) throw already
  const template = readTemplate()
  const record = layOut(chooseLayout(folder, full, template), template, folder, before)
  if (before && !isDeepStrictEqual(before.files, mapFiles(record.files, comparable))) throw already

  const { layout, migrations, files } = record
  const written = writeNewFiles(folder, record)
  const nameClashes = sharedNames(folder, migrations, files)
  const isNew = layout !== 'existing'
  const warning = `\nYour migrations also create ${nameClashes.join(', ')}. Rename one side first, or the push will fail.`
  print(command, { project: isNew ? 'new' : 'existing', layout, written, nameClashes }, () =>
    [
      isNew
        ? `Wrote a new project of ${written.length} files. Next:`
        : `Added ${written.length} files to the Supabase project, and changed none of its own. Next, in its folder:`,
      ...numbered(stepsFor(layout, folder)),
      `Commit ${RECORD_FILE}${layout === 'slim' ? ' and vendor/' : ''} with the rest.`,
      ...(nameClashes.length > 0 ? [warning] : []),
    ].join('\n'),
  )
}

export function register(program: Command): void {
  program
    .command('init')
    .description(
      'write a new project, or add ReviewOps to the Supabase project in the folder; overwrites nothing',
    )
    .argument('[folder]', 'where to write', '.')
    .option('--full', 'also the source of the logger, client, CLI and console, and all tests and benchmarks')
    .action(init)
}
