import { posix } from 'node:path'
import type { Files } from '../../../src/cli/project/files.ts'
import { entries } from '../manifest.ts'

const FROM_SOURCE = /(?:import( type)? \{([^}]*)\} )?(from |import\()'((?:\.\.\/)+src\/[^']+)'/g
const EXPORT_FROM = /^export (?:type )?(?:\*|\{([^}]*)\}) from '(\.[^']+)'/gm

const namesIn = (list: string): string[] => list.split(',').flatMap((name) => name.trim() || [])
const bare = (name: string): string => name.replace(/^type | as .*/g, '')

/** Whether `entry` exports, under its own name, what the module `target` calls `name`. */
function reexports(full: Files, entry: string, target: string, name: string): boolean {
  if (entry === target) return true
  return [...(full.get(entry) ?? '').matchAll(EXPORT_FROM)].some(
    ([, list, from = '']) =>
      (list === undefined || namesIn(list).some((each) => each.replace(/^type /, '') === name)) &&
      reexports(full, posix.join(posix.dirname(entry), from), target, name),
  )
}

/** Points a file's imports of src/ at the package. What is not public is added to `internals`, to be built. */
export function importFromPackage(text: string, path: string, full: Files, internals: Set<string>): string {
  return text.replace(FROM_SOURCE, (whole: string, _type, list: string | undefined, _from, from: string) => {
    const target = posix.join(posix.dirname(path), from)
    const entry = entries.find(
      ({ source }) => list && namesIn(list).every((name) => reexports(full, source, target, bare(name))),
    )
    if (!entry) internals.add(target)
    return whole.replace(from, entry?.name ?? target.replace(/^src\/(.*)\.ts$/, 'reviewops/internal/$1'))
  })
}
