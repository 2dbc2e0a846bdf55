import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createTenant, request } from '../support/tenant.ts'

test('a batch with too many different payload keys is refused whole, and taken in halves', async () => {
  const { organizationId } = await createTenant()
  const entries = Array.from({ length: 120 }, (_, index) => ({
    organizationId,
    platform: 'platform-a',
    operationType: 'GET_REVIEWS',
    status: 'SUCCESS',
    responseSummary: Object.fromEntries(Array.from({ length: 500 }, (_, key) => [`r${index}-${key}`, 1])),
  }))
  const post = (logs) => request('ingest/logs', { method: 'POST', body: JSON.stringify(logs) })

  const refused = await post(entries)
  assert.equal(refused.status, 413)
  assert.match((await refused.json()).error.message, /different keys/)
  for (const half of [entries.slice(0, 60), entries.slice(60)]) {
    assert.equal((await (await post(half)).json()).accepted, 60)
  }
})
