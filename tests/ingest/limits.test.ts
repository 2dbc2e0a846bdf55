import assert from 'node:assert/strict'
import { test } from 'node:test'
import { withDatabase } from '../../scripts/bench/fleet.ts'
import { CRAFTED, ORDINARY, send } from '../../scripts/bench/limits/bodies.ts'
import { eventually } from '../support/eventually.ts'
import { sql, testStack } from '../support/stack.ts'
import { issueKey } from '../support/teams.ts'
import { createTenant, ingest } from '../support/tenant.ts'

const { url, secretKey, dbUrl } = await testStack()

const STORED = {
  cookiesAndQueries: 5000,
  payloadsKeyedById: 5000,
  collectorProtobuf: 8192,
  oneHugePayload: 1,
}

for (const [name, count] of Object.entries(STORED)) {
  test(`the largest ordinary batch is stored whole: ${name}`, async () => {
    const tenant = await createTenant()
    const { id, key } = await issueKey(tenant)
    assert.equal((await send(url, key, ORDINARY[name](tenant.accountId))).status, 200)
    assert.equal((await tenant.ops.keys.get(id)).itemsThisMonth, count)
  })
}

const REFUSED = {
  nothingButKeys: /different keys/,
  nothingButSecrets: /secrets/,
  nothingButFaults: /invalid fields/,
  nothingButRollups: /different empty fields/,
  hugeNumbers: /would store over/,
  payloadOnResource: /would store over/,
  millionEmptyRecords: /over 50000 items/,
}

for (const [name, cause] of Object.entries(REFUSED)) {
  test(`a batch that costs far more than its size is refused whole: ${name}`, async () => {
    const { ops, accountId } = await createTenant()
    const response = await send(url, secretKey, CRAFTED[name](accountId))
    assert.equal(response.status, 413)
    assert.match((await response.json()).error.message, cause)
    assert.deepEqual((await ops.logs.list({ accountId })).items, [])
  })
}

test('a payload is cut by the size in which its numbers are read back', async () => {
  const { ops, entry, accountId } = await createTenant()
  const exact = [1e308, -1.25e21, 5e-324, -1.5e-7]
  await ingest([entry({ requestPayload: exact, responseSummary: Array(2000).fill(1e308) })])
  const [log] = (await ops.logs.list({ accountId })).items
  assert.deepEqual(log.requestPayload, exact)
  assert.deepEqual(log.responseSummary, [...Array(52).fill(1e308), '[truncated]'])
})

test('a protobuf export with a bad key, or a throttled one, is answered with a Status', async () => {
  const { key } = await issueKey(await createTenant(), { requestsPerMinute: 1 })
  const empty = { path: 'v1/traces', type: 'application/x-protobuf', bytes: new Uint8Array() }
  assert.equal((await send(url, key, empty)).status, 200)
  for (const [apikey, status] of [
    ['rok_unknown', 401],
    ['wrong', 401],
    [key, 429],
  ]) {
    const response = await send(url, apikey, empty)
    assert.deepEqual([response.status, response.headers.get('content-type')], [status, empty.type])
    assert.equal(response.headers.has('retry-after'), status === 429)
    const bytes = new Uint8Array(await response.arrayBuffer())
    assert.equal(bytes[0], 0x12, 'the message is field 2')
  }
})

test("large batches of reviews that are slow to store leave a connection for another tenant's logs", async () => {
  const [busy, other] = await Promise.all([createTenant(), createTenant()])
  const batchOf = (externalShopId) => {
    const reviews = Array.from({ length: 20 }, (_, n) => ({
      ...{ accountId: busy.accountId, externalShopId, externalReviewId: `${externalShopId}-${n}` },
      ...{ createdAt: new Date(), content: 'Good. '.repeat(3000) },
    }))
    return { path: 'reviews', type: 'application/json', bytes: Buffer.from(JSON.stringify(reviews)) }
  }
  await withDatabase(dbUrl, async (db) => {
    await db.query('begin')
    await db.query('select from public.platform_accounts where id = $1 for update', [busy.accountId])
    const replies = ['a', 'b', 'c'].map((shop) => send(url, secretKey, batchOf(shop)))
    const blocked = () =>
      sql('select from pg_stat_activity where $1 = any (pg_blocking_pids(pid))', [db.processID])
    await eventually(async () => assert.notEqual((await blocked()).length, 0))

    assert.equal((await ingest([other.entry()])).accepted, 1)
    assert.equal((await blocked()).length, 1)
    await db.query('rollback')
    for (const reply of await Promise.all(replies)) assert.equal((await reply.json()).inserted, 20)
  })
})
