import assert from 'node:assert/strict'
import { test } from 'node:test'
import { ByteWriter } from './byte-writer.ts'
import { nextStamp, writeStamp } from './stamp.ts'

function writtenStamp() {
  const out = new ByteWriter()
  writeStamp(out)
  return JSON.parse(`${Buffer.from(out.bytes.subarray(0, out.size))}}`)
}

test('stamps stay distinct and in order when one millisecond has more entries than microseconds', (t) => {
  t.mock.timers.enable({ apis: ['Date'], now: new Date('2026-04-10T09:00:00Z') })
  const stamps = Array.from({ length: 2500 }, (_, n) => (n % 3 ? nextStamp() : writtenStamp()))
  const times = stamps.map(({ createdAt }) => createdAt)
  assert.deepEqual([...new Set(times)].sort(), times)
  assert.equal(new Set(stamps.map(({ id }) => id)).size, 2500)
  assert.equal(times.at(-1), '2026-04-10T09:00:00.002499Z')
})
