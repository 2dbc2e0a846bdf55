import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createClient } from '@supabase/supabase-js'
import { createReviewOps } from './index.ts'

/** The real supabase-js, over a network that does as `fetch` says. */
function opsOver(fetch, options) {
  return createReviewOps(createClient('http://127.0.0.1:1', 'key', { global: { fetch } }), options)
}

test("a gateway's page of HTML becomes an error with its status and route", async () => {
  const ops = opsOver(async () => new Response('<h1>Bad Gateway</h1>', { status: 502 }))
  await assert.rejects(ops.lookups(), {
    name: 'ReviewOpsError',
    status: 502,
    code: 'HTTP_ERROR',
    message: 'api/lookups answered 502.',
  })
})

test('a failed connection is named by its innermost cause, whatever was thrown', async () => {
  for (const cause of [new Error('socket hang up'), 'socket hang up']) {
    const ops = opsOver(() => Promise.reject(new TypeError('fetch failed', { cause })))
    const message = 'No reply from api/lookups: socket hang up'
    await assert.rejects(ops.lookups(), { status: 0, code: 'UNREACHABLE', message })
  }
})

test('a call that gets no reply ends after timeoutMs', async () => {
  const hang = (_url, { signal }) =>
    new Promise((_resolve, reject) => {
      if (signal.aborted) reject(signal.reason)
      signal.addEventListener('abort', () => reject(signal.reason))
    })
  await assert.rejects(opsOver(hang, { timeoutMs: 20 }).lookups(), { status: 0, code: 'UNREACHABLE' })
})
