import assert from 'node:assert/strict'
import { test } from 'node:test'
import { withClient } from '../../scripts/stack/postgres/server.ts'
import { sql, testStack } from '../support/stack.ts'
import { createTenant, request } from '../support/tenant.ts'

const RAISE = "select private.set_alert('Test', $1, true, 'Broken.', organization_id => $2)"

test('polling gives each event once, even one that commits after a later one', async () => {
  const { organizationId } = await createTenant()
  let cursor = ''
  async function poll() {
    const page = await (await request(`api/events?organizationId=${organizationId}&cursor=${cursor}`)).json()
    cursor = page.nextCursor
    return page.items.map((event) => event.data.subject)
  }

  await sql(RAISE, ['before the first poll', organizationId])
  assert.deepEqual(await poll(), [])
  await withClient((await testStack()).dbUrl, async (slow) => {
    await slow.query('begin')
    await slow.query(RAISE, ['slow', organizationId])
    await sql(RAISE, ['quick', organizationId])
    assert.deepEqual(await poll(), ['quick'])
    await slow.query('commit')
  })
  assert.deepEqual(await poll(), ['slow'])
  assert.deepEqual(await poll(), [])
})

test('alerts opened at one instant are paged without a gap or a repeat', async () => {
  const { ops, organizationId } = await createTenant()
  await sql(
    "select private.set_alert('Test', n::text, true, '', organization_id => $1) from generate_series(1, 3) n",
    [organizationId],
  )
  const first = await ops.alerts.list({ limit: 2 })
  const second = await ops.alerts.list({ limit: 2, cursor: first.nextCursor })
  assert.deepEqual([...first.items, ...second.items].map((alert) => alert.subject).sort(), ['1', '2', '3'])
  assert.equal(second.nextCursor, null)
})
