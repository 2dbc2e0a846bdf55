import assert from 'node:assert/strict'
import { test } from 'node:test'
import { runJobs } from './run-jobs.ts'

const finished = async () => ({ done: true })

test('a job that fails stops no other, and asks for no further call', async (t) => {
  t.mock.method(console, 'error', () => {})
  const jobs = { alerts: () => Promise.reject(new Error('no route')), archive: finished }
  assert.deepEqual(await runJobs(['alerts', 'archive'], jobs), {
    done: true,
    ok: false,
    jobs: { alerts: { done: true, error: 'no route' }, archive: { done: true } },
  })
})

test('a backlog of shipping holds up only the archive and the health check', async () => {
  const jobs = {
    shipping: async () => ({ done: false }),
    archive: finished,
    expiry: finished,
    health: finished,
  }
  assert.deepEqual(await runJobs(['shipping', 'archive', 'expiry', 'health'], jobs), {
    done: false,
    ok: true,
    jobs: { shipping: { done: false }, expiry: { done: true } },
  })
})
