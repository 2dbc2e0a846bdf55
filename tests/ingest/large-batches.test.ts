import assert from 'node:assert/strict'
import { createHash, randomBytes } from 'node:crypto'
import { test } from 'node:test'
import pg from 'pg'
import { queryWithLargeValue } from '../../supabase/functions/_shared/postgres/large-value-query.ts'
import { sql, testStack } from '../support/stack.ts'
import { createTenant, request } from '../support/tenant.ts'

test('a large value arrives whole, and a query that fails while it is sent leaves the connection usable', async (t) => {
  const client = new pg.Client((await testStack()).dbUrl)
  await client.connect()
  t.after(() => client.end())
  const value = randomBytes(6_000_000)
  await assert.rejects(queryWithLargeValue(client, 'select no_such($1)', [value]), { code: '42883' })
  const { rows } = await queryWithLargeValue(client, 'select $1::text[] as list, md5($2::bytea)', [
    ['a', null],
    value,
  ])
  assert.deepEqual(rows, [{ list: ['a', null], md5: createHash('md5').update(value).digest('hex') }])
})

test("batches that use each other's memory in turn store only their own entries", async () => {
  const tenants = await Promise.all([createTenant(), createTenant(), createTenant()])
  const sizes = [900, 600, 750]
  const messageOf = (tenant) => `${tenant.accountId} failed. `.repeat(10)
  await Promise.all(
    tenants.map(async (tenant) => {
      const line = JSON.stringify(
        tenant.entry({ id: null, status: 'FAILED', errorMessage: messageOf(tenant) }),
      )
      for (const size of sizes) {
        const init = { method: 'POST', headers: { 'content-type': 'application/x-ndjson' } }
        const reply = await request('ingest/logs', { ...init, body: `${line}\n`.repeat(size) })
        assert.deepEqual(await reply.json(), { accepted: size, duplicates: 0, rejected: [] })
      }
    }),
  )
  for (const tenant of tenants) {
    const stored =
      'select error_message as message, count(*)::int from operation_logs where account_id = $1 group by 1'
    assert.deepEqual(await sql(stored, [tenant.accountId]), [{ message: messageOf(tenant), count: 2250 }])
  }
})
