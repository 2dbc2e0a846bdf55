import assert from 'node:assert/strict'
import { test } from 'node:test'
import pg from 'pg'
import { explainDatabaseError } from '../postgres/database-error.ts'
import { createApp } from './create-app.ts'

/** The reply of a route whose query fails with this error, and what the function logged. */
async function replyTo(t, error) {
  const log = t.mock.method(console, 'error', () => {})
  const app = createApp('api').get('/logs', () => {
    throw explainDatabaseError(error)
  })
  const response = await app.request('/api/logs')
  const logged = log.mock.calls.flatMap((call) => call.arguments).join(' ')
  return { ...(await response.json()).error, status: response.status, headers: response.headers, logged }
}

const fromPostgres = (code) => Object.assign(new pg.DatabaseError('column secret_name', 0, 'error'), { code })

for (const [what, error, status, code] of [
  ['a lost connection', new Error('socket hang up'), 503, 'DATABASE_UNAVAILABLE'],
  ['a deadlock', fromPostgres('40P01'), 503, 'DATABASE_UNAVAILABLE'],
  ['a full disk', fromPostgres('53100'), 503, 'DATABASE_UNAVAILABLE'],
  ['a statement timeout', fromPostgres('57014'), 504, 'TIMEOUT'],
  ['a missing grant', fromPostgres('42501'), 403, 'FORBIDDEN'],
  ['a duplicate key', fromPostgres('23505'), 409, 'CONFLICT'],
  ['a broken check', fromPostgres('23514'), 400, 'INVALID_REQUEST'],
]) {
  test(`${what} answers ${status} ${code}`, async (t) => {
    const reply = await replyTo(t, error)
    assert.deepEqual([reply.status, reply.code], [status, code])
    assert.equal(reply.headers.has('retry-after'), status === 503)
  })
}

test('a fault of ours answers 500, with its cause in the log and not in the reply', async (t) => {
  const { status, code, message, logged } = await replyTo(t, fromPostgres('42703'))
  assert.deepEqual([status, code], [500, 'INTERNAL'])
  assert.doesNotMatch(message, /secret_name/)
  assert.match(logged, /GET \/api\/logs failed: .*secret_name/)
})
