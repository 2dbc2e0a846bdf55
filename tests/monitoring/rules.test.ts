import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { test } from 'node:test'
import { findTool } from '../../scripts/test/system-tools.ts'

const promtool = findTool('promtool')
const cwd = join(import.meta.dirname, '../../monitoring')

for (const [name, args] of Object.entries({
  'each rule fires and stays quiet when it should': ['test', 'rules', 'rules.test.yml'],
  'the sample configuration is valid': ['check', 'config', 'prometheus.yml'],
})) {
  test(name, { skip: !promtool }, () => {
    const { status, stdout, stderr } = spawnSync(promtool, args, { cwd, encoding: 'utf8' })
    assert.equal(status, 0, stdout + stderr)
  })
}
