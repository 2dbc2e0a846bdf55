import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createTenant, request } from '../support/tenant.ts'

test('a batch of nothing but secrets is refused whole, and taken in halves', async () => {
  const { organizationId } = await createTenant()
  const entries = Array.from({ length: 500 }, (_, index) => ({
    organizationId,
    platform: 'platform-a',
    operationType: 'GET_REVIEWS',
    status: 'FAILED',
    errorMessage: `${index} ${'pwd=abcdefghij '.repeat(260)}`,
  }))
  const post = (logs) => request('ingest/logs', { method: 'POST', body: JSON.stringify(logs) })

  const refused = await post(entries)
  assert.equal(refused.status, 413)
  assert.match((await refused.json()).error.message, /too many secrets/)
  for (const half of [entries.slice(0, 250), entries.slice(250)]) {
    assert.equal((await (await post(half)).json()).accepted, 250)
  }
})
