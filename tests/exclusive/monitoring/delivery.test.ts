import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createReviewOps } from '../../../src/client/index.ts'
import { reviewops } from '../../support/cli.ts'
import { secretClient, sql } from '../../support/stack.ts'
import { createTenant } from '../../support/tenant.ts'
import { maintain, makeRetriesDue, receive } from './receiver.ts'

const operator = createReviewOps(secretClient())

/** Opens or resolves alerts of kinds that no rule owns. */
const setAlerts = (
  { organizationId = null },
  kind,
  { count = 1, firing = true, severity = 'warning' } = {},
) =>
  sql(
    `select private.set_alert($1, n::text, $2, 'Account ' || n || ' is broken.', organization_id => $3, severity => $4)
     from generate_series(1, $5) n`,
    [kind, firing, organizationId, severity, count],
  )

async function openKinds(tenant, kinds) {
  for (const kind of kinds) await setAlerts(tenant, kind)
}

test("an outage's 1,000 account alerts are one message, after the fleet's critical one", async (t) => {
  await maintain()
  const [big, small] = [await createTenant(), await createTenant()]
  const [hook, slack] = [await receive(t, {}), await receive(t, {}, { format: 'slack' })]
  t.after(() => sql(`delete from public.alerts where kind in ('Stuck', 'Outage')`))
  await setAlerts(big, 'Stuck', { count: 990 })
  await setAlerts(small, 'Stuck', { count: 10 })
  await setAlerts({}, 'Outage', { severity: 'critical' })
  await maintain()

  const [first, { data, group, ...envelope }, ...more] = hook.verified()
  assert.deepEqual([first.data.kind, first.group, more], ['Outage', undefined, []])
  assert.deepEqual(Object.keys(envelope).sort(), ['createdAt', 'id', 'organizationId', 'type', 'version'])
  assert.equal(data.summary, 'Account 1 is broken. This is one of 1,000 such alerts.')
  assert.deepEqual([group.count, group.alerts.length, group.alerts[0].id], [1000, 100, data.id])
  assert.equal((await hook.state()).pending, 0)
  assert.equal(slack.received.length, 2)
  assert.match(slack.received[1].body, /Account 10 is broken\.\\n…and 990 more/)
})

test('a 429 holds every message for as long as the receiver asks', async (t) => {
  const tenant = await createTenant()
  const hook = await receive(t, tenant, { statuses: [429], headers: { 'retry-after': '600' } })
  await openKinds(tenant, ['A', 'B', 'C'])
  await maintain()
  await makeRetriesDue().then(maintain)
  assert.equal(hook.received.length, 1)
  const { pending, waitsUntil } = await hook.state()
  assert.deepEqual([pending, Math.round((Date.parse(waitsUntil) - hook.received[0].at) / 60_000)], [3, 10])

  await sql('update private.webhooks set waits_until = now() where id = $1', [hook.id])
  await maintain()
  assert.deepEqual(
    hook.verified().map(({ data }) => data.kind),
    ['A', 'A', 'B', 'C'],
  )
})

test('a 410 disables the webhook, and the others hear of it until it is removed', async (t) => {
  const tenant = await createTenant()
  const [gone, other] = [await receive(t, tenant, { statuses: [410] }), await receive(t, {})]
  await openKinds(tenant, ['A', 'B'])
  await maintain()
  await openKinds(tenant, ['C'])
  await makeRetriesDue().then(maintain)
  assert.equal(gone.received.length, 1)
  assert.match((await reviewops(['webhooks'])).stdout, /disabled/)

  await operator.webhooks.remove(gone.id)
  await maintain()
  const notices = other.verified().filter(({ data }) => data.kind === 'WebhookDisabled')
  assert.deepEqual(
    notices.map(({ type }) => type),
    ['alert.opened', 'alert.resolved'],
  )
  assert.match(notices[0].data.summary, /^The webhook at 127\.0\.0\.1:\d+ answered 410/)
})

test('a receiver that takes 15 s is waited for, while Slack gets one a second from two runs', async (t) => {
  const [patient, chatty] = [await createTenant(), await createTenant()]
  const slow = await receive(t, patient, { delayMs: 15_000 })
  const slack = await receive(t, chatty, { format: 'slack' })
  await openKinds(patient, ['A'])
  await openKinds(chatty, ['A', 'B', 'C', 'D'])
  await Promise.all([maintain(), maintain()])

  const { pending, lastError } = await slow.state()
  assert.deepEqual([slow.received.length, pending, lastError], [1, 0, null])
  const gaps = slack.received.slice(1).map(({ at }, index) => at - slack.received[index].at)
  assert.deepEqual(
    gaps.map((gap) => gap >= 1000),
    [true, true, true],
  )
})

test('an account is paused for a time, or for good, and resumed', async () => {
  const { ops, accountId } = await createTenant()
  const paused = await reviewops(['account', 'pause', accountId, '--until', '7d'])
  assert.match(paused.stdout, /^PAUSED until \d{4}-/)
  assert.match((await reviewops(['account', 'list', '--health', 'PAUSED'])).stdout, new RegExp(accountId))
  assert.match((await ops.accounts.pause(accountId)).pausedUntil, /^9999-/)
  const { items } = await ops.accounts.health()
  assert.deepEqual(items.at(-1), { health: 'PAUSED', accounts: 1 })

  assert.equal((await reviewops(['account', 'resume', accountId])).stdout.trim(), 'NEW')
  await assert.rejects(ops.accounts.pause(crypto.randomUUID()), { status: 404 })
})

test('a muted alert stays listed, and is sent once it is unmuted', async (t) => {
  const tenant = await createTenant()
  const { ops, organizationId } = tenant
  const hook = await receive(t, tenant)
  await setAlerts(tenant, 'Known')
  const [{ id }] = (await ops.alerts.list()).items
  assert.match((await ops.alerts.mute(id)).mutedUntil, /^9999-/)
  await maintain()
  assert.equal(hook.received.length, 0)
  assert.match((await reviewops(['alerts', '--organization', organizationId])).stdout, /open, muted for good/)

  const { mutedUntil } = JSON.parse(
    (await reviewops(['alerts', 'mute', id, '--until', '4h', '--json'])).stdout,
  )
  assert.equal(Math.round((Date.parse(mutedUntil) - Date.now()) / 3_600_000), 4)
  await assert.rejects(ops.alerts.mute(id, { until: '2020-01-01' }), {
    status: 400,
    message: /in the future/,
  })
  await assert.rejects(ops.alerts.mute(id, { untill: '2999-01-01' }), { status: 400, message: /untill/ })

  assert.equal((await reviewops(['alerts', 'unmute', id])).code, 0)
  await maintain()
  assert.equal(hook.received.length, 1)
})
