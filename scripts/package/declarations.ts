import { spawnSync } from 'node:child_process'
import { globSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { BIN, ROOT } from '../stack/project.ts'

const TYPES = join(ROOT, 'dist/types')

/** Writes the types of `sources`, and of what they import, to dist/types. */
export function writeDeclarations(sources: string[]): void {
  rmSync(TYPES, { recursive: true, force: true })
  mkdirSync(TYPES, { recursive: true })
  const config = join(ROOT, 'dist/tsconfig.json')
  const include = sources.map((path) => `../${path}`)
  writeFileSync(config, JSON.stringify({ extends: '../scripts/package/tsconfig.json', include }))
  const { status, stdout, error } = spawnSync(join(BIN, 'tsc'), ['--project', config], { encoding: 'utf8' })
  if (status !== 0) throw error ?? new Error(`Could not write the package's types:\n${stdout}`)

  for (const file of globSync(join(TYPES, '**/*.d.ts'))) {
    const declarations = readFileSync(file, 'utf8')
      .replace(/(["']\.[^"']*)\.ts(["'])/g, '$1.js$2')
      // Only the client needs supabase-js, and a scraper's types must check without it.
      .replace(/^import .* from '@supabase\/supabase-js'/gm, '// @ts-ignore: an optional peer\n$&')
    writeFileSync(file, declarations)
  }
}
