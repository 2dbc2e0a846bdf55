import assert from 'node:assert/strict'
import { test } from 'node:test'
import * as fc from 'fast-check'
import { ApiError } from '../../_shared/contract/api-error.ts'
import { payloadJson } from '../../_shared/redaction/index.ts'
import { Work } from '../sharing/work.ts'
import { parseItem, Unreadable } from './parse-item.ts'
import { parseBatch } from './read-batch.ts'

const RUNS = { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 300) }

const tricky = fc.string({ unit: fc.constantFrom(...'\\"[]{},:a \n') })
const item = fc.oneof(fc.jsonValue(), tricky, fc.dictionary(tricky, fc.array(tricky)))

async function itemsOf(text, isNdjson = false) {
  const read = (body) => Array.fromAsync(parseBatch(Buffer.from(body), 'logs', isNdjson, new Work()))
  // Only a long document is split.
  const [long, short] = await Promise.allSettled([read(text + ' '.repeat(10_000)), read(text)])
  if (text.length <= 10_000)
    assert.deepEqual([short.value, short.reason?.code], [long.value, long.reason?.code])
  if (long.status === 'rejected') throw long.reason
  const batch = long.value
  return batch.map(([, each]) => each)
}

test('the items of any batch are those that JSON.parse gives, however it is wrapped and spaced', async () => {
  const wrap = fc.constantFrom(
    (logs) => logs,
    (logs) => ({ logs }),
    (logs, other) => ({ before: other, logs, after: [other] }),
  )
  const property = fc.asyncProperty(
    fc.array(item),
    item,
    wrap,
    fc.constantFrom(0, 2),
    async (logs, other, wrapped, indent) => {
      const text = JSON.stringify(wrapped(logs, other), null, indent)
      assert.deepEqual(await itemsOf(` ${text}\n`), JSON.parse(JSON.stringify(logs)))
    },
  )
  await fc.assert(property, RUNS)
})

test('a damaged array is read as JSON.parse reads it, or refused when it does not', async () => {
  const edits = fc.array(
    fc.tuple(
      fc.nat(),
      fc.nat(2),
      tricky.map((text) => text.slice(0, 2)),
    ),
    { minLength: 1, maxLength: 3 },
  )
  const property = fc.asyncProperty(fc.array(item), edits, async (logs, changes) => {
    let text = JSON.stringify(logs)
    for (const [place, removed, added] of changes) {
      const at = 1 + (place % text.length)
      text = text.slice(0, at) + added + text.slice(at + removed)
    }
    const expected = await Promise.try(JSON.parse, text).catch(() => 'INVALID_JSON')
    const actual = await itemsOf(text).catch((error) => (error instanceof ApiError ? error.code : error))
    assert.deepEqual(actual, expected)
  })
  await fc.assert(property, RUNS)
})

test('what is not JSON is refused, a missing item included', async () => {
  for (const text of [
    '',
    '[',
    '[1,',
    '[[1]',
    '["]',
    '["\\"]',
    '[1}',
    '[1,]',
    '[,1]',
    '[1]]',
    '[\u00a0]',
    '{"logs":[1]',
  ])
    await assert.rejects(itemsOf(text), { code: 'INVALID_JSON' }, text)
})

test('a million items are refused before any is parsed', async () => {
  const many = Array(1_000_000).fill('{}')
  for (const text of [`[${many}]`, `{"a":{"b":[${many}]},"logs":[]}`, `[${','.repeat(1e6)}]`])
    await assert.rejects(itemsOf(text), { status: 413 })
  await assert.rejects(itemsOf(many.join('\n'), true), { status: 413 })
})

test('a payload that is cut before it is parsed is stored as if it had been parsed whole', async () => {
  const property = fc.asyncProperty(fc.jsonValue({ maxDepth: 2 }), fc.boolean(), async (value, isKeyed) => {
    const values = Array(11_000).fill(value)
    const long = { reviews: isKeyed ? { ...values } : values }
    const parsed = await parseItem(JSON.stringify({ first: long, status: 'FAILED', last: long }), new Work())
    assert.equal(parsed.status, 'FAILED')
    assert.equal(payloadJson(parsed.first), payloadJson(JSON.parse(JSON.stringify(long))))
    assert.deepEqual(parsed.last, parsed.first)
  })
  await fc.assert(property, { ...RUNS, numRuns: RUNS.numRuns / 50 })
})

test('an item of any depth is read, and one with too many fields is rejected alone', async () => {
  const deep = `{"a":${'['.repeat(1e6)}${']'.repeat(1e6)},"b":1}`
  const wide = JSON.stringify({ ...Array(60_000).fill(0) })
  const [first, second, third] = await itemsOf(`[${deep},${wide},3]`)
  assert.deepEqual([first.b, second instanceof Unreadable, third], [1, true, 3])
})

test('a NaN beside megabytes of escapes is read', async () => {
  const [entry] = await itemsOf(`[{"a":"${'\\n'.repeat(2_500_000)}","b":NaN}]`)
  assert.equal(entry.b, null)
})

test('a batch of keys that never repeat is refused, even beside a copy of itself', async () => {
  const keys = (line) => Array.from({ length: 50 }, (_, key) => `"k${line}-${key}":0`)
  const body = Buffer.from(Array.from({ length: 4000 }, (_, line) => `{${keys(line)}}`).join('\n'))
  const parse = () =>
    Array.fromAsync(parseBatch(body, 'logs', true, Object.assign(new Work(), { bytes: body.length })))
  await Promise.all([parse(), parse()].map((items) => assert.rejects(items, /different keys/)))
})
