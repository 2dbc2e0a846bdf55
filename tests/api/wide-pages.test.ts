import assert from 'node:assert/strict'
import { test } from 'node:test'
import { sql } from '../support/stack.ts'
import { createTenant, ingest, request } from '../support/tenant.ts'

test('a page of rows that print large ends early, and the next pages have the rest', async () => {
  const { ops, accountId } = await createTenant()
  // As the first release stored them: 14 kB that print as 620 kB.
  await sql(
    `select private.ingest_logs(array(
       select jsonb_populate_record(null::private.log_entry, jsonb_build_object(
         'index', n, 'id', gen_random_uuid(), 'created_at', now(), 'account_id', $1::uuid, 'status', 'SUCCESS',
         'operation_type', 'GET_REVIEWS', 'response_summary', array_fill(1e308, '{2000}')
       )) from generate_series(1, 10) n
     ))`,
    [accountId],
  )
  const first = await ops.logs.list({ accountId })
  const second = await ops.logs.list({ accountId, cursor: first.nextCursor })
  assert.deepEqual([first.items.length, second.items.length, second.nextCursor], [7, 3, null])
  assert.equal(new Set([...first.items, ...second.items].map(({ id }) => id)).size, 10)
})

test('a filter on a tag named __proto__ is refused, not ignored', async () => {
  const { ops, entry, organizationId } = await createTenant()
  const reply = await ingest([entry(), entry({ tags: JSON.parse('{"__proto__": "x"}') })])
  assert.deepEqual([reply.accepted, reply.rejected.length], [1, 1])
  for (const route of ['logs', 'exports/logs', 'reports/operations']) {
    const response = await request(`api/${route}?organizationId=${organizationId}&tag.__proto__=x`)
    assert.equal(response.status, 400, route)
  }
  await assert.rejects(ops.logs.list({ tags: JSON.parse('{"__proto__": "x"}') }), /tag\.__proto__/)
  assert.deepEqual((await ops.logs.list({ tags: { constructor: 'x' } })).items, [])
})
