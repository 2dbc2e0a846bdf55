// What `reviewops init` writes by default. It follows from rules and imports, so that files can move freely.
import { posix } from 'node:path'
import { type Files, mapFiles } from '../../../src/cli/project/files.ts'
import { relativeImports } from '../../../src/cli/project/moves.ts'
import { TYPES_FILE } from '../../db/types.ts'
import { asJson, manifest } from '../manifest.ts'
import { type LockedPackages, lockedFor, only, usedDependencies } from './dependencies.ts'
import { formatted } from './format.ts'
import { importFromPackage } from './package-imports.ts'

/** The npm scripts that an owner runs. Each brings its folder, and whatever that imports from outside src/. */
const SCRIPTS = ['start', 'test', 'stack', 'db', 'console', 'guardrails', 'format']
const FOLDERS = ['supabase/', 'monitoring/', '.github/', '.githooks/', 'scripts/programs/', 'tests/demo/']
/** Files that take the place of this project's. */
const OVERLAY = 'scripts/package/slim/overlay/'
/** The owner's migrations change the types, so these stay, though the client does not. */
const SLIM_TYPES_FILE = 'supabase/database.types.ts'

function folderOf(script: string): string | undefined {
  const main = / (scripts\/\S+)\/[^/]+\.ts/.exec(manifest.scripts[script] ?? '')
  return main ? `${main[1]}/` : undefined
}

function isOwners(path: string): boolean {
  const others = Object.keys(manifest.scripts).filter((script) => !SCRIPTS.includes(script))
  const isIn = (folders: (string | undefined)[]): boolean =>
    folders.some((each) => each && path.startsWith(each))
  if (isIn(others.map(folderOf)) || (/\.test\.(ts|yml)$/.test(path) && !path.startsWith('tests/')))
    return false
  return ['.', 'scripts'].includes(posix.dirname(path)) || isIn([...FOLDERS, ...SCRIPTS.map(folderOf)])
}

function chooseFiles(full: Files): Files {
  const read = (path: string): string | undefined => full.get(OVERLAY + path) ?? full.get(path)
  const files: Files = new Map()
  const paths = new Set([...full.keys()].filter((path) => isOwners(path) && !path.startsWith('package')))
  for (const path of paths) {
    const text = read(path) ?? ''
    files.set(path, text)
    for (const target of /\.(m?js|ts)$/.test(path) ? relativeImports(text, path) : []) {
      if (!target.startsWith('src/') && full.has(target)) paths.add(target)
    }
  }
  return files
}

function manifestAndLock(files: Files, locked: LockedPackages): [string, string][] {
  const devDependencies = usedDependencies(files, locked)
  const { type, engines, dependencies } = manifest
  const packages = lockedFor(Object.keys({ ...dependencies, ...devDependencies }), locked)
  const isLocked = (name: string): boolean => `node_modules/${name}` in packages
  const settings = ['overrides', 'allowScripts'].flatMap((field) => {
    const kept = only((manifest[field] ?? {}) as Record<string, unknown>, isLocked)
    return Object.keys(kept).length > 0 ? [[field, kept]] : []
  })
  const name = 'reviewops-project'
  // `init` says where the package is.
  const root = { name, dependencies: { reviewops: '', ...dependencies }, devDependencies, engines }
  const scripts = only(manifest.scripts, (script) => SCRIPTS.includes(script))
  const own = { ...{ name, private: true, type, scripts }, ...root, ...Object.fromEntries(settings) }
  return [
    ['package.json', asJson(own)],
    [
      'package-lock.json',
      asJson({ name, lockfileVersion: 3, requires: true, packages: { '': root, ...packages } }),
    ],
  ]
}

/** The slim project's files, and the modules of src/ that they import beyond the public ones. */
export function slimFiles(full: Files): { files: Files; internals: string[] } {
  const chosen = chooseFiles(full)
  const internals = new Set<string>()
  const rewritten = mapFiles(chosen, (text, path) =>
    (path.endsWith('.ts') ? importFromPackage(text, path, full, internals) : text)
      .replaceAll(TYPES_FILE, SLIM_TYPES_FILE)
      .replaceAll('bin/reviewops.js', 'node_modules/reviewops/$&'),
  )
  const changed = new Map([...rewritten].filter(([path, text]) => text !== chosen.get(path)))
  const files = new Map([
    ...rewritten,
    ...formatted(changed),
    ...manifestAndLock(rewritten, JSON.parse(full.get('package-lock.json') ?? '').packages),
    [SLIM_TYPES_FILE, full.get(TYPES_FILE) ?? ''],
    ['.gitignore', `${full.get('.gitignore')}!vendor/*.tgz\n`],
  ])
  return { files, internals: [...internals].sort() }
}
