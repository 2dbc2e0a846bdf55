import assert from 'node:assert/strict'
import { randomUUID } from 'node:crypto'
import { test } from 'node:test'
import { reviewops } from '../support/cli.ts'
import { createReviewTenant } from '../support/reviews.ts'

test('another review under a stored id is rejected by its index, and an edit leaves history', async () => {
  const { ops, worker, review, collect } = await createReviewTenant()
  const ada = { externalReviewId: 0, authorName: 'Ada', ownerReply: 'Thanks', ownerRepliedAt: '2026-01-11' }
  const [{ id }] = await collect({ ...ada, externalReviewId: '0' })

  const { updated, rejected } = await worker.reviews.ingest([
    review({ ...ada, content: 'Stale', createdAt: '2026-02-01' }),
    review({ externalReviewId: 0, authorName: 'Dee', content: 'Too slow', createdAt: '2026-01-20' }),
  ])
  assert.equal(updated, 1)
  assert.partialDeepStrictEqual(rejected, [{ index: 1, code: 'DIFFERENT_REVIEW' }])
  assert.partialDeepStrictEqual((await ops.reviews.list({ editedSinceReply: true })).items, [
    { id, content: 'Stale', createdAt: '2026-01-10T09:00:00+00:00', editedAt: '2026-02-01T00:00:00+00:00' },
  ])
  assert.deepEqual((await ops.reviews.list({ editedSinceReply: false })).items, [])
  assert.partialDeepStrictEqual((await ops.reviews.history(id)).items, [
    { field: 'content', previous: 'Good bread' },
  ])
  assert.match((await reviewops(['reviews', 'history', id])).stdout, /content +Good bread/)
  await assert.rejects(ops.reviews.history(randomUUID()), { status: 404 })
})

test("a writer who saw no reply does not overwrite the owner's, and only force deletes it", async () => {
  const { ops, collect } = await createReviewTenant()
  const [{ id }] = await collect({ ownerReply: 'By hand' })
  assert.partialDeepStrictEqual(await ops.replies.write(id, { content: 'Ours', replaces: null }), {
    replyState: 'CONFLICT',
    replyConflict: 'OWNER_REPLIED',
  })
  assert.equal((await ops.replies.withdraw(id)).replyState, 'POSTED')
  assert.equal((await ops.replies.withdraw(id, { force: true })).replyState, 'WITHDRAWING')
})

test('a reply that the platform refuses with 400 fails at once, even if its worker does not type the error', async () => {
  const { ops, worker, collect, accountId } = await createReviewTenant()
  const [{ id }] = await collect({})
  for (const errorType of [undefined, 'UNKNOWN']) {
    await ops.replies.write(id, { content: 'Thanks' })
    const [{ leaseId }] = (await worker.replies.claim({ accountId })).items
    const errorMessage = 'Request failed with status code 400'
    assert.partialDeepStrictEqual(
      await worker.replies.report(leaseId, { status: 'FAILED', errorType, errorMessage }),
      {
        replyState: 'FAILED',
        replyErrorType: 'BAD_REQUEST',
        reply: { attempts: 1, possiblyPosted: false },
      },
    )
  }
})

test("a reply over its platform's limit is refused", async () => {
  const { ops, collect, organizationId } = await createReviewTenant()
  const platform = `play-${randomUUID()}`
  assert.match((await reviewops(['platforms', 'add', platform, '--reply-limit', '350'])).stdout, /350/)
  const account = await ops.accounts.create({ organizationId, platform, externalId: 'developer' })
  const [{ id, replyMaxLength }] = await collect({ accountId: account.id })
  assert.equal(replyMaxLength, 350)
  await assert.rejects(ops.replies.write(id, { content: 'x'.repeat(351) }), {
    status: 400,
    code: 'REPLY_TOO_LONG',
  })
  assert.equal((await ops.replies.write(id, { content: '😀'.repeat(350) })).replyState, 'PENDING')
})

test('a shop says how many reviews it lacks', async () => {
  const { ops, collect, organizationId } = await createReviewTenant()
  const [{ shopId }] = await collect(...Array(31).fill({ platformReviewCount: 43 }))
  assert.partialDeepStrictEqual(await ops.shops.get(shopId), {
    reviewCount: 31,
    platformReviewCount: 43,
    missingCount: 12,
  })
  assert.match((await reviewops(['reviews', 'shops', '--organization', organizationId])).stdout, /43 +12 +31/)
  assert.match((await reviewops(['reviews', 'shops', shopId])).stdout, /counts 43 reviews: 12 missing/)
})
