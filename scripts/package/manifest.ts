import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { ROOT } from '../stack/project.ts'

export interface Manifest {
  version: string
  private?: boolean
  exports?: Record<string, { types: string; require?: string; default: string }>
  scripts: Record<string, string>
  dependencies: Record<string, string>
  devDependencies: Record<string, string>
  [field: string]: unknown
}

/** A module that users import. */
export interface Entry {
  name: string
  source: string
  module: string
  commonJs?: string
}

export const manifest: Manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'))

/** The package's public modules. Each one's source is named by its types. */
export const entries: Entry[] = Object.entries(manifest.exports ?? {})
  .filter(([subpath, { types }]) => !subpath.includes('*') && types?.startsWith('./dist/types/'))
  .map(([subpath, targets]) => ({
    name: `reviewops${subpath.slice(1)}`,
    source: targets.types.replace(/^\.\/dist\/types\/(.*)\.d\.ts$/, '$1.ts'),
    module: targets.default,
    commonJs: targets.require,
  }))

export function asJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`
}
