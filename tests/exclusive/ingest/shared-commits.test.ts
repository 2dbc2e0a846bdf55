import assert from 'node:assert/strict'
import { test } from 'node:test'
import { setTimeout } from 'node:timers/promises'
import { createFleet, withDatabase } from '../../../scripts/bench/fleet.ts'
import { issueKeys } from '../../../scripts/bench/senders.ts'
import { sql, testStack } from '../../support/stack.ts'

const stack = await testStack()
const newTenants = async (count) => issueKeys(stack, await createFleet(stack.dbUrl, count, 1), count)

const login = ({ accountIds }, fields) => ({
  id: crypto.randomUUID(),
  createdAt: new Date().toISOString(),
  accountId: accountIds[0],
  operationType: 'CHECK_LOGIN',
  status: 'SUCCESS',
  ...fields,
})

async function send({ key }, entries) {
  const init = { method: 'POST', headers: { apikey: key }, body: JSON.stringify(entries) }
  return (await fetch(`${stack.url}/functions/v1/ingest/logs`, init)).json()
}

const ofTenant = 'organization_id = (select organization_id from platform_accounts where id = $1)'
const storedFor = async ({ accountIds }) =>
  (await sql(`select from operation_logs where ${ofTenant}`, [accountIds[0]])).length

test('requests that share a commit each get their own answer, and pay from their own quota', async () => {
  const [poor, ...tenants] = await newTenants(9)
  await sql(`update private.tenant_keys set monthly_quota = 1 where ${ofTenant}`, [poor.accountIds[0]])
  const round = (tenant, i) => {
    const twice = login(tenant)
    const good = Array.from({ length: i }, () => login(tenant))
    return send(tenant, [...good, twice, login(poor), twice, login(tenant, { operationType: 'NO_SUCH' })])
  }
  for (const failing of [[], [send(poor, [login(poor), login(poor)])]]) {
    const replies = await Promise.all([...tenants, ...tenants].map(round))
    for (const [i, { accepted, duplicates, rejected }] of replies.entries()) {
      assert.deepEqual(
        [accepted, duplicates, ...rejected.map(({ index, code }) => `${index} ${code}`)],
        [i + 1, 1, `${i + 1} UNKNOWN_ACCOUNT`, `${i + 3} UNKNOWN_OPERATION_TYPE`],
      )
    }
    for (const reply of await Promise.all(failing)) assert.equal(reply.error.code, 'QUOTA_EXCEEDED')
  }
  assert.equal(await storedFor(poor), 0)
  for (const tenant of tenants) {
    const [{ used }] = await sql(
      `select items_this_month::int as used from tenant_key_status where ${ofTenant}`,
      [tenant.accountIds[0]],
    )
    assert.equal(used, await storedFor(tenant))
  }
})

test('requests that arrive together take fewer transactions than they are', async () => {
  const [tenant] = await newTenants(1)
  await Promise.all(Array.from({ length: 60 }, () => send(tenant, [login(tenant)])))
  const commits = await sql(`select distinct xmin::text from operation_logs where ${ofTenant}`, [
    tenant.accountIds[0],
  ])
  assert.equal(await storedFor(tenant), 60)
  assert.ok(commits.length < 60, `${commits.length} commits`)
})

test('one entry sent at once with both statuses is stored once', async () => {
  const [tenant] = await newTenants(1)
  const entries = Array.from({ length: 1000 }, () => login(tenant))
  const failed = entries.map((entry) => ({ ...entry, status: 'FAILED' }))
  const secret = { key: stack.secretKey }
  await Promise.all([send(secret, entries), send(secret, failed), send(secret, failed.slice(0, 5))])
  assert.equal(await storedFor(tenant), 1000)
})

const HOLDS = {
  'is being deleted':
    'select private.delete_organization(organization_id) from platform_accounts where id = $1',
  'has an account locked': 'select from platform_accounts where id = $1 for update',
}

for (const [what, hold] of Object.entries(HOLDS)) {
  test(`a tenant is answered while another, with requests in flight, ${what}`, async () => {
    const [held, other] = await newTenants(2)
    await withDatabase(stack.dbUrl, async (db) => {
      await db.query('begin')
      await db.query(hold, [held.accountIds[0]])
      let answered = 0
      const senders = [held, held, held, { key: stack.secretKey }, { key: stack.secretKey }]
      const waiting = senders.map((sender) => send(sender, [login(held)]).finally(() => answered++))
      await setTimeout(100)
      for (const sender of [other, { key: stack.secretKey }]) {
        assert.equal((await send(sender, [login(other)])).accepted, 1)
      }
      assert.equal(answered, 0)

      await db.query('rollback')
      for (const reply of await Promise.all(waiting)) assert.equal(reply.accepted, 1)
      assert.equal(await storedFor(held), senders.length)
    })
  })
}
