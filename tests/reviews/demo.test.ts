import assert from 'node:assert/strict'
import { test } from 'node:test'
import { collectReviews } from '../../scripts/demo/reviews/collector.ts'
import { runReviewsDemo } from '../../scripts/demo/reviews/index.ts'
import { startMockReviewSite } from '../../scripts/demo/reviews/mock-review-site.ts'
import { postDueReplies } from '../../scripts/demo/reviews/reply-worker.ts'
import { ReviewSite } from '../../scripts/demo/reviews/review-site.ts'
import { createLogger } from '../../src/logger/index.ts'
import { createReviewTenant } from '../support/reviews.ts'
import { testStack } from '../support/stack.ts'

async function startLogger(t) {
  const { url, secretKey } = await testStack()
  const logger = createLogger({ url, key: secretKey })
  t.after(() => logger.close())
  return logger
}

test('the demo collects reviews, posts its reply once, logs the work, and can be run again', async (t) => {
  const { ops, worker, organizationId } = await createReviewTenant()
  const logger = await startLogger(t)
  const run = async () => {
    const lines = []
    await runReviewsDemo(worker, logger, organizationId, (line) => lines.push(line))
    return lines.join('\n')
  }

  const answered = /possiblyPosted: true.*The reply is POSTED\. Copies on the site: 1\./s
  const first = await run()
  assert.match(first, /12 new, 0 updated.*0 new, 1 updated, 11 unchanged.*식빵/s)
  assert.match(first, answered)
  await logger.flush()
  assert.deepEqual(
    (await ops.logs.list({ operationType: 'ADD_REPLY' })).items.map((log) => log.retryCount),
    [1, 0],
  )
  assert.match(await run(), answered)
})

test("the demo's worker edits and deletes replies, and gives up on a deleted review", async (t) => {
  const { ops, worker, accountId } = await createReviewTenant()
  const mock = await startMockReviewSite()
  t.after(mock.close)
  const workplace = { ops: worker, logger: await startLogger(t), site: new ReviewSite(mock.url), accountId }
  await collectReviews(workplace)

  const [edited, withdrawn, gone] = (await ops.reviews.list({ replyState: 'POSTED' })).items
  const onSite = (review) => mock.reviews.find(({ id }) => id === review.externalReviewId)
  mock.reviews.splice(mock.reviews.indexOf(onSite(gone)), 1)
  await ops.replies.write(edited.id, { content: 'Thank you!' })
  await ops.replies.withdraw(withdrawn.id)
  await ops.replies.write(gone.id, { content: 'Thank you!' })
  await postDueReplies(workplace)

  assert.deepEqual(
    onSite(edited).replies.map((reply) => reply.text),
    ['Thank you!'],
  )
  assert.deepEqual(onSite(withdrawn).replies, [])
  assert.partialDeepStrictEqual(await ops.reviews.get(gone.id), {
    replyState: 'FAILED',
    replyErrorType: 'REVIEW_DELETED',
  })
})
