import assert from 'node:assert/strict'
import { randomUUID } from 'node:crypto'
import { test } from 'node:test'
import { gzipSync } from 'node:zlib'
import { secretClient } from '../support/stack.ts'
import { ago, createTenant, ingest, request } from '../support/tenant.ts'

const { entry, ops } = await createTenant()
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
  ['an indented document', JSON.stringify({ logs: two }, null, 2)],
  ['other fields beside the logs', JSON.stringify({ logs: two, sentBy: ['cron'] })],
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

test('takes NDJSON of one line, whatever its label', async () => {
  assert.equal((await post(lines([entry()]))).accepted, 1)
})

test("takes Python's bare NaN and Infinity as null, and leaves those words in text", async () => {
  const fields = { errorType: 'PYTHON', requestPayload: { note: 'a "NaN" Infinity', rates: 'HERE' } }
  const body = JSON.stringify([entry(fields), entry()]).replace('"HERE"', '[NaN, -Infinity]')
  assert.equal((await post(body)).accepted, 2)
  const { items } = await ops.logs.list({ errorType: 'PYTHON' })
  assert.deepEqual(items[0].requestPayload, { note: 'a "NaN" Infinity', rates: [null, null] })
})

test('takes a time as Postgres, Python and Java print it, but not without its zone', async () => {
  const [id, day] = [randomUUID(), ago(2 * 86_400_000).slice(0, 10)]
  const times = ['T10:00:00Z', ' 10:00:00+00', 'T19:00:00.000+0900', 'T10:00Z', ' 10:00:00 UTC', 'T10:00:00']
  const result = await ingest(times.map((time) => entry({ id, createdAt: day + time })))
  assert.partialDeepStrictEqual(result, { accepted: 1, duplicates: 4, rejected: [{ index: 5 }] })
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

test('stores nothing of a body whose fault comes late', async () => {
  const good = JSON.stringify(entry({ errorType: 'EARLY' }))
  const broken = await post(`[${good}, {"status": SUCCESS}]`)
  assert.equal(broken.status, 400)
  assert.match(broken.error.message, /not JSON, in item 1/)
  assert.equal((await post(`{"logs": [${good}]`)).status, 400)
  assert.equal((await post(`${good}\n`.repeat(5001), NDJSON)).status, 413)
  assert.deepEqual((await ops.logs.list({ errorType: 'EARLY' })).items, [])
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
