import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createReviewTenant } from '../support/reviews.ts'

test('a member writes, edits and withdraws a reply, and a worker carries out each', async () => {
  const { ops, worker, collect, accountId, owner } = await createReviewTenant()
  const [{ id }] = await collect({ externalReviewId: 'r-1' })
  const work = async () => {
    const { items } = await worker.replies.claim({ accountId })
    assert.equal(items.length, 1)
    await worker.replies.report(items[0].leaseId, { status: 'SUCCESS' })
    return items[0]
  }

  assert.partialDeepStrictEqual(await ops.replies.write(id, { content: 'Thanks!' }), {
    replyState: 'PENDING',
    ownerReply: null,
    reply: { content: 'Thanks!', authorId: owner.userId },
  })
  assert.partialDeepStrictEqual(await work(), {
    operationType: 'ADD_REPLY',
    content: 'Thanks!',
    externalShopId: 'shop-1',
    externalReviewId: 'r-1',
    attempt: 1,
    possiblyPosted: false,
  })
  assert.partialDeepStrictEqual(await ops.reviews.get(id), {
    replyState: 'POSTED',
    ownerReply: 'Thanks!',
    replyAttempted: true,
    replySuccess: true,
    replyErrorType: null,
  })

  await ops.replies.write(id, { content: 'Thank you!' })
  assert.equal((await work()).operationType, 'UPDATE_REPLY')
  assert.equal((await ops.replies.withdraw(id)).replyState, 'WITHDRAWING')
  assert.equal((await work()).operationType, 'DELETE_REPLY')
  assert.partialDeepStrictEqual(await ops.reviews.get(id), { replyState: 'NONE', ownerReply: null })
})

test('a failure is recorded without its secrets, and a lease is reported only once', async () => {
  const { ops, worker, collect, accountId } = await createReviewTenant()
  const [{ id }] = await collect({})
  await ops.replies.write(id, { content: 'Thanks!' })
  const [lease] = (await worker.replies.claim({ accountId, leaseSeconds: 60 })).items

  const { leaseEndsAt } = await worker.replies.renew(lease.leaseId, { leaseSeconds: 600 })
  assert.ok(Date.parse(leaseEndsAt) > Date.parse(lease.leaseEndsAt) + 500_000)

  const failure = {
    status: 'FAILED',
    errorType: 'REVIEW_DELETED',
    errorMessage: 'POST /reply?token=abc123 gave 410',
  }
  assert.partialDeepStrictEqual(await worker.replies.report(lease.leaseId, failure), {
    replyState: 'FAILED',
    replySuccess: false,
    replyErrorType: 'REVIEW_DELETED',
    reply: { errorMessage: 'POST /reply?token=[REDACTED] gave 410', dueAt: null },
  })
  await assert.rejects(worker.replies.report(lease.leaseId, { status: 'SUCCESS' }), {
    status: 409,
    code: 'LEASE_LOST',
  })
  await assert.rejects(worker.replies.renew(lease.leaseId), { status: 409, code: 'LEASE_LOST' })
})

test('only members reply, with some text, and only workers hold leases', async () => {
  const [mine, other] = await Promise.all([createReviewTenant(), createReviewTenant()])
  const [{ id }] = await mine.collect({})

  await assert.rejects(other.ops.replies.write(id, { content: 'Ours now' }), { status: 404 })
  await assert.rejects(other.ops.replies.withdraw(id), { status: 404 })
  await assert.rejects(mine.ops.replies.write(id, { content: ' ' }), { status: 400, message: /^content: / })
  await assert.rejects(mine.ops.replies.write(id, { content: 'Hi', accountId: other.accountId }), {
    code: 'UNKNOWN_ACCOUNT',
  })
  await assert.rejects(mine.ops.replies.claim(), { status: 403 })
  await assert.rejects(mine.ops.replies.report(id, { status: 'SUCCESS' }), { status: 403 })
  assert.equal((await mine.ops.reviews.get(id)).replyState, 'NONE')
})

test('a worker may write null for what it does not know', async () => {
  const { ops, worker, collect, accountId } = await createReviewTenant()
  const [{ id }] = await collect({})
  await ops.replies.write(id, { content: 'Thanks!' })
  const { items } = await worker.replies.claim({ accountId })
  const unknown = { errorType: null, errorMessage: null, retry: null, retryAfterSeconds: null }
  const review = await worker.replies.report(items[0].leaseId, { status: 'FAILED', ...unknown })
  assert.partialDeepStrictEqual(review, { replyState: 'PENDING', replyErrorType: 'UNKNOWN' })
})
