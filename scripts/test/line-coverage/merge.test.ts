import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { test } from 'node:test'
import { DENO, DENO_ENV } from '../../stack/edge-function.ts'
import { mergeCoverage } from './merge.ts'

const SOURCE = `import process from 'node:process'
// Text of several bytes a character: 빵 😀
interface Unused {
  name: string
}
function neverCalled(): void {
  console.log('😀')
}
const runtime: string = process.argv[2]
if (runtime === 'node') console.log('node')
if (runtime === 'deno') console.log('deno')
if (runtime === 'bun') throw new Error('bun')
export const double = (n: number): number => n * 2
`

test('coverage counts statements only, and adds what Deno ran to what Node ran', (t) => {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), 'reviewops-coverage-')))
  t.after(() => rmSync(dir, { recursive: true }))
  const [loaded, unloaded] = [join(dir, 'loaded.mts'), join(dir, 'unloaded.mts')]
  for (const path of [loaded, unloaded]) writeFileSync(path, SOURCE)
  const executable = [7, 9, 10, 11, 12, 13]
  const linesOf = (path) => mergeCoverage(dir, [path]).get(path)

  execFileSync(process.execPath, [loaded, 'node'], { env: { NODE_V8_COVERAGE: dir } })
  assert.deepEqual(linesOf(loaded), { executable, missed: [7, 11, 12, 13] })

  execFileSync(DENO, ['run', '--no-config', loaded, 'deno'], { env: { ...DENO_ENV, DENO_COVERAGE_DIR: dir } })
  writeFileSync(join(dir, 'torn.json'), '{"result": [{')
  assert.deepEqual(linesOf(loaded), { executable, missed: [7, 12, 13] })
  assert.deepEqual(linesOf(unloaded), { executable, missed: executable })

  writeFileSync(loaded, `${SOURCE}console.log('new')\n`)
  assert.throws(() => linesOf(loaded), /has changed since Deno ran it/)
})
