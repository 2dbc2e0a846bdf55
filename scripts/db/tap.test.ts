import assert from 'node:assert/strict'
import { test } from 'node:test'
import { readTap } from './tap.ts'

test('a failure is reported with its diagnostics', () => {
  assert.deepEqual(readTap('1..2\nok 1 - a\nnot ok 2 - b\n#   have: 1\nother output'), {
    passed: 1,
    failed: 1,
    problems: ['not ok 2 - b', '#   have: 1'],
  })
})

test('a plan may come last, and a TODO may fail', () => {
  assert.deepEqual(readTap('ok 1\nnot ok 2 # TODO later\n1..2'), { passed: 2, failed: 0, problems: [] })
})

test('a wrong or missing plan fails the file', () => {
  assert.deepEqual(readTap('1..2\nok 1').problems, ['Planned 2 tests, ran 1'])
  assert.equal(readTap('ok 1').failed, 1)
  assert.equal(readTap('').failed, 1)
})
