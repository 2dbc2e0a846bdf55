import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { Command } from 'commander'
import { CONFIG_ADDITIONS, filesForExistingProject, sharedNames } from '../init/existing-project.ts'
import { readTemplate, writeNewFiles } from '../init/template.ts'
import { print } from '../output.ts'

function createProject(folder: string, command: Command): void {
  const written = writeNewFiles(folder, readTemplate())
  print(command, { project: 'new', written }, () =>
    [
      `Wrote a new project of ${written.length} files. Next:`,
      `  cd ${folder}`,
      '  npm start',
      '  npm test',
    ].join('\n'),
  )
}

function addToProject(folder: string, command: Command): void {
  const template = readTemplate()
  const written = writeNewFiles(folder, filesForExistingProject(folder, template))
  const nameClashes = sharedNames(folder, template)
  const warning = `\nYour migrations also create ${nameClashes.join(', ')}. Rename one side first, or the push will fail.`
  print(command, { project: 'existing', written, nameClashes }, () =>
    [
      `Added ${written.length} files to the Supabase project, and changed none of its own. Next:`,
      `  1. Copy the lines of ${CONFIG_ADDITIONS} into supabase/config.toml.`,
      '  2. If config.toml sets schema_paths, add "./schemas/reviewops/**/*.sql".',
      '  3. supabase db push, then supabase functions deploy.',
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
    .action((folder: string, _options: object, command: Command) => {
      if (existsSync(join(folder, 'supabase/migrations/20261221000000_schema.sql'))) {
        throw new Error(`${folder} is a ReviewOps project already.`)
      }
      const isSupabaseProject = ['config.toml', 'migrations'].some((name) =>
        existsSync(join(folder, 'supabase', name)),
      )
      if (isSupabaseProject) addToProject(folder, command)
      else createProject(folder, command)
    })
}
