import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createReviewOps } from '../../../src/client/index.ts'
import { reviewops } from '../../support/cli.ts'
import { eventually } from '../../support/eventually.ts'
import { secretClient } from '../../support/stack.ts'
import { ago, createTenant, ingest, request } from '../../support/tenant.ts'
import { maintain, makeRetriesDue, receive } from './receiver.ts'

const times = (count, make) => Array.from({ length: count }, (_, n) => make(n))
const logIn = ({ entry }, count, fields) =>
  ingest(times(count, () => entry({ operationType: 'CHECK_LOGIN', ...fields })))
const failLogins = (tenant, count, fields = {}) => logIn(tenant, count, { status: 'FAILED', ...fields })

test('five failed logins open one alert, which only that account can resolve, once', async (t) => {
  const tenant = await createTenant()
  const { ops, organizationId, accountId } = tenant
  const neighbour = await ops.accounts.create({ organizationId, platform: 'platform-a', externalId: 'fine' })
  const hook = await receive(t, tenant)

  await failLogins(tenant, 4)
  await maintain()
  assert.deepEqual((await ops.alerts.list()).items, [])

  await failLogins(tenant, 1, { errorType: 'AUTH_REQUIRED' })
  await logIn(tenant, 100, { accountId: neighbour.id })
  await Promise.all([maintain(), maintain()])
  await failLogins(tenant, 1)
  await logIn(tenant, 1, { accountId: neighbour.id })
  await maintain()
  const [alert, ...others] = (await ops.alerts.list({ state: 'open', accountId })).items
  assert.deepEqual(
    [alert.kind, alert.details.lastFailure.errorType, others],
    ['ConsecutiveLoginFailures', 'AUTH_REQUIRED', []],
  )
  assert.deepEqual(
    alert.diagnosis.map((finding) => finding.value),
    [accountId],
  )
  assert.match((await reviewops(['alerts', '--organization', organizationId])).stdout, /5 times in a row/)

  await logIn(tenant, 1)
  await maintain()
  await maintain()
  assert.deepEqual((await ops.alerts.list({ state: 'open' })).items, [])
  const [opened, resolved, ...more] = hook.verified()
  assert.deepEqual([opened.type, opened.data], ['alert.opened', alert])
  assert.deepEqual([resolved.type, resolved.data.id, more], ['alert.resolved', alert.id, []])
})

test('a low success rate reaches Slack with the proxy that is to blame, as plain text', async (t) => {
  const tenant = await createTenant()
  const hook = await receive(t, tenant, { format: 'slack' })
  const broken = { status: 'FAILED', errorType: 'PROXY', errorMessage: '<!channel> refused' }
  await ingest(
    times(400, (n) =>
      tenant.entry({ createdAt: ago(n * 3000), proxyUsed: `p${n % 4}:80`, ...(n % 4 === 1 && broken) }),
    ),
  )
  await maintain()

  const [message, ...more] = hook.verified()
  assert.deepEqual(more, [])
  assert.match(message.text, /^CRITICAL: LowSuccessRate\. The success rate is 7\d/)
  assert.match(message.blocks[2].text.text, /^Proxy p1:80 failed 100 of 100 .*&lt;!channel&gt; refused/)
})

test('an alert leads with what is new, in Slack and the CLI, though an old problem fails more', async (t) => {
  const tenant = await createTenant()
  const hook = await receive(t, tenant, { format: 'slack' })
  await ingest(
    times(1000, (n) =>
      tenant.entry({
        createdAt: ago(n * 3000),
        proxyUsed: `p${n % 4}:80`,
        resourceId: `shop-${n % 7}`,
        ...((n % 7 === 0 || (n % 4 === 1 && n < 300)) && { status: 'FAILED', errorType: 'PROXY' }),
      }),
    ),
  )
  await maintain()

  const { items } = await tenant.ops.alerts.list({ state: 'open' })
  const { headline } = items.find(({ kind }) => kind === 'LowSuccessRate')
  assert.deepEqual(headline.conditions, [{ dimension: 'proxyUsed', value: 'p1:80' }])
  const inOrder = /Proxy p1:80 failed .*Resource shop-0 .* This is long-standing/s
  assert.match(JSON.stringify(hook.verified()), inOrder)
  assert.match((await reviewops(['alerts', '--organization', tenant.organizationId])).stdout, inOrder)
})

test('a refused delivery is retried later under the same id, and before the resolution', async (t) => {
  const tenant = await createTenant()
  const hook = await receive(t, tenant, { statuses: [500, 302] })
  await failLogins(tenant, 5)
  await maintain()
  await logIn(tenant, 1)
  await maintain()
  assert.equal(hook.received.length, 1)
  const { pending, lastError } = await hook.state()
  assert.deepEqual([pending, lastError], [2, 'The receiver answered 500.'])

  for (let run = 0; run < 4; run++) await makeRetriesDue().then(maintain)
  assert.deepEqual(
    hook.verified().map((event) => event.type),
    ['alert.opened', 'alert.opened', 'alert.opened', 'alert.resolved'],
  )
  assert.equal(new Set(hook.received.map(({ headers }) => headers['webhook-id'])).size, 2)
  assert.ok(
    hook.received.every(({ path }) => path !== '/elsewhere'),
    'a redirect is not followed',
  )
  assert.equal((await hook.state()).pending, 0)
})

test('a receiver that drops the connection holds up no other, and its URL stays out of the error', async (t) => {
  const tenant = await createTenant()
  const [down, up] = [await receive(t, tenant), await receive(t, tenant)]
  down.server.on('connection', (socket) => socket.destroy())
  await failLogins(tenant, 5)
  await maintain()
  assert.equal(up.received.length, 1)
  assert.match((await down.state()).lastError, /^No answer: /)
  assert.doesNotMatch((await down.state()).lastError, /private-path/)
})

test("with no Realtime, a subscription polls its own organization's grades and alerts", async (t) => {
  const [tenant, rival] = [await createTenant(), await createTenant()]
  await logIn(tenant, 1)
  const events = []
  const subscription = tenant.ops.alerts.subscribe(
    { organizationId: tenant.organizationId, pollMs: 50 },
    (event) => events.push([event.type, event.data.grade ?? event.data.subject]),
  )
  t.after(() => subscription.close())
  await subscription.ready

  await failLogins(rival, 5)
  await failLogins(tenant, 5)
  await maintain()
  await eventually(() =>
    assert.deepEqual(events, [
      ['grade.changed', 'CRITICAL'],
      ['alert.opened', tenant.accountId],
    ]),
  )
})

test('only the secret key manages webhooks, and a bad one is refused with its cause', async () => {
  const { ops, organizationId } = await createTenant()
  const url = 'http://127.0.0.1/never-called'
  await assert.rejects(ops.webhooks.add({ url, organizationId }), { status: 403 })
  await assert.rejects(ops.webhooks.list(), { status: 403 })

  const { webhooks } = createReviewOps(secretClient())
  await assert.rejects(webhooks.add({ url: 'not a url' }), { status: 400, message: /^url: must be an http/ })
  await assert.rejects(webhooks.add({ url: 'http://me:pw@127.0.0.1/' }), { message: /user name or password/ })
  await assert.rejects(webhooks.add({ url, organizationId: crypto.randomUUID() }), { status: 404 })
  await assert.rejects(webhooks.remove(crypto.randomUUID()), { status: 404 })
  assert.equal((await request('api/events?cursor=9:1:')).status, 400)

  const added = await reviewops([
    'webhooks',
    'add',
    url,
    '--slack',
    '--organization',
    organizationId,
    '--json',
  ])
  const { id, secret } = JSON.parse(added.stdout)
  const listed = await reviewops(['webhooks', '--json'])
  assert.ok(listed.stdout.includes(id) && !listed.stdout.includes(secret))
  assert.equal((await reviewops(['webhooks', 'remove', id])).code, 0)
})
