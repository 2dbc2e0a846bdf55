import assert from 'node:assert/strict'
import { test } from 'node:test'
import { exposition } from './exposition.ts'

test("a proxy's name cannot end its label or its line", () => {
  const text = exposition([{ name: 'proxy_operations', labels: ['a"} 1\nup{b="\\'], value: 3 }])
  const samples = text.split('\n').filter((line) => line && !line.startsWith('#'))
  assert.deepEqual(samples, [String.raw`reviewops_proxy_operations{proxy="a\"} 1\nup{b=\"\\"} 3`])
})
