import { spawnSync } from 'node:child_process'
import { globSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { DENO_ENV } from '../../stack/edge-function.ts'
import { ROOT } from '../../stack/project.ts'

export const REQUIRED_PERCENT = 95

/** c8 reads Node's form. Deno counts in the JavaScript that it made, whose source map leads c8 back. */
function convertDenoCounts(dir: string): void {
  for (const path of globSync(join(dir, '*.json'), { exclude: ['**/coverage-*'] })) {
    const text = readFileSync(path, 'utf8')
    // A file is cut short if a test killed the process as it wrote.
    const script = text.trimEnd().endsWith('\n}') ? JSON.parse(text) : {}
    if (!/^file:.*\.m?ts$/.test(script.url)) continue
    const url = pathToFileURL(join(DENO_ENV.DENO_DIR, 'gen', 'file', `${fileURLToPath(script.url)}.js`))
    writeFileSync(path, JSON.stringify({ result: [{ ...script, url }] }))
  }
}

/** What the counts in `dir` say of each file in `folder`, loaded or not. */
export function reportCoverage(dir: string, folder: string): { table: string; isEnough: boolean } {
  convertDenoCounts(dir)
  const flags = [
    ...['--temp-directory', dir, '--merge-async', '--reporter', 'text', '--skip-full'],
    ...['--all', '--exclude-after-remap', '--exclude', '**/*.{test,types}.ts', '--extension', '.ts'],
    ...['--check-coverage', '--lines', String(REQUIRED_PERCENT)],
  ]
  const c8 = [join(ROOT, 'node_modules/c8/bin/c8.js'), 'report', '--reports-dir', dir, ...flags]
  const env = { ...process.env, NODE_V8_COVERAGE: '' }
  const { stdout, stderr, status } = spawnSync(process.execPath, c8, { cwd: folder, env, encoding: 'utf8' })
  return { table: stdout + stderr, isEnough: status === 0 }
}
