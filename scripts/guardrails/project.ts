import { globSync, lstatSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { buildConsole } from '../console/build.ts'
import { projectPaths } from '../package/project-files.ts'
import { localSetting, ROOT } from '../stack/project.ts'
import { askGit, git, mergedCommit, pathsIn } from './git.ts'
import { migrationFaults } from './migrations.ts'
import { schemaFaults } from './schema.ts'
import { readFiles, secretsIn, secretsInBundle, type TextFile } from './secrets.ts'

/** What git has or would add. Without git, the project's own files. */
function workingFiles(): TextFile[] {
  const listed = pathsIn(askGit(['ls-files', '-z', '--cached', '--others', '--exclude-standard'], ROOT) ?? '')
  const paths = listed.length > 0 ? listed : projectPaths()
  const isFile = (path: string): boolean => !!lstatSync(join(ROOT, path), { throwIfNoEntry: false })?.isFile()
  return readFiles(ROOT, paths.filter(isFile))
}

/** Each version of a file in this branch's own commits: a secret that a later commit removes is still pushed. */
export function unmergedFiles(project: string): TextFile[] {
  const base = mergedCommit(project)
  if (!base) return []
  const commits = git(['log', '--format=%h', '--no-merges', `${base}..HEAD`], project).match(/\w+/g) ?? []
  const flags = [
    '-r',
    '-z',
    '--name-only',
    '--no-commit-id',
    '--relative',
    '--ignore-submodules',
    '--diff-filter=AM',
  ]
  return commits.flatMap((commit) =>
    pathsIn(git(['diff-tree', ...flags, commit], project)).map((path) => ({
      path,
      commit,
      content: git(['show', `${commit}:./${path}`], project),
    })),
  )
}

async function consoleFaults(): Promise<string[]> {
  const folder = mkdtempSync(join(tmpdir(), 'reviewops-console-'))
  try {
    const publishableKey = localSetting('SUPABASE_PUBLISHABLE_KEY')
    await buildConsole({ publishableKey, outDir: join(folder, 'console') })
    return await secretsInBundle(readFiles(folder, globSync('**/*.{html,js,css,svg,map}', { cwd: folder })))
  } finally {
    rmSync(folder, { recursive: true, force: true })
  }
}

/** Every guardrail, on the whole of this project. */
export async function projectFaults(): Promise<string[]> {
  return [
    ...migrationFaults(ROOT),
    ...(await secretsIn([...workingFiles(), ...unmergedFiles(ROOT)])),
    ...(await consoleFaults()),
    ...(await schemaFaults(ROOT, 'migrations')),
  ]
}
