// npm runs this after an install, before a pack, and when the package is installed from git.
import { execFileSync } from 'node:child_process'
import { globSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { BIN, ROOT } from '../stack/project.ts'
import './build.ts'

const types = join(ROOT, 'dist/types')
rmSync(types, { recursive: true, force: true })
execFileSync(join(BIN, 'tsc'), ['--project', import.meta.dirname], { stdio: ['ignore', 2, 2] })

for (const file of globSync(join(types, '**/*.d.ts'))) {
  const declarations = readFileSync(file, 'utf8')
    .replace(/(["']\.[^"']*)\.ts(["'])/g, '$1.js$2')
    // Only the client needs supabase-js, and a scraper's types must check without it.
    .replace(/^import .* from '@supabase\/supabase-js'/gm, '// @ts-ignore: an optional peer\n$&')
  writeFileSync(file, declarations)
}
