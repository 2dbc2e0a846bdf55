import assert from 'node:assert/strict'
import { test } from 'node:test'
import { nameMigrations } from './migration-names.ts'

const OURS = ['20260101000000_a.sql', '20260201000000_b.sql', '20260301000000_c.sql']
const KNOWN = new Map([[OURS[0], OURS[0]]])
const namesBeside = (own, isGuest = false) => [...nameMigrations(OURS, KNOWN, [own], isGuest).values()]

test("a new migration keeps its name unless one of the owner's is as late", () => {
  assert.deepEqual(namesBeside('20260115000000_own.sql'), OURS)
  assert.deepEqual(namesBeside('20260201000000_own.sql'), [OURS[0], '20260201000001_b.sql', OURS[2]])
  assert.deepEqual(namesBeside('20991231235959_own.sql').slice(1), [
    '21000101000000_b.sql',
    '21000101000001_c.sql',
  ])
})

test('new migrations sort last, by name and by version, beside versions that are no times', () => {
  for (const version of ['0001', '2', '7', '2026', '20990101', '20999999999999', '209901010000001']) {
    for (const isGuest of [false, true]) {
      const all = [`${version}_own.sql`, ...namesBeside(`${version}_own.sql`, isGuest).slice(1)]
      const versions = all.map((name) => name.split('_')[0])
      assert.deepEqual(all.toSorted(), all)
      assert.deepEqual([...new Set(versions)].sort(), versions)
    }
  }
})
