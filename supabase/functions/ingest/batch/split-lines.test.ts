import assert from 'node:assert/strict'
import { test } from 'node:test'
import * as fc from 'fast-check'
import { splitLines } from './split-lines.ts'

test('the lines of a body are those of its whole text, wherever its pieces end', () => {
  const run = fc.tuple(fc.string({ unit: fc.constantFrom(...'a{ \r\n\n한😀\u00a0\ufeff') }), fc.nat(4000))
  const property = fc.property(fc.array(run), fc.constantFrom('utf8', 'utf16le'), (runs, encoding) => {
    const text = runs.map(([piece, times]) => piece.repeat(times)).join('')
    const body = Buffer.from(encoding === 'utf8' ? text : `\ufeff${text}`, encoding)
    assert.deepEqual([...splitLines(body)], text.match(/\S[^\n]*/g) ?? [])
  })
  fc.assert(property, { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 60) })
})
