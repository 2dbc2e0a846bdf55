import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { git, pathsIn } from './git.ts'
import { migrationFaults } from './migrations.ts'
import { mergedMigrations, RELEASED_FILE } from './released.ts'
import { secretsIn, type TextFile } from './secrets.ts'

function stagedPaths(project: string, kinds: string): string[] {
  const flags = ['--cached', '--name-only', '--relative', '--no-renames', '--ignore-submodules', '-z']
  return pathsIn(git(['diff', ...flags, `--diff-filter=${kinds}`], project))
}

/** Runs `work` on a copy of supabase/ as it is staged, which the working tree may not be. */
async function withStagedCopy(project: string, work: (copy: string) => Promise<string[]>): Promise<string[]> {
  const folder = mkdtempSync(join(tmpdir(), 'reviewops-staged-'))
  try {
    const paths = pathsIn(
      git(['ls-files', '-z', 'supabase', ':!supabase/functions', ':!supabase/tests'], project),
    )
    git(['checkout-index', `--prefix=${folder}/`, '--', ...paths], project)
    return await work(join(folder, git(['rev-parse', '--show-prefix'], project).trim()))
  } finally {
    rmSync(folder, { recursive: true, force: true })
  }
}

/** The faults of the commit about to be made. A database is started only when SQL has changed. */
export async function stagedFaults(project: string): Promise<string[]> {
  const files = stagedPaths(project, 'AMT').map(
    (path): TextFile => ({ path, content: git(['show', `:./${path}`], project) }),
  )
  const faults = await secretsIn(files)
  const changed = stagedPaths(project, 'AMTD')
  const sources = (['schemas', 'migrations'] as const).filter((source) =>
    changed.some((path) => path.startsWith(`supabase/${source}/`)),
  )
  if (sources.length === 0 && !changed.includes(RELEASED_FILE)) return faults

  return withStagedCopy(project, async (copy) => {
    faults.push(...migrationFaults(copy, mergedMigrations(project)))
    if (faults.length > 0) return faults
    const { schemaFaults } = await import('./schema.ts')
    const found = await Promise.all(sources.map((source) => schemaFaults(copy, source)))
    return [...new Set(found.flat())]
  })
}
