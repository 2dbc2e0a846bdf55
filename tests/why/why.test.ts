import assert from 'node:assert/strict'
import { before, describe, test } from 'node:test'
import { diagnoseLog } from '../../scripts/bench/why/answers.ts'
import { createNoisyScenario } from '../../scripts/bench/why/noisy-scenarios.ts'
import { diagnoseThroughStack } from '../../scripts/bench/why/through-stack.ts'
import { reviewops } from '../support/cli.ts'
import { testStack } from '../support/stack.ts'
import { createTenant, ingest, request } from '../support/tenant.ts'

const START = Date.now() - 20 * 3_600_000
const minute = (n) => new Date(START + n * 60_000).toISOString()
const times = (count, make) => Array.from({ length: count }, (_, n) => make(n))
const failure = (errorType, errorMessage?) => ({ status: 'FAILED', errorType, errorMessage })

describe('a proxy that breaks in the middle of the range', () => {
  let tenant: Awaited<ReturnType<typeof createTenant>>
  before(async () => {
    tenant = await createTenant()
    await ingest(
      times(1000, (n) =>
        tenant.entry({
          createdAt: minute(n),
          proxyUsed: `proxy-${n % 4}.example:8080`,
          ...(n % 25 === 7 && failure('TIMEOUT', 'Timeout 30000ms exceeded')),
          ...(n % 4 === 2 && n >= 610 && failure('PROXY', `Tunnel ${n} refused for 10.0.0.${n % 250}`)),
        }),
      ),
    )
  })

  test('is named with its rates, its usual error and the entry at which it began', async () => {
    const { items, outages, total, sampled } = await tenant.ops.reports.why()
    assert.deepEqual([items.length, outages, total, sampled], [1, [], 1000, false])
    const [finding] = items
    assert.deepEqual(
      [finding.dimension, finding.value, finding.and],
      ['proxyUsed', 'proxy-2.example:8080', null],
    )
    assert.deepEqual([finding.total, finding.failed, finding.failureRate], [98, 98, 100])
    assert.ok(finding.restFailureRate > 3 && finding.restFailureRate < 5)
    assert.equal(finding.excessFailures, 94)
    assert.equal(Date.parse(finding.beganAt), Date.parse(minute(610)))
    assert.deepEqual([finding.beganInRange, finding.endedAt], [true, null])
    assert.equal(finding.usualError.pattern, 'Tunnel <n> refused for <n>')
    assert.match(
      finding.sentence,
      /^Proxy proxy-2.example:8080 failed 98 of 98 operations \(100%\) since .* PROXY: /,
    )
  })

  test('is the headline, also of a range that begins after it broke', async () => {
    for (const [from, beganInRange] of [
      [undefined, true],
      [minute(800), false],
    ] as const) {
      const { headline, items } = await tenant.ops.reports.why({ from, to: minute(1000) })
      assert.deepEqual(headline.conditions, [{ dimension: 'proxyUsed', value: 'proxy-2.example:8080' }])
      assert.deepEqual(
        [headline.signal, headline.observed, headline.beganInRange],
        ['failures', 100, beganInRange],
      )
      assert.deepEqual([items[0].isNew, items[0].sentence], [true, headline.sentence])
    }
  })

  test('is not named for a range that ends before it broke', async () => {
    const { items, total } = await tenant.ops.reports.why({ from: minute(0), to: minute(610) })
    assert.deepEqual([items, total], [[], 610])
  })

  test('is named for its account, and not for another platform', async () => {
    assert.equal((await tenant.ops.reports.why({ accountId: tenant.accountId })).items.length, 1)
    assert.equal((await tenant.ops.reports.why({ platform: 'platform-b' })).total, 0)
  })

  test('is hidden from another organization', async () => {
    const { ops } = await createTenant()
    for (const query of [{}, { organizationId: tenant.organizationId }, { accountId: tenant.accountId }]) {
      const { items, total } = await ops.reports.why(query)
      assert.deepEqual([items, total], [[], 0])
    }
  })

  test('is printed by the CLI', async () => {
    const { stdout } = await reviewops(['why', '--organization', tenant.organizationId])
    assert.match(stdout, /of 1,000 operations failed/)
    assert.match(stdout, /^New, and still going on:\n +1\. Proxy proxy-2.example:8080 failed 98 of 98/)
  })
})

test('a pair is named whole, and when it ended', async () => {
  const { ops, entry } = await createTenant()
  await ingest(
    times(1000, (n) =>
      entry({
        createdAt: minute(n),
        operationType: n % 2 ? 'ADD_REPLY' : 'GET_REVIEWS',
        proxyUsed: n % 3 ? 'proxy.example:8080' : undefined,
        ...(n % 6 === 3 && n > 300 && n < 600 && failure('CAPTCHA')),
      }),
    ),
  )
  const [finding, ...others] = (await ops.reports.why()).items
  assert.deepEqual(others, [])
  assert.equal(finding.label, 'ADD_REPLY with no proxy')
  assert.deepEqual([finding.dimension, finding.value], ['proxyUsed', null])
  assert.deepEqual(finding.and, { dimension: 'operationType', value: 'ADD_REPLY' })
  assert.deepEqual(
    [finding.beganAt, finding.endedAt].map(Date.parse),
    [minute(303), minute(597)].map(Date.parse),
  )
})

test('an outage of everything blames nothing, and is reported as an outage', async () => {
  const { ops, entry } = await createTenant()
  const down = (n) => n >= 400 && n < 500 && failure('NETWORK')
  await ingest(times(1000, (n) => entry({ createdAt: minute(n), proxyUsed: `p${n % 5}:80`, ...down(n) })))
  const { items, outages } = await ops.reports.why()
  assert.deepEqual(items, [])
  assert.deepEqual(
    outages.map(({ failed, total }) => [failed, total]),
    [[100, 100]],
  )
})

test('of an account and its own proxy, the usual error picks one and the other is mentioned', async () => {
  const { ops, entry, organizationId } = await createTenant()
  const locked = await ops.accounts.create({
    organizationId,
    platform: 'platform-a',
    externalId: 'cafe $& bar',
  })
  const bad = { accountId: locked.id, proxyUsed: 'own:80', ...failure('AUTH_REQUIRED') }
  await ingest(times(200, (n) => entry({ createdAt: minute(0), proxyUsed: 'shared:80', ...(n < 20 && bad) })))
  const [finding] = (await ops.reports.why()).items
  assert.deepEqual([finding.value, finding.label], [locked.id, 'Account cafe $& bar'])
  assert.deepEqual(finding.lookalikes, [{ dimension: 'proxyUsed', value: 'own:80' }])
})

test('a seeded incident gives the same answer through the stack as in memory', async () => {
  const { log, truth } = createNoisyScenario('a proxy group', 'test', Date.now(), {
    operations: 3000,
    days: 2,
  })
  const answer = await diagnoseThroughStack(await testStack(), log)
  assert.deepEqual(answer.headline, truth)
  assert.deepEqual(answer, diagnoseLog(log))
})

test('a noisy day with uneven accounts and no incident has no headline', async () => {
  const { log } = createNoisyScenario('a quiet day', 'test', Date.now(), { operations: 3000, days: 1 })
  const { headline, findings } = await diagnoseThroughStack(await testStack(), log)
  assert.equal(headline, null)
  assert.ok(
    findings.some((cause) => cause.startsWith('accountId')),
    'the dead accounts are still listed',
  )
})

test('a range that is sampled gets the same answer each time, with exact counts', async () => {
  const { ops, entry } = await createTenant()
  const start = START - 3 * 86_400_000
  const entries = times(22_000, (n) =>
    entry({
      createdAt: new Date(start + n * 1000).toISOString(),
      proxyUsed: `gate-${n % 10}.example:${10_000 + n}`,
      ...(n % 10 === 3 && n > 18_000 && failure('PROXY')),
    }),
  )
  while (entries.length > 0) await ingest(entries.splice(0, 1000))
  const range = { from: new Date(start), to: new Date(start + 22_000_000) }
  const answer = await ops.reports.why(range)
  assert.deepEqual(
    [answer.sampled, answer.headline.label, answer.items[0].failed],
    [true, 'Proxy group gate-3.example', 400],
  )
  assert.deepEqual(await ops.reports.why(range), answer)
})

test('a bad range or account id is refused with the field named', async () => {
  for (const [query, field] of [
    ['from=2026-02-02&to=2026-02-01', /^from/],
    ['accountId=7', /^accountId/],
  ]) {
    const response = await request(`api/reports/why?${query}`)
    assert.equal(response.status, 400)
    assert.match((await response.json()).error.message, field)
  }
})
