import assert from 'node:assert/strict'
import { test } from 'node:test'
import * as fc from 'fast-check'
import { encodeEntry } from './encode-entry.ts'

test('each field keeps its own value, whatever keys the entries before it had', () => {
  const number = fc.oneof(fc.nat(2 ** 31 - 1), fc.constantFrom(0, 9, 10, 1e9, 2 ** 32 - 1, 2 ** 32, -1, 0.5))
  const names = ['retryCount', 'itemCount', 'requestPayload', 'responseSummary', 'unknown']
  const property = fc.property(fc.array(fc.tuple(fc.constantFrom(...names), number)), (pairs) => {
    const entry = Object.fromEntries(pairs)
    let text = ''
    encodeEntry(entry, {}, (line) => {
      text = new TextDecoder().decode(line)
    })
    const { id: _id, createdAt: _createdAt, ...sent } = JSON.parse(text)
    const { unknown: _unknown, ...known } = entry
    assert.deepEqual(sent, known)
  })
  fc.assert(property, { seed: 1, numRuns: 300 })
})
