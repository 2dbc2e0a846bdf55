import assert from 'node:assert/strict'
import { test } from 'node:test'
import { reviewops } from '../support/cli.ts'
import { createTenant, ingest } from '../support/tenant.ts'

const FAILED = { status: 'FAILED', errorType: 'PROXY', errorMessage: 'Tunnel refused' }

/** A tenant with an entry a minute up to now. `make` gives the nth its fields, or null to leave it out. */
async function tenantWith(count: number, make: (n: number) => object | null) {
  const tenant = await createTenant()
  const start = Date.now() - count * 60_000
  const minute = (n: number) => new Date(start + n * 60_000).toISOString()
  await ingest(
    Array.from({ length: count }, (_, n) => n).flatMap((n) => {
      const fields = make(n)
      return fields ? [tenant.entry({ createdAt: minute(n), ...fields })] : []
    }),
  )
  return { ...tenant, minute }
}

const named = ({ conditions }) =>
  Object.fromEntries(conditions.map(({ dimension, value }) => [dimension, value]))

test('a new fault leads, and a greater one that was always there is marked as long-standing', async () => {
  const { ops, organizationId } = await tenantWith(1000, (n) => ({
    resourceId: `shop-${n % 5}`,
    tags: { country: n % 7 === 0 ? 'de' : 'kr' },
    ...((n % 5 === 0 || (n % 7 === 0 && n > 750)) && FAILED),
  }))
  const { headline, items } = await ops.reports.why()
  assert.deepEqual([headline.signal, named(headline)], ['failures', { 'tag.country': 'de' }])
  assert.deepEqual(
    items.map((item) => [item.label, item.isNew]),
    [
      ['Traffic tagged country=de', true],
      ['Resource shop-0', false],
    ],
  )
  assert.equal((await ops.logs.list({ resourceId: 'shop-0', limit: 500 })).items.length, 200)
  const { stdout } = await reviewops(['why', '--organization', organizationId])
  assert.match(
    stdout,
    /^New, and still going on:\n +1\. Traffic tagged country=de.*Long-standing:\n +2\. Resource shop-0/s,
  )
})

for (const [group, proxyOf] of [
  ['gate-1.example', (n) => `http://gate-${n % 4}.example:${10_000 + n}`],
  ['10.1.1.0/24', (n) => `10.1.${n % 4}.${n % 251}:${3000 + n}`],
  ['10.1.0.0/16', (n) => `10.${n % 4}.${n % 13}.${n % 251}:8080`],
] as const) {
  test(`among proxies that are never used twice, ${group} is named, and filters the log`, async () => {
    const { ops } = await tenantWith(800, (n) => ({
      proxyUsed: proxyOf(n),
      ...(n % 4 === 1 && n > 600 && FAILED),
    }))
    const { headline } = await ops.reports.why()
    assert.deepEqual([named(headline), headline.total], [{ proxyGroup: group }, 50])
    assert.equal((await ops.logs.list({ proxyGroup: group, limit: 500 })).items.length, 200)
    assert.deepEqual((await ops.logs.list({ hasProxy: false })).items, [])
  })
}

test('a bad release is named, though it took over all traffic', async () => {
  const { ops } = await tenantWith(600, (n) => ({
    tags: { appVersion: n < 450 ? '1.0' : '1.1' },
    ...(n % (n < 450 ? 40 : 2) === 0 && FAILED),
  }))
  assert.deepEqual(named((await ops.reports.why()).headline), { 'tag.appVersion': '1.1' })
})

test('a cause of three conditions is named whole', async () => {
  const { ops } = await tenantWith(900, (n) => ({
    operationType: n % 2 ? 'ADD_REPLY' : 'GET_REVIEWS',
    proxyUsed: `p${n % 3}:80`,
    userAgent: n % 5 < 2 ? 'mobile' : 'desktop',
    ...(n % 6 === 1 && n % 5 < 2 && n > 450 && FAILED),
  }))
  const { headline, items } = await ops.reports.why()
  assert.deepEqual(named(headline), { operationType: 'ADD_REPLY', proxyUsed: 'p1:80', userAgent: 'mobile' })
  assert.deepEqual([items[0].conditions, items[0].and], [headline.conditions, headline.conditions[1]])
})

for (const [name, signal, fault, sentence] of [
  ['slower', 'latency', { executionTimeMs: 4000 }, /typically took [\d,]+ ms, against a usual 8\d\d ms/],
  ['gone', 'volume', null, /has stopped: 0 operations since .* were due/],
  ['empty', 'yield', { itemCount: 0 }, /has brought less back since/],
  ['short', 'yield', { itemCount: 3 }, /has brought less back since/],
  ['without a field', 'yield', { emptyFields: ['reply', 'rating'] }, /has brought less back since/],
] as const) {
  test(`what is only ${name} is the headline, with the signal ${signal}`, async () => {
    const { ops, minute } = await tenantWith(600, (n) => {
      const operationType = n % 3 ? 'GET_STORES' : 'GET_REVIEWS'
      const usual = {
        operationType,
        executionTimeMs: 700 + ((n * 37) % 300),
        itemCount: 18 + (n % 7),
        emptyFields: ['reply'],
      }
      return n % 3 || n < 450 ? usual : fault && { ...usual, ...fault }
    })
    const { headline, items } = await ops.reports.why()
    assert.deepEqual(
      [headline.signal, named(headline), items],
      [signal, { operationType: 'GET_REVIEWS' }, []],
    )
    assert.ok(Math.abs(Date.parse(headline.beganAt) - Date.parse(minute(450))) < 10 * 60_000)
    assert.match(headline.sentence, sentence)
  })
}

test('a range in which nothing came, after a history in which much did, says that all traffic stopped', async () => {
  const { ops, minute } = await tenantWith(600, (n) => (n < 500 ? {} : null))
  const { headline, total } = await ops.reports.why({ from: minute(540) })
  assert.deepEqual([headline.signal, headline.conditions, total], ['volume', [], 0])
})

test('a job that rests as long as it did before has not gone', async () => {
  const { ops } = await tenantWith(1200, (n) => {
    if (n % 2) return {}
    return n % 400 < 100 ? { operationType: 'GET_STORES' } : null
  })
  assert.equal((await ops.reports.why()).headline, null)
})

test('a job that keeps its pace while another surges has not gone', async () => {
  const { ops } = await tenantWith(1200, (n) => {
    if (n % 10 === 0) return { operationType: 'GET_STORES' }
    return n > 800 || n % 10 === 5 ? {} : null
  })
  assert.equal((await ops.reports.why()).headline, null)
})

test('an account that fails 300 of 300 is told that everything fails, since when, and with what', async () => {
  const locked = { status: 'FAILED', errorType: 'AUTH_REQUIRED', errorMessage: 'Account is locked' }
  const { ops, accountId, minute } = await tenantWith(300, () => locked)
  const { headline, items } = await ops.reports.why({ accountId })
  assert.deepEqual([headline.signal, headline.conditions, headline.usual, items], ['failures', [], null, []])
  assert.equal(Date.parse(headline.beganAt), Date.parse(minute(0)))
  assert.match(
    headline.sentence,
    /^Everything fails: 300 of 300 .* since at least .* AUTH_REQUIRED: "Account is locked"/,
  )
})
