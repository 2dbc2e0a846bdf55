import assert from 'node:assert/strict'
import { test } from 'node:test'
import { runDueJobs, startSchedule } from './schedule.ts'

const EACH_MINUTE = { jobs: ['alerts', 'shipping'] }

test('at 03:00 UTC the daily run is repeated until it is done', async () => {
  const bodies = []
  await runDueJobs(new Date('2026-05-01T03:00:00Z'), async (body) => ({ done: bodies.push(body) > 3 }))
  assert.deepEqual(bodies, [EACH_MINUTE, {}, {}, {}])
})

test('maintenance is called on each minute with the secret key, until the stack stops', (t) => {
  t.mock.timers.enable({ apis: ['setTimeout', 'Date'], now: Date.parse('2026-05-01T10:00:30Z') })
  const { mock } = t.mock.method(globalThis, 'fetch', async () => Response.json({ done: true }))
  const stopping = new AbortController()
  startSchedule('http://127.0.0.1:1', 'key', stopping.signal)
  t.mock.timers.tick(30_000)
  t.mock.timers.tick(60_000)
  stopping.abort()
  t.mock.timers.tick(60_000)
  const calls = mock.calls.map(({ arguments: [url, init] }) => [
    url,
    init.headers.apikey,
    JSON.parse(init.body),
  ])
  assert.deepEqual(calls, Array(2).fill(['http://127.0.0.1:1/functions/v1/maintenance', 'key', EACH_MINUTE]))
})
