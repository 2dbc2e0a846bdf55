import assert from 'node:assert/strict'
import { test } from 'node:test'
import * as fc from 'fast-check'
import { PbfWriter } from 'pbf'
import { plainValue } from './attributes.ts'
import { translate } from './entries.ts'
import { decodeRequest } from './protobuf.ts'

function nest(path, bytes) {
  return path.reduceRight((inner, field) => {
    const writer = new PbfWriter()
    writer.writeBytesField(field, inner)
    return writer.finish()
  }, Uint8Array.from(bytes))
}

const LOG_BODY = [1, 2, 2, 5]
const bodyOf = (bytes) =>
  plainValue(decodeRequest('logs', bytes).resourceLogs[0].scopeLogs[0].logRecords[0].body)

function entryOf(record, attributes = {}) {
  const named = { 'reviewops.account.id': 'a', 'reviewops.operation.type': 'GET_REVIEWS', ...attributes }
  const list = Object.entries(named).map(([key, stringValue]) => ({ key, value: { stringValue } }))
  const logRecords = [{ timeUnixNano: '1700000000000001000', attributes: list, ...record }]
  return translate('logs', { resourceLogs: [{ scopeLogs: [{ logRecords }] }] })[0].entry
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

test('a message that is cut short anywhere is refused', () => {
  const whole = nest([...LOG_BODY, 1], Buffer.from('Timeout exceeded'))
  assert.equal(bodyOf(whole), 'Timeout exceeded')
  for (let length = 1; length < whole.length; length++) {
    assert.throws(() => decodeRequest('logs', whole.subarray(0, length)))
  }
})

test('whatever JSON stands in for a record, it gets a verdict of its own', () => {
  const record = fc.oneof(fc.jsonValue(), fc.record({ body: fc.jsonValue(), timeUnixNano: fc.jsonValue() }))
  const property = fc.property(fc.array(record), (logRecords) => {
    assert.equal(
      translate('logs', { resourceLogs: [{ scopeLogs: [{ logRecords }] }] }).length,
      logRecords.length,
    )
  })
  fc.assert(property, { seed: 1 })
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
