import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { test } from 'node:test'
import { DENO, DENO_ENV } from '../../stack/edge-function.ts'
import { reportCoverage } from './report.ts'

const SOURCE = `import process from 'node:process'
// Text of several bytes a character: 빵 😀
const runtime: string = process.argv[2]
if (runtime === 'node') {
  console.log('node')
}
if (runtime === 'deno') {
  console.log('deno')
}
`

test('coverage adds what Deno ran to what Node ran, and counts files that nothing loaded', (t) => {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'reviewops-coverage-')))
  t.after(() => rmSync(folder, { recursive: true }))
  const [dir, loaded] = [join(folder, 'counts'), join(folder, 'loaded.ts')]
  writeFileSync(join(folder, 'package.json'), '{"type": "module"}')
  writeFileSync(loaded, SOURCE)

  execFileSync(process.execPath, [loaded, 'node'], { env: { NODE_V8_COVERAGE: dir } })
  const onNode = reportCoverage(dir, folder)
  assert.equal(onNode.isEnough, false)
  assert.match(onNode.table, /loaded\.ts .*\| 8-9 /)

  execFileSync(DENO, ['run', '--no-config', loaded, 'deno'], { env: { ...DENO_ENV, DENO_COVERAGE_DIR: dir } })
  writeFileSync(join(dir, 'torn.json'), '{"result": [{')
  assert.equal(reportCoverage(dir, folder).isEnough, true)

  writeFileSync(join(folder, 'unloaded.ts'), SOURCE)
  assert.match(reportCoverage(dir, folder).table, /unloaded\.ts .*\| 1-9 /)
})
