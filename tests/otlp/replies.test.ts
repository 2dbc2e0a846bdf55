import assert from 'node:assert/strict'
import { test } from 'node:test'
import { testStack } from '../support/stack.ts'
import { createTenant, request } from '../support/tenant.ts'

const PROTOBUF = 'application/x-protobuf'

function post(signal, body, type = 'application/json', headers = {}) {
  return request(`ingest/v1/${signal}`, {
    method: 'POST',
    body,
    headers: { 'content-type': type, ...headers },
  })
}

function span(accountId, fields = {}) {
  const named = { 'reviewops.account.id': accountId, 'reviewops.operation.type': 'GET_REVIEWS' }
  return {
    traceId: crypto.randomUUID().replaceAll('-', ''),
    spanId: '00f067aa0ba902b7',
    startTimeUnixNano: `${Date.now() - 1000}000000`,
    attributes: Object.entries(named).map(([key, stringValue]) => ({ key, value: { stringValue } })),
    ...fields,
  }
}

const traces = (spans) => JSON.stringify({ resourceSpans: [{ scopeSpans: [{ spans }] }] })

test('bad spans are rejected alone, counted and explained', async () => {
  const { ops, accountId } = await createTenant()
  const bad = [
    span(accountId, { attributes: [] }),
    span(crypto.randomUUID()),
    span(accountId, { startTimeUnixNano: 'soon' }),
    span(accountId, { startTimeUnixNano: '0' }),
  ]
  const { partialSuccess } = await (await post('traces', traces([...bad, span(accountId)]))).json()
  assert.equal(partialSuccess.rejectedSpans, '4')
  for (const cause of [
    /set reviewops.account.id and reviewops.operation.type/,
    /no account /,
    /startTime/,
    /no time/,
  ]) {
    assert.match(partialSuccess.errorMessage, cause)
  }
  assert.equal((await ops.logs.list()).items.length, 1)
})

test('a full success, and an empty export, have an empty reply', async () => {
  const { accountId } = await createTenant()
  assert.deepEqual(await (await post('traces', traces([span(accountId)]))).json(), {})
  assert.deepEqual(await (await post('logs', '{}')).json(), {})
  const response = await post('logs', new Uint8Array(), PROTOBUF)
  assert.deepEqual(
    [response.status, response.headers.get('content-type'), await response.text()],
    [200, PROTOBUF, ''],
  )
})

test('a partial success in protobuf is answered in protobuf', async () => {
  // resourceLogs { scopeLogs { logRecords {} } }
  const response = await post('logs', Uint8Array.of(0x0a, 4, 0x12, 2, 0x12, 0), PROTOBUF)
  const bytes = Buffer.from(await response.arrayBuffer())
  assert.deepEqual([...bytes.subarray(0, 5)], [0x0a, bytes.length - 2, 0x08, 1, 0x12])
  assert.match(bytes.toString(), /names no account or operation/)
})

test('what is no export is refused with the cause, and a status that exporters do not retry', async () => {
  for (const [body, type, status, cause] of [
    ['{"resourceSpans":', 'application/json', 400, /not an OTLP export/],
    ['{"resourceSpans": 7}', 'application/json', 400, /resourceSpans/],
    [Uint8Array.of(0x0a, 99, 0x12), PROTOBUF, 400, /cut short/],
    ['{}', 'text/plain', 415, /Content-Type must be/],
    [traces(Array(10_001).fill(span(crypto.randomUUID()))), 'application/json', 413, /batch size/],
  ]) {
    const response = await post('traces', body, type)
    assert.equal(response.status, status)
    assert.match(await response.text(), cause)
  }
})

test('the publishable key is refused', async () => {
  const { publishableKey } = await testStack()
  assert.equal((await post('traces', '{}', 'application/json', { apikey: publishableKey })).status, 401)
})
