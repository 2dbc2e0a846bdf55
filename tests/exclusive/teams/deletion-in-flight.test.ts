import assert from 'node:assert/strict'
import { test } from 'node:test'
import { setTimeout } from 'node:timers/promises'
import pg from 'pg'
import { createReviewTenant } from '../../support/reviews.ts'
import { sql, testStack } from '../../support/stack.ts'
import { PNG } from '../../support/teams.ts'
import { request } from '../../support/tenant.ts'

/** Sends a batch that meets an organization's deletion half way. */
async function sendDuringDeletion(t, organizationId, route, items) {
  const client = new pg.Client((await testStack()).dbUrl)
  await client.connect()
  t.after(() => client.end())
  await client.query('begin')
  await client.query('select private.delete_organization($1)', [organizationId])

  const reply = request(route, { method: 'POST', body: JSON.stringify(items) })
  const waiting = 'select from pg_locks where not granted and $1 = any (pg_blocking_pids(pid))'
  // Reviews wait on a lock. Logs are put off, and wait without one.
  const mostTries = route === 'ingest/logs' ? 30 : 1000
  for (let tries = 0; tries < mostTries && (await sql(waiting, [client.processID])).length === 0; tries++) {
    await setTimeout(10)
  }
  await client.query('commit')
  return (await reply).json()
}

test("a deletion costs a batch of logs in flight none of another organization's entries", async (t) => {
  const [leaving, staying] = await Promise.all([createReviewTenant(), createReviewTenant()])
  const logs = [leaving, staying].map((tenant) => tenant.entry({ operationType: 'CHECK_LOGIN' }))
  const reply = await sendDuringDeletion(t, leaving.organizationId, 'ingest/logs', logs)
  assert.equal(reply.error, undefined)
  assert.equal((await staying.ops.accounts.get(staying.accountId)).session.totalLoginCount, 1)
})

test("nor a batch of reviews any of another organization's", async (t) => {
  const [leaving, staying] = await Promise.all([createReviewTenant(), createReviewTenant()])
  const reviews = [leaving.review(), staying.review()]
  const reply = await sendDuringDeletion(t, leaving.organizationId, 'ingest/reviews', reviews)
  assert.equal(reply.error, undefined)
  assert.deepEqual([reply.inserted, reply.rejected[0].code], [1, 'UNKNOWN_ACCOUNT'])
})

test('maintenance deletes old screenshots, and the files of an organization that was deleted in SQL', async () => {
  const [leaving, staying] = await Promise.all([createReviewTenant(), createReviewTenant()])
  const upload = async ({ worker, accountId }) => (await worker.files.uploadScreenshot(accountId, PNG)).path
  const [orphan, old, kept] = await Promise.all([leaving, staying, staying].map(upload))
  await sql('delete from public.organizations where id = $1', [leaving.organizationId])
  await sql(`update storage.objects set created_at = now() - interval '181 days' where name = $1`, [old])

  await request('maintenance', { method: 'POST', body: JSON.stringify({ jobs: ['files'] }) })
  const left = await sql('select name from storage.objects where name = any ($1)', [[orphan, old, kept]])
  assert.deepEqual(left, [{ name: kept }])
})
