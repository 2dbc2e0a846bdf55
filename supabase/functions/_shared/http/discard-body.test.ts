import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createApp } from './create-app.ts'
import { readBody } from './read-body.ts'

const MB = 2 ** 20
const app = createApp('ingest').post('/logs', async (c) => c.json((await readBody(c.req.raw)).length))

/** Posts a body of so many megabytes, and tells how many were taken before the reply. */
async function post(path, megabytes, headers = {}) {
  let taken = 0
  const pull = (controller) => {
    if (taken === megabytes) return controller.close()
    controller.enqueue(new Uint8Array(MB))
    taken++
  }
  const body = new ReadableStream({ pull }, { highWaterMark: 0 })
  const { status } = await app.request(path, { method: 'POST', body, headers, duplex: 'half' })
  return { status, taken }
}

test('a body is read to its end before a refusal, whether the route read none of it or some', async () => {
  assert.deepEqual(await post('/ingest/nowhere', 4), { status: 404, taken: 4 })
  assert.deepEqual(await post('/ingest/logs', 9), { status: 413, taken: 9 })
  assert.deepEqual(await post('/ingest/logs', 9, { 'content-length': 9 * MB }), { status: 413, taken: 9 })
})

test('an endless body is given up, and one that declares a huge length is not begun', async () => {
  assert.deepEqual(await post('/ingest/nowhere', Infinity), { status: 404, taken: 33 })
  assert.deepEqual(await post('/ingest/logs', 99, { 'content-length': 99 * MB }), { status: 413, taken: 0 })
})

test('a sender that stalls is answered in the end', async (t) => {
  t.mock.timers.enable({ apis: ['setTimeout'] })
  const body = new ReadableStream({ pull: () => t.mock.timers.tick(30_000) }, { highWaterMark: 0 })
  assert.equal((await app.request('/ingest/nowhere', { method: 'POST', body, duplex: 'half' })).status, 404)
})
