import assert from 'node:assert/strict'
import { test } from 'node:test'
import { setTimeout as sleep } from 'node:timers/promises'
import pg from 'pg'
import { createReviewTenant } from '../support/reviews.ts'
import { sql, testStack } from '../support/stack.ts'

/** A worker's own connection, in a transaction that the test ends when it chooses. */
async function begin(t) {
  const client = new pg.Client((await testStack()).dbUrl)
  await client.connect()
  t.after(() => client.end())
  const [{ pid }] = (await client.query('select pg_backend_pid() as pid')).rows
  await client.query('begin; set local role service_role')
  const run = async (text, ...values) => (await client.query(text, values)).rows
  return {
    run,
    claim: (accountId, count = 10) =>
      run('select * from private.claim_replies($1, account_id => $2)', count, accountId),
    succeed: (leaseId) => run('select * from private.report_reply_success($1)', leaseId),
    commit: () => run('commit'),
    async isBlocked() {
      for (let tries = 0; tries < 1000; tries++) {
        const [{ blocked }] = await sql('select cardinality(pg_blocking_pids($1)) > 0 as blocked', [pid])
        if (blocked) return true
        await sleep(20)
      }
      return false
    },
  }
}

async function queueReplies(count) {
  const tenant = await createReviewTenant()
  const reviews = await tenant.collect(...Array.from({ length: count }, () => ({})))
  for (const { id } of reviews) await tenant.ops.replies.write(id, { content: 'Thanks!' })
  const lease = async () => (await tenant.worker.replies.claim({ accountId: tenant.accountId })).items[0]
  return { ...tenant, reviews, lease }
}

const endLease = (leaseId) =>
  sql(`update public.replies set due_at = now() - interval '1 minute' where lease_id = $1`, [leaseId])

test('a second worker gets the other replies while the first has not committed', async (t) => {
  const { accountId, reviews } = await queueReplies(3)
  const [first, second] = [await begin(t), await begin(t)]

  const held = [...(await first.claim(accountId, 2)), ...(await second.claim(accountId))]
  assert.deepEqual(held.map((lease) => lease.review_id).toSorted(), reviews.map(({ id }) => id).toSorted())

  await first.commit()
  assert.deepEqual(await second.claim(accountId), [])
})

test('a claim that is rolled back leaves the reply as it was', async (t) => {
  const { accountId, lease } = await queueReplies(1)
  const worker = await begin(t)
  await worker.claim(accountId)
  await worker.run('rollback')
  assert.partialDeepStrictEqual(await lease(), { attempt: 1, possiblyPosted: false })
})

test("a late report waits for the next worker's claim, and is then refused", async (t) => {
  const { accountId, lease } = await queueReplies(1)
  const { leaseId } = await lease()
  await endLease(leaseId)
  const [late, next] = [await begin(t), await begin(t)]

  const [takenOver] = await next.claim(accountId)
  assert.equal(takenOver.possibly_posted, true)
  const report = assert.rejects(late.succeed(leaseId), { hint: 'LEASE_LOST' })
  assert.ok(await late.isBlocked())
  await next.commit()
  await report
})

test('of two reports at once, one counts', async (t) => {
  const { lease } = await queueReplies(1)
  const { leaseId } = await lease()
  const [first, second] = [await begin(t), await begin(t)]

  await first.succeed(leaseId)
  const again = assert.rejects(second.succeed(leaseId), { hint: 'LEASE_LOST' })
  assert.ok(await second.isBlocked())
  await first.commit()
  await again
})

test('an edit that meets a claim is posted after it, by one worker at a time', async (t) => {
  const { accountId, reviews, worker, lease } = await queueReplies(1)
  const [claimer, editor] = [await begin(t), await begin(t)]

  const [held] = await claimer.claim(accountId)
  const edit = editor.run(`select from public.write_reply($1, 'Thank you!')`, reviews[0].id)
  assert.ok(await editor.isBlocked())
  await claimer.commit()
  await edit
  await editor.commit()

  assert.equal(await lease(), undefined)
  await worker.replies.report(held.lease_id, { status: 'SUCCESS' })
  assert.partialDeepStrictEqual(await lease(), { operationType: 'UPDATE_REPLY', content: 'Thank you!' })
})

test('a claim passes over a reply that is being withdrawn', async (t) => {
  const { reviews, lease } = await queueReplies(1)
  const member = await begin(t)
  await member.run('select from public.withdraw_reply($1)', reviews[0].id)
  assert.equal(await lease(), undefined)
  await member.commit()
  assert.equal(await lease(), undefined)
})

test('a fetch that began before a reply was posted does not take it away', async (t) => {
  const { accountId, reviews, lease, ops } = await queueReplies(1)
  const { leaseId } = await lease()
  const [scraper, reporter] = [await begin(t), await begin(t)]
  const fetched = {
    account_id: accountId,
    external_shop_id: 'shop-1',
    external_review_id: reviews[0].externalReviewId,
    fields: { content: 'Very good bread', owner_reply: null },
  }

  await reporter.succeed(leaseId)
  const ingest = scraper.run('select from private.ingest_reviews($1)', JSON.stringify([fetched]))
  assert.ok(await scraper.isBlocked())
  await reporter.commit()
  await ingest
  await scraper.commit()

  const expected = { content: 'Very good bread', ownerReply: 'Thanks!', replyState: 'POSTED' }
  assert.partialDeepStrictEqual(await ops.reviews.get(reviews[0].id), expected)
})

test('workers that race through the API post each reply once', async () => {
  const { accountId, worker, reviews } = await queueReplies(12)
  const posted = []
  const work = async () => {
    for (;;) {
      const { items } = await worker.replies.claim({ accountId, limit: 2 })
      if (items.length === 0) return
      for (const lease of items)
        posted.push((await worker.replies.report(lease.leaseId, { status: 'SUCCESS' })).id)
    }
  }
  await Promise.all([work(), work(), work()])
  assert.deepEqual(posted.toSorted(), reviews.map(({ id }) => id).toSorted())
})
