import assert from 'node:assert/strict'
import { test } from 'node:test'
import { ago, createTenant, ingest, request } from '../support/tenant.ts'

const { ops, entry, accountId, organizationId } = await createTenant()
const HOUR = 3_600_000
const expired = (i) => ({
  status: 'FAILED',
  errorType: 'AUTH_REQUIRED',
  errorMessage: `Session ${i} expired`,
})
const login = (i, fields) =>
  entry({ operationType: 'CHECK_LOGIN', authTypeDetected: '2FA', createdAt: ago(HOUR - i * 1000), ...fields })

await ingest([
  ...Array.from({ length: 100 }, (_, i) =>
    entry({ createdAt: ago(HOUR), proxyUsed: 'good:80', executionTimeMs: i < 98 ? 100 : 30_000 }),
  ),
  ...Array.from({ length: 8 }, (_, i) => login(i, i < 2 ? {} : expired(i))),
  entry({ createdAt: ago(30 * HOUR) }),
])

test('why does this account keep failing?', async () => {
  const { session, last100, errors, isLoggedIn } = await ops.accounts.get(accountId)
  const { recentLogins, lastLoginAt, ...profile } = session
  assert.deepEqual(profile, {
    authType: '2FA',
    stabilityScore: 25,
    grade: 'CRITICAL',
    totalLoginCount: 8,
    successLoginCount: 2,
    failedLoginCount: 6,
    lastLoginStatus: 'FAILED',
    consecutiveFailures: 6,
    needsRefresh: true,
  })
  assert.deepEqual(recentLogins[0], { status: 'FAILED', createdAt: lastLoginAt })
  assert.deepEqual(last100, { attempts: 8, successes: 2, score: 25 })
  assert.partialDeepStrictEqual(errors, [
    { errorType: 'AUTH_REQUIRED', pattern: 'Session <n> expired', failed: 6 },
  ])
  assert.equal(isLoggedIn, false)
})

test("an account's last success shows before the alerts are next evaluated", async () => {
  const fresh = await createTenant()
  assert.equal((await fresh.ops.accounts.get(fresh.accountId)).lastSuccessAt, null)
  const createdAt = ago(HOUR)
  await ingest([fresh.entry({ createdAt }), fresh.entry({ status: 'FAILED' })])
  assert.equal(
    Date.parse((await fresh.ops.accounts.get(fresh.accountId)).lastSuccessAt),
    Date.parse(createdAt),
  )
})

test('an account that never logged in has no session, and adding it again changes nothing', async () => {
  const account = { organizationId, platform: 'platform-c', externalId: 'new' }
  const added = await ops.accounts.create(account)
  assert.equal(added.session, null)
  assert.deepEqual(await ops.accounts.create(account), added)
  await assert.rejects(ops.accounts.create({ ...account, platform: 'x' }), {
    code: 'UNKNOWN_PLATFORM',
    message: /platform-a/,
  })
})

test('which operation fails most, and why is the mean far from p99?', async () => {
  const [logins, reviews] = (await ops.reports.operations()).items
  assert.partialDeepStrictEqual(logins, {
    operationType: 'CHECK_LOGIN',
    total: 8,
    failed: 6,
    successRate: 25,
    p50Ms: null,
  })
  assert.partialDeepStrictEqual(reviews, { total: 100, avgMs: 698 })
  assert.ok(Math.abs(reviews.p95Ms - 100) <= 1 && Math.abs(reviews.p99Ms - 30_000) <= 300)
})

test('errors, messages and proxies tell the same story', async () => {
  const errors = (await ops.reports.errors()).items
  assert.deepEqual(errors, [
    { operationType: 'CHECK_LOGIN', errorType: 'AUTH_REQUIRED', failed: 6, share: 100, retried: 0 },
  ])
  assert.partialDeepStrictEqual((await ops.reports.messages()).items, [
    { example: 'Session 7 expired', sampled: 6 },
  ])
  const proxies = (await ops.reports.proxies()).items
  assert.partialDeepStrictEqual(proxies, [
    { proxyUsed: 'good:80', total: 100 },
    { proxyUsed: null, failed: 6 },
  ])
})

test('the overview compares with the period before', async () => {
  const { range, current, previous, timeline } = await ops.reports.overview()
  assert.deepEqual([range.grain, current.total, previous.total], ['exact', 108, 1])
  assert.equal(
    timeline.reduce((sum, point) => sum + point.total, 0),
    108,
  )
})

test('which sessions need a refresh now?', async () => {
  const { all, items, needsRefresh } = await ops.reports.sessions()
  assert.partialDeepStrictEqual(all, { accounts: 1, critical: 1, needingRefresh: 1 })
  assert.partialDeepStrictEqual(items, [{ authType: '2FA', avgScore: 25 }])
  assert.partialDeepStrictEqual(needsRefresh, [{ id: accountId }])
})

test('a range may be a Date, a day, or have a "+" that was not escaped', async () => {
  const total = async (from) => (await ops.reports.overview({ from })).current.total
  assert.equal(await total(new Date(ago(31 * HOUR))), 109)
  assert.equal(await total(ago(72 * HOUR).slice(0, 10)), 109)
  const response = await request('api/reports/errors?from=2026-01-01T09:00:00+09:00&to=2026-01-02')
  assert.equal((await response.json()).range.from, '2026-01-01T00:00:00+00:00')
  await assert.rejects(ops.reports.operations({ from: ago(0), to: ago(HOUR) }), {
    status: 400,
    code: 'INVALID_RANGE',
  })
})

test('a range with no end takes in entries from a clock that runs ahead', async () => {
  const tenant = await createTenant()
  await ingest([tenant.entry({ createdAt: ago(1000) }), tenant.entry({ createdAt: ago(-HOUR) })])
  const total = async (range) => (await tenant.ops.reports.operations(range)).items[0].total
  assert.deepEqual([await total({ from: ago(HOUR) }), await total({})], [2, 1])
})

test('an overview of all time has an empty range before it', async () => {
  const { current, previous } = await ops.reports.overview({ from: '1970-01-01', to: '9999-12-31' })
  assert.deepEqual([current.total, previous.total], [109, 0])
})

test('a range that ends where it starts holds nothing, for the fleet too', async () => {
  for (const time of ['2001-01-01', ago(0)]) {
    const { items } = await (await request(`api/reports/operations?from=${time}&to=${time}`)).json()
    assert.deepEqual(items, [])
  }
})

test('logs are found by a proxy as the scraper knows it, credentials and all', async () => {
  assert.equal((await ops.logs.list({ proxyUsed: 'user:secret@good:80' })).items.length, 100)
})
