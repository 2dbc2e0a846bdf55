import assert from 'node:assert/strict'
import { test } from 'node:test'
import * as fc from 'fast-check'
import { splitArray } from './split-array.ts'

const tricky = fc.string({ unit: fc.constantFrom(...'\\"[]{},a ') })

test('the items of any array are those that JSON.parse gives, however it is spaced', () => {
  const item = fc.oneof(fc.jsonValue(), tricky, fc.dictionary(tricky, fc.array(tricky)))
  const property = fc.property(fc.array(item), fc.constantFrom(0, 2), (values, indent) => {
    const text = JSON.stringify(values, null, indent)
    const { items, rest } = splitArray(`${text} }`, 1, 100)
    assert.deepEqual(
      items.map((each) => JSON.parse(each)),
      JSON.parse(text),
    )
    assert.equal(rest, ' }')
  })
  fc.assert(property, { seed: 1, numRuns: 300 })
})

test('an array that never closes gives nothing', () => {
  for (const text of ['[', '[1,', '[[1]', '["]', '["\\"]', '[1}']) {
    assert.equal(splitArray(text, 1, 100), undefined, text)
  }
})

test('a missing item is kept as empty text, and splitting stops at the limit', () => {
  assert.deepEqual(splitArray('[1,]', 1, 100).items, ['1', ''])
  assert.deepEqual(splitArray('[1,2,3,4]', 1, 2).items, ['1', '2'])
})
