import assert from 'node:assert/strict'
import { test } from 'node:test'
import * as fc from 'fast-check'
import { commonOddsRatio, evidenceAbove } from './contrast.ts'

const table = (a, b, c, d) => ({ inside: { failed: a, total: a + b }, outside: { failed: c, total: c + d } })

test('the evidence of one table is half of its G statistic', () => {
  const count = fc.integer({ min: 1, max: 5000 })
  const property = fc.property(count, count, count, count, (a, b, c, d) => {
    const term = (seen, row, column) => seen * Math.log((seen * (a + b + c + d)) / (row * column))
    const halfG =
      term(a, a + b, a + c) + term(b, a + b, b + d) + term(c, c + d, a + c) + term(d, c + d, b + d)
    const expected = a * d > b * c ? halfG : 0
    assert.ok(Math.abs(evidenceAbove(1, [table(a, b, c, d)]) - expected) < 1e-6)
  })
  fc.assert(property, { seed: 1 })
})

test("a difference that exists only in the pooled table, as in Simpson's paradox, is no evidence", () => {
  assert.ok(commonOddsRatio([table(451, 549, 59, 941)]) > 10)
  assert.equal(evidenceAbove(1, [table(450, 450, 50, 50), table(1, 99, 9, 891)]), 0)
})

test('tables with empty corners give finite evidence', () => {
  assert.ok(evidenceAbove(1, [table(10, 0, 0, 1000), table(0, 5, 0, 5), table(5, 0, 5, 0)]) > 50)
  assert.equal(evidenceAbove(1, [table(0, 10, 0, 10)]), 0)
  assert.equal(evidenceAbove(1, []), 0)
})
