import type { Files } from '../../../src/cli/project/files.ts'
import { manifest } from '../manifest.ts'

interface Locked {
  bin?: Record<string, string>
  dependencies?: Record<string, string>
  optionalDependencies?: Record<string, string>
  peerDependencies?: Record<string, string>
  peerDependenciesMeta?: Record<string, { optional?: boolean }>
}

export type LockedPackages = Record<string, Locked>

/** No file names these: the package's CLI runs the first, tsconfig.json implies the second, @supabase/lite loads the third. */
const ALWAYS = ['supabase', '@types/node', 'postgres']

/** The ways in which a file names a package, or one of its programs. */
const USES = [
  /(?:from |import |import\(|resolve\(|(?:require|\))\()'((?:@[\w.-]+\/)?\w[\w.-]*)['/]/g,
  /node_modules(?:', '|\/)((?:@[\w.-]+\/)?\w[\w.-]*)/g,
  /(?:BIN|'\.bin'), '([\w-]+)'/g,
  /['"](@[\w.-]+\/[\w.-]+)['"]/g,
]

export function only<T>(table: Record<string, T>, isKept: (name: string) => boolean): Record<string, T> {
  return Object.fromEntries(Object.entries(table).filter(([name]) => isKept(name)))
}

/** Those of this project's development dependencies that `files` use, with their types. */
export function usedDependencies(files: Files, locked: LockedPackages): Record<string, string> {
  const code = [...files].filter(([path]) => /\.(m?js|ts|json)$/.test(path)).map(([, text]) => text)
  const named = USES.flatMap((use) => code.flatMap((text) => [...text.matchAll(use)].map(([, name]) => name)))
  const used = new Set([...ALWAYS, ...named])
  return only(manifest.devDependencies, (name) =>
    [name, name.replace(/^@types\//, ''), ...Object.keys(locked[`node_modules/${name}`]?.bin ?? {})].some(
      (each) => used.has(each),
    ),
  )
}

/** The part of the lock file that `names` need, so that a new project gets the versions that were tested. */
export function lockedFor(names: string[], locked: LockedPackages): LockedPackages {
  const needed = new Set<string>()
  const visit = (name: string, from: string): void => {
    const path = `${from}${from && '/'}node_modules/${name}`
    const entry = locked[path]
    if (!entry && from) visit(name, from.slice(0, Math.max(0, from.lastIndexOf('/node_modules/'))))
    if (!entry || needed.has(path)) return
    needed.add(path)
    const peers = only(entry.peerDependencies ?? {}, (peer) => !entry.peerDependenciesMeta?.[peer]?.optional)
    for (const next of Object.keys({ ...entry.dependencies, ...entry.optionalDependencies, ...peers })) {
      visit(next, path)
    }
  }
  for (const name of names) visit(name, '')
  return only(locked, (path) => needed.has(path))
}
