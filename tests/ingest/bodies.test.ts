import assert from 'node:assert/strict'
import { randomUUID } from 'node:crypto'
import { test } from 'node:test'
import { gzipSync } from 'node:zlib'
import { secretClient } from '../support/stack.ts'
import { ago, createTenant, ingest, request } from '../support/tenant.ts'

const { entry } = await createTenant()
const NDJSON = { 'content-type': 'application/x-ndjson' }
const lines = (items, end = '\n') => items.map((item) => JSON.stringify(item) + end).join('')

async function post(body, headers, more) {
  const response = await request('ingest/logs', { method: 'POST', body, headers, ...more })
  return { status: response.status, ...(await response.json()) }
}

test('takes a batch from functions.invoke', async () => {
  const { data } = await secretClient().functions.invoke('ingest/logs', { body: { logs: [entry()] } })
  assert.deepEqual(data, { accepted: 1, duplicates: 0, rejected: [] })
})

const two = [entry(), entry()]
for (const [name, body, headers] of [
  ['a bare array', JSON.stringify(two)],
  ['NDJSON', lines(two), NDJSON],
  ['NDJSON with CRLF and blank lines', lines(two, '\r\n\r\n'), NDJSON],
  ['NDJSON that is labelled as JSON', lines(two), { 'content-type': 'application/json' }],
  ['gzip', gzipSync(lines(two)), { ...NDJSON, 'content-encoding': 'gzip' }],
  ['gzip with no header', gzipSync(JSON.stringify(two))],
  ['a byte-order mark', `\ufeff${JSON.stringify(two)}`],
  ['UTF-16', Buffer.from(`\ufeff${JSON.stringify(two)}`, 'utf16le')],
]) {
  test(`takes ${name}`, async () => {
    assert.deepEqual(await post(body, headers), { status: 200, accepted: 2, duplicates: 0, rejected: [] })
  })
}

test('takes an empty batch', async () => {
  assert.deepEqual(await ingest([]), { accepted: 0, duplicates: 0, rejected: [] })
})

test('rejects a broken NDJSON line alone', async () => {
  const { accepted, rejected } = await post(`${lines([entry()])}{"accountId": \n${lines([entry()])}`, NDJSON)
  assert.equal(accepted, 2)
  assert.partialDeepStrictEqual(rejected, [{ index: 1, code: 'INVALID_JSON' }])
})

test('takes 5,000 entries, and counts them once when sent twice', async () => {
  const logs = Array.from({ length: 5000 }, () => entry({ id: randomUUID(), createdAt: ago(0) }))
  assert.deepEqual(await ingest(logs), { accepted: 5000, duplicates: 0, rejected: [] })
  assert.deepEqual(await ingest(logs), { accepted: 0, duplicates: 5000, rejected: [] })
})

for (const [name, status, code, body, headers] of [
  ['text that is not JSON', 400, 'INVALID_JSON', 'hello'],
  ['an object with no logs', 400, 'INVALID_BODY', '{"entries": []}'],
  ['gzip that is cut short', 400, 'INVALID_BODY', gzipSync(lines(two)).subarray(0, 40)],
  ['an unknown encoding', 415, 'UNSUPPORTED_ENCODING', '[]', { 'content-encoding': 'compress' }],
  ['5,001 entries', 413, 'PAYLOAD_TOO_LARGE', JSON.stringify(Array(5001).fill({}))],
  ['5,001 lines', 413, 'PAYLOAD_TOO_LARGE', '{}\n'.repeat(5001), NDJSON],
  ['6 MB', 413, 'PAYLOAD_TOO_LARGE', ' '.repeat(6e6)],
  ['gzip that inflates to 100 MB', 413, 'PAYLOAD_TOO_LARGE', gzipSync(Buffer.alloc(1e8, ' '), { level: 1 })],
]) {
  test(`answers ${status} to ${name}`, async () => {
    assert.partialDeepStrictEqual(await post(body, headers), { status, error: { code } })
  })
}
