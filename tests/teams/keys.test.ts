import assert from 'node:assert/strict'
import { randomUUID } from 'node:crypto'
import { test } from 'node:test'
import { createLogger } from '../../src/logger/index.ts'
import { createReviewTenant } from '../support/reviews.ts'
import { sql, testStack } from '../support/stack.ts'
import { issueKey } from '../support/teams.ts'
import { ago, createTenant, request } from '../support/tenant.ts'

async function send(key, logs, headers = { apikey: key }) {
  const { url } = await testStack()
  const init = { method: 'POST', headers, body: JSON.stringify({ logs }) }
  const response = await fetch(`${url}/functions/v1/ingest/logs`, init)
  const retryAfter = Number(response.headers.get('retry-after'))
  return { status: response.status, retryAfter, ...(await response.json()) }
}

async function storedLogs({ ops }) {
  return (await ops.logs.list()).items.length
}

test('a key is shown once and stored as a hash', async () => {
  const tenant = await createTenant()
  const { key, id, prefix } = await issueKey(tenant)
  assert.match(key, /^rok_[\w-]{43}$/)
  assert.ok(key.startsWith(prefix))

  const [row] = await sql(
    `select k::text as text, key_hash = sha256(convert_to($2, 'UTF8')) as hashed from private.tenant_keys k where id = $1`,
    [id, key],
  )
  const later = JSON.stringify([await tenant.ops.keys.list(), await tenant.ops.keys.get(id), row.text])
  assert.ok(row.hashed)
  assert.ok(!later.includes(key.slice(prefix.length)))
})

test('a key takes logs and reviews, by either header, until it is revoked, and its usage can be read', async () => {
  const tenant = await createReviewTenant()
  const { key, id, ops } = await issueKey(tenant)
  const logger = createLogger({ url: (await testStack()).url, key })
  logger.log(tenant.entry())
  await logger.close()
  assert.equal((await send(key, [tenant.entry()], { authorization: `Bearer ${key}` })).accepted, 1)
  assert.equal((await ops.reviews.ingest([tenant.review()])).inserted, 1)

  await tenant.ops.keys.revoke(id)
  assert.equal((await send(key, [tenant.entry()])).status, 401)
  assert.equal((await send('rok_unknown', [tenant.entry()])).status, 401)

  const { usage, itemsThisMonth, revokedAt } = await tenant.ops.keys.get(id)
  const month = `${new Date().toISOString().slice(0, 7)}-01`
  assert.deepEqual(usage, [{ month, requests: 3, throttled: 0, items: 3 }])
  assert.equal(itemsThisMonth, 3)
  assert.ok(revokedAt)
  assert.equal(await storedLogs(tenant), 2)
})

test('past its rate a key gets 429 with Retry-After, and other keys do not', async () => {
  const tenant = await createTenant()
  const { key, id } = await issueKey(tenant, { requestsPerMinute: 2 })
  const replies = await Promise.all(Array.from({ length: 5 }, () => send(key, [tenant.entry()])))
  assert.deepEqual(replies.map((reply) => reply.status).sort(), [200, 200, 429, 429, 429])

  const refused = replies.find((reply) => reply.status === 429)
  assert.equal(refused.error.code, 'RATE_LIMITED')
  assert.ok(refused.retryAfter >= 1 && refused.retryAfter <= 30)
  assert.equal((await tenant.ops.keys.get(id)).usage[0].throttled, 3)
  assert.equal((await send((await issueKey(tenant)).key, [tenant.entry()])).status, 200)
})

test('batches side by side never pass the quota, and a refused one stores nothing', async () => {
  const tenant = await createTenant()
  const { key, id } = await issueKey(tenant, { monthlyQuota: 10 })
  const batch = (size) => Array.from({ length: size }, () => tenant.entry())
  const replies = await Promise.all(Array.from({ length: 6 }, () => send(key, batch(3))))
  assert.deepEqual(replies.map((reply) => reply.status).sort(), [200, 200, 200, 429, 429, 429])
  assert.match(replies.find((reply) => reply.status === 429).error.message, /has room for 1\./)
  assert.equal(await storedLogs(tenant), 9)

  assert.equal((await send(key, batch(1))).accepted, 1)
  const spent = await send(key, batch(1))
  const reset = new Date(Date.now() + (spent.retryAfter + 600) * 1000)
  assert.equal(spent.error.code, 'QUOTA_EXCEEDED')
  assert.match(reset.toISOString(), /-01T00:/)

  await tenant.ops.keys.setLimits(id, { monthlyQuota: 11 })
  assert.equal((await send(key, batch(1))).accepted, 1)
})

test('duplicates and rejected entries cost no quota', async () => {
  const tenant = await createTenant()
  const { key, id } = await issueKey(tenant)
  const logs = [
    tenant.entry({ id: randomUUID(), createdAt: ago(1000) }),
    tenant.entry({ operationType: 'X' }),
  ]
  await send(key, logs)
  assert.equal((await send(key, logs)).duplicates, 1)
  assert.equal((await tenant.ops.keys.get(id)).itemsThisMonth, 1)
})

test('a tenant key narrows a request that has the secret key too', async () => {
  const [mine, theirs] = await Promise.all([createTenant(), createTenant()])
  const headers = { authorization: `Bearer ${(await issueKey(mine)).key}` }
  const body = JSON.stringify([mine.entry(), theirs.entry()])
  const { accepted, rejected } = await (
    await request('ingest/logs', { method: 'POST', headers, body })
  ).json()
  assert.deepEqual([accepted, rejected[0].index, rejected[0].code], [1, 1, 'UNKNOWN_ACCOUNT'])
})

test('bad limits are refused with the field named', async () => {
  const tenant = await createTenant()
  await assert.rejects(issueKey(tenant, { monthlyQuota: 0 }), /monthlyQuota: must be a whole number/)
  await assert.rejects(issueKey(tenant, { requestsPerMinute: 601 }), { status: 403, code: 'LIMIT_TOO_HIGH' })
  await assert.rejects(tenant.ops.keys.setLimits(randomUUID(), {}), /Give requestsPerMinute, monthlyQuota/)
})
