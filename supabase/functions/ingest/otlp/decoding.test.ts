import assert from 'node:assert/strict'
import { test } from 'node:test'
import * as fc from 'fast-check'
import { PbfWriter } from 'pbf'
import { Work } from '../sharing/work.ts'
import { plainValue } from './attributes.ts'
import { translator } from './entries.ts'
import { entriesOf } from './handlers.ts'
import { protobufEncoding } from './protobuf.ts'

const RUNS = { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 300) }

async function read(body, signal = 'logs') {
  const problems = []
  const entries = await Array.fromAsync(entriesOf(body, signal, new Work(), problems))
  return { entries: entries.map(([, entry]) => entry), problems }
}

function nest(path, bytes) {
  return path.reduceRight((inner, field) => {
    const writer = new PbfWriter()
    writer.writeBytesField(field, inner)
    return writer.finish()
  }, Uint8Array.from(bytes))
}

const LOG_BODY = [5]
const LOG_RECORD = [1, 2, 2]
const bodyOf = (bytes) => plainValue(protobufEncoding('logs', new Work()).decode(bytes).body)

function entryOf(record, attributes = {}) {
  const named = { 'reviewops.account.id': 'a', 'reviewops.operation.type': 'GET_REVIEWS', ...attributes }
  const list = Object.entries(named).map(([key, stringValue]) => ({ key, value: { stringValue } }))
  return translator('logs', new Work())(
    { timeUnixNano: '1700000000000001000', attributes: list, ...record },
    new Map(),
  ).entry
}

test('an integer that a double would round keeps its digits', () => {
  assert.equal(bodyOf(nest(LOG_BODY, [0x18, ...Array(8).fill(0xff), 0x7f])), '9223372036854775807')
  assert.equal(bodyOf(nest(LOG_BODY, [0x18, ...Array(9).fill(0xff), 0x01])), -1)
})

test('a field that a later OTLP adds is skipped', () => {
  assert.equal(bodyOf(nest(LOG_BODY, [0xa0, 0x06, 7, 0x10, 1])), true)
})

test('a value 1,000 levels deep is cut, and its record is kept', () => {
  const body = bodyOf(nest([...LOG_BODY, ...Array(1000).fill([5, 1]).flat()], []))
  assert.match(JSON.stringify(body), /^\[{60,70}(null)?\]+$/)
})

test('a message that is cut short anywhere is refused', async () => {
  const whole = nest([...LOG_RECORD, ...LOG_BODY, 1], Buffer.from('Timeout exceeded'))
  assert.equal((await read(whole)).problems.length, 1)
  for (let length = 1; length < whole.length; length++) {
    await assert.rejects(read(whole.subarray(0, length)), { code: 'INVALID_BODY' })
  }
})

test('a million empty records, scopes or resources are refused in either encoding', async () => {
  const many = Array(1_000_000).fill('{}')
  const empties = (field) => Buffer.alloc(2_000_000, Uint8Array.of(8 * field + 2, 0))
  const bodies = [
    ...[`{"resourceLogs":[${many}]}`, `{"resourceLogs":[{"scopeLogs":[{"logRecords":[${many}]}]}]}`],
    ...[empties(1), nest([1], empties(2)), nest([1, 2], empties(2))],
    Buffer.concat(Array(25).fill(nest([1, 2], empties(2).subarray(0, 80_000)))),
  ]
  for (const body of bodies) await assert.rejects(read(body), { status: 413 })
})

test('whatever JSON stands in for a record, an attribute or a time, each record gets a verdict of its own', async () => {
  const text = (key, stringValue) => ({ key, value: { stringValue } })
  const named = [text('reviewops.platform', 'a'), text('reviewops.operation.type', 'B')]
  const kind = fc.constantFrom('stringValue', 'intValue', 'doubleValue', 'arrayValue', 'kvlistValue')
  const value = fc.dictionary(kind, fc.oneof(fc.jsonValue(), fc.record({ values: fc.jsonValue() })))
  const key = fc.constantFrom(
    'reviewops.tags',
    'reviewops.tag.__proto__',
    'reviewops.proxy',
    'error.type',
    'exception.message',
    'http.status_code',
  )
  const time = fc.oneof(
    fc.double({ noNaN: true }),
    fc.bigInt(-(10n ** 20n), 10n ** 20n).map(String),
    fc.jsonValue(),
  )
  const record = fc.record({
    ...{ timeUnixNano: time, startTimeUnixNano: time, endTimeUnixNano: time, body: value },
    ...{ traceId: fc.constant('a'), spanId: fc.constant('b'), severityNumber: fc.nat(24) },
    status: fc.record({ code: fc.nat(2) }),
    attributes: fc.array(fc.record({ key, value })).map((list) => [...named, ...list]),
  })
  const property = fc.asyncProperty(fc.array(fc.oneof(fc.jsonValue(), record)), async (records) => {
    const exports = {
      logs: { resourceLogs: [{ scopeLogs: [{ logRecords: records }] }] },
      traces: { resourceSpans: [{ scopeSpans: [{ spans: records }] }] },
    }
    for (const [signal, request] of Object.entries(exports)) {
      const { entries, problems } = await read(JSON.stringify(request), signal)
      assert.equal(entries.length + problems.length, records.length)
    }
  })
  await fc.assert(property, { ...RUNS, numRuns: RUNS.numRuns / 5 })
})

test('damaged protobuf is read or refused, and its reader always ends', async () => {
  const attribute = nest(
    [6],
    Buffer.concat([nest([1], Buffer.from('key')), nest([2, 5, 1], [0x18, 0xff, 0x01])]),
  )
  const whole = nest(LOG_RECORD, Buffer.concat([Uint8Array.of(9, 1, 2, 3, 4, 5, 6, 7, 8), attribute]))
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 0x7f, 0x80, 0xff))
  const edits = fc.array(fc.tuple(fc.nat(whole.length), fc.nat(1), fc.array(byte, { maxLength: 11 })), {
    maxLength: 3,
  })
  const property = fc.asyncProperty(edits, async (changes) => {
    const bytes = changes.reduce(
      (all, [at, removed, added]) => all.toSpliced(at, removed, ...added),
      [...whole],
    )
    await read(Uint8Array.from(bytes)).catch((error) => {
      assert.equal(error.code, 'INVALID_BODY')
      assert.doesNotMatch(error.message, /undefined|NaN|DataView|Invalid typed array/)
    })
  })
  await fc.assert(property, RUNS)
})

test('severity gives the status, unless an attribute does', () => {
  assert.equal(entryOf({ severityNumber: 16 }).status, 'SUCCESS')
  assert.equal(entryOf({ severityNumber: 17 }).status, 'FAILED')
  assert.equal(entryOf({ severityText: 'Error' }).status, 'FAILED')
  assert.equal(entryOf({ severityNumber: 9 }, { 'reviewops.status': 'FAILED' }).status, 'FAILED')
})

test('a record with no time of its own takes the time at which it was observed', () => {
  const entry = entryOf({ timeUnixNano: '0', observedTimeUnixNano: '1700000000000002999' })
  assert.equal(entry.createdAt, '2023-11-14T22:13:20.000002Z')
})

test('records that differ in any attribute get different ids', () => {
  assert.equal(entryOf({}).id, entryOf({}).id)
  assert.notEqual(entryOf({}).id, entryOf({}, { page: '2' }).id)
})
