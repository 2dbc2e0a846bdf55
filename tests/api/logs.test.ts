import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createReviewOps } from '../../src/client/index.ts'
import { secretClient } from '../support/stack.ts'
import { ago, createTenant, ingest } from '../support/tenant.ts'

async function everyPage(list, query) {
  const all = []
  let cursor = null
  do {
    const page = await list({ ...query, cursor })
    all.push(...page.items)
    cursor = page.nextCursor
  } while (cursor)
  return all
}

test('pages of one keep microseconds and equal times apart, on every index', async () => {
  const { ops, entry, accountId, organizationId } = await createTenant()
  const second = ago(7_200_000).slice(0, 19)
  const times = ['.123100Z', '.123200Z', '.123200Z', '.123200Z'].map((fraction) => second + fraction)
  await ingest(
    [ago(3 * 86_400_000), ...times, ago(0)].map((createdAt) => entry({ createdAt, proxyUsed: accountId })),
  )
  const whole = (await ops.logs.list()).items
  assert.equal(whole.length, 6)

  const fleet = createReviewOps(secretClient())
  assert.deepEqual(await everyPage(ops.logs.list, { limit: 1 }), whole)
  for (const query of [{ accountId }, { organizationId }, { proxyUsed: accountId }]) {
    assert.deepEqual(await everyPage(fleet.logs.list, { ...query, limit: 1 }), whole)
  }
  assert.equal((await ops.logs.list({ from: times[0], to: times[1] })).items.length, 1)
})

test('lists all of 1,001 rows, across two organizations of one person', async () => {
  const { ops, entry } = await createTenant()
  const { id: organizationId } = await ops.organizations.create({ name: 'Second' })
  const other = await ops.accounts.create({ organizationId, platform: 'platform-b', externalId: 'second' })
  await ingest(
    Array.from({ length: 1001 }, (_, i) => entry({ retryCount: i, ...(i % 2 && { accountId: other.id }) })),
  )
  const logs = await everyPage(ops.logs.list, { limit: 1000 })
  assert.deepEqual(
    logs.map((log) => log.retryCount),
    Array.from({ length: 1001 }, (_, i) => 1000 - i),
  )

  const accounts = await everyPage(ops.accounts.list, { limit: 1 })
  assert.deepEqual(
    accounts.map((account) => account.platform),
    ['platform-b', 'platform-a'],
  )
  assert.deepEqual((await ops.accounts.list({ ids: [other.id] })).items, [other])
})

test('filters by each field, and text stays text', async () => {
  const { ops, entry } = await createTenant()
  const odd = {
    operationType: 'ADD_REPLY',
    status: 'FAILED',
    errorType: "a&b=c' or 1=1",
    proxyUsed: 'p+1:80',
    userAgent: 'Bot/1',
    authTypeDetected: '2FA',
  }
  await ingest([entry(), entry(odd)])
  for (const [field, value] of Object.entries(odd)) {
    const { items } = await ops.logs.list({ [field]: value })
    assert.deepEqual(
      items.map((log) => log[field]),
      [value],
    )
  }
})

test('names the parameter that is wrong', async () => {
  const { ops } = await createTenant()
  const wrong = {
    limit: 1001,
    cursor: 'nonsense',
    from: '2026-02-30',
    accountId: '1',
    status: 'ok',
    errorType: 'a\0',
  }
  for (const [name, value] of Object.entries(wrong)) {
    await assert.rejects(ops.logs.list({ [name]: value }), { status: 400, message: new RegExp(`^${name}: `) })
  }
  await assert.rejects(ops.accounts.get('42'), { status: 400, message: /^id: / })
})

test('gives the values that the filters can take', async () => {
  const { ops } = await createTenant()
  assert.partialDeepStrictEqual(await ops.lookups(), {
    platforms: [{ id: 'platform-a' }],
    operationTypes: [{ id: 'CHECK_LOGIN', isLoginAttempt: true }],
  })
})
