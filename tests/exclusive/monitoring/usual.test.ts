import assert from 'node:assert/strict'
import { test } from 'node:test'
import { reviewops } from '../../support/cli.ts'
import { ago, createTenant, ingest } from '../../support/tenant.ts'
import { maintain, receive } from './receiver.ts'

type Tenant = Awaited<ReturnType<typeof createTenant>>

const MINUTE = 60_000
const HOUR = 60 * MINUTE
const DAY = 24 * HOUR

const times = <T>(count: number, make: (n: number) => T): T[] =>
  Array.from({ length: count }, (_, n) => make(n))

/** A run of five calls each period, newest first. `fields` is given how many runs ago it was. */
function runs(
  { entry }: Tenant,
  count: number,
  periodMs: number,
  fields: (run: number) => object = () => ({}),
): object[] {
  return times(count * 5, (n) => {
    const run = Math.floor(n / 5)
    const createdAt = ago(10 * MINUTE + run * periodMs + n * 1000)
    return entry({ createdAt, itemCount: 18 + (n % 5), executionTimeMs: 900 + 50 * (n % 7), ...fields(run) })
  })
}

async function verdict({ ops, accountId }: Tenant): Promise<string[]> {
  const { items } = await ops.alerts.list({ state: 'open' })
  return [(await ops.accounts.get(accountId)).health, ...items.map((alert) => alert.kind)]
}

test('history that is loaded at once, newest first, gives each scraper its alert and its health', async () => {
  const failure = { status: 'FAILED', errorType: 'CAPTCHA' }
  const cases: [expected: string[], (tenant: Tenant) => object[]][] = [
    [['OK'], (tenant) => runs(tenant, 8, DAY)],
    [['NEW'], (tenant) => runs(tenant, 1, DAY)],
    [['FAILING', 'Failing'], (tenant) => runs(tenant, 8, DAY, (run) => (run === 0 ? failure : {}))],
    [['SILENT', 'Overdue'], (tenant) => runs(tenant, 60, HOUR).slice(15)],
    [['EMPTY', 'LowYield'], (tenant) => runs(tenant, 20, DAY, (run) => (run < 14 ? { itemCount: 0 } : {}))],
    [
      ['EMPTY', 'FieldLost'],
      (tenant) => runs(tenant, 8, DAY, (run) => (run === 0 ? { emptyFields: ['text'] } : {})),
    ],
    [['OK', 'Slow'], (tenant) => runs(tenant, 8, DAY, (run) => (run === 0 ? { executionTimeMs: 4000 } : {}))],
  ]
  const tenants: Tenant[] = []
  for (const [, history] of cases) {
    tenants.push(await createTenant())
    await ingest(history(tenants.at(-1) as Tenant))
  }
  await maintain()
  assert.deepEqual(
    await Promise.all(tenants.map(verdict)),
    cases.map(([expected]) => expected),
  )

  const [healthy, , failing] = tenants as [Tenant, Tenant, Tenant]
  const [{ summary }] = (await failing.ops.alerts.list()).items
  assert.match(
    summary,
    /fails: 5 of 5 since .*, against 0% usually, mostly with CAPTCHA\. Its last success was at .* slow down/,
  )
  assert.match((await reviewops(['account', failing.accountId])).stdout, /Health +FAILING/)
  const { items: listed } = await failing.ops.accounts.list({ health: 'FAILING' })
  assert.ok(Math.abs(Date.now() - Date.parse(listed[0].lastSuccessAt) - DAY) < HOUR)

  const [{ usual, runs: hours }] = (await healthy.ops.accounts.runs(healthy.accountId)).items
  assert.deepEqual([usual.cadence, usual.failureRate, Math.round(usual.itemsPerRun)], ['nightly', 0, 20])
  assert.equal(
    hours.reduce((sum: number, hour: { total: number }) => sum + hour.total, 0),
    40,
  )
  await assert.rejects(failing.ops.accounts.runs(healthy.accountId), { status: 404 })
})

test('an outage of twelve accounts is one message, and so is its end', async (t) => {
  const tenant = await createTenant('platform-b')
  const { ops, organizationId, entry } = tenant
  const hook = await receive(t, tenant)
  const accounts = await Promise.all(
    times(12, (n) =>
      ops.accounts.create({ organizationId, platform: 'platform-b', externalId: `shop-${n}` }),
    ),
  )
  await ingest(
    accounts.flatMap(({ id }) =>
      runs(tenant, 8, DAY, (run) => ({ accountId: id, ...(run === 0 && { status: 'FAILED' }) })),
    ),
  )
  await maintain()
  const [{ data: whole }, ...others] = hook.verified()
  assert.deepEqual(others, [])
  assert.match(whole.summary, /^12 of 13 accounts on platform-b fail more than usual\./)
  assert.equal((await ops.alerts.list({ accountId: accounts[0].id })).items[0].partOf, whole.id)

  await ingest(accounts.flatMap(({ id }) => times(5, () => entry({ accountId: id, itemCount: 20 }))))
  await maintain()
  assert.deepEqual((await ops.alerts.list({ state: 'open' })).items, [])
  assert.deepEqual(
    hook.verified().map((event) => event.type),
    ['alert.opened', 'alert.resolved'],
  )
})
