import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createClient } from '@supabase/supabase-js'
import { isDockerStack } from '../../scripts/test/docker-stack.ts'
import { createReviewOps } from '../../src/client/index.ts'
import { anonClient, secretClient, testStack } from '../support/stack.ts'
import { createTenant, ingest, request } from '../support/tenant.ts'

const { publishableKey: apikey, url } = await testStack()
const [mine, theirs] = await Promise.all([createTenant(), createTenant()])
await ingest([mine.entry(), theirs.entry(), theirs.entry()])
const origin = 'http://localhost:3000'

test('ingest takes neither the publishable key nor a token', async () => {
  for (const headers of [
    { apikey: '' },
    { apikey },
    { apikey, authorization: `Bearer ${mine.owner.token}` },
  ]) {
    const response = await request('ingest/logs', { method: 'POST', body: '[]', headers })
    assert.equal(response.status, 401)
  }
})

test('a visitor reads nothing', async () => {
  await assert.rejects(createReviewOps(anonClient()).logs.list(), { status: 401, code: 'UNAUTHORIZED' })
})

test('an owner sees only their own organization, whatever they ask for', async () => {
  assert.equal((await mine.ops.logs.list()).items.length, 1)
  assert.deepEqual((await mine.ops.logs.list({ accountId: theirs.accountId })).items, [])
  assert.deepEqual((await mine.ops.reports.operations({ organizationId: theirs.organizationId })).items, [])
  await assert.rejects(mine.ops.accounts.get(theirs.accountId), { status: 404, code: 'NOT_FOUND' })
})

test('the secret key reads any organization, but cannot change a log', async () => {
  const supabase = secretClient()
  const { items } = await createReviewOps(supabase).logs.list({ organizationId: theirs.organizationId })
  assert.equal(items.length, 2)
  const deleted = await supabase.from('operation_logs').delete().eq('id', items[0].id)
  const updated = await supabase.from('operation_logs').update({ error_code: 'x' }).eq('id', items[0].id)
  assert.deepEqual([deleted.error?.code, updated.error?.code], ['42501', '42501'])
})

test('a page can read the 401 for a bad token, and a 404', async () => {
  const refused = await request('api/logs', { headers: { apikey, origin, authorization: 'Bearer a.b.c' } })
  const missing = await request('api/nothing', { headers: { origin } })
  assert.deepEqual([refused.status, missing.status], [401, 404])
  for (const response of [refused, missing]) {
    assert.equal(response.headers.get('access-control-allow-origin'), isDockerStack ? '*' : origin)
    assert.deepEqual(Object.keys((await response.json()).error), ['code', 'message'])
  }
})

test('a preflight passes for a listed origin only', {
  skip: isDockerStack && 'Kong answers preflights itself, and allows every origin',
}, async () => {
  const preflight = (from) =>
    fetch(`${url}/functions/v1/api/logs`, {
      method: 'OPTIONS',
      headers: { origin: from, 'access-control-request-method': 'GET' },
    })
  const { headers } = await preflight(origin)
  assert.equal(headers.get('access-control-allow-origin'), origin)
  assert.match(headers.get('access-control-allow-headers'), /apikey.*x-client-info.*traceparent/)
  assert.equal((await preflight(`${origin}.example.com`)).headers.get('access-control-allow-origin'), null)
})

test('the client says when no reply came', async () => {
  const unplugged = createClient(url, apikey, {
    global: { fetch: () => Promise.reject(new Error('cable is out')) },
  })
  await assert.rejects(createReviewOps(unplugged).logs.list(), {
    status: 0,
    code: 'UNREACHABLE',
    message: /cable is out/,
  })
})
