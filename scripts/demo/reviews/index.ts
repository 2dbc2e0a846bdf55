import { setTimeout as sleep } from 'node:timers/promises'
import { describeTrend } from '../../../src/cli/reviews/view.ts'
import type { ReviewOps } from '../../../src/client/index.ts'
import type { ReviewCounts } from '../../../src/client/reviews.ts'
import type { Logger } from '../../../src/logger/index.ts'
import { collectReviews, type Workplace } from './collector.ts'
import { type MockReviewSite, startMockReviewSite } from './mock-review-site.ts'
import { carryOut, postDueReplies } from './reply-worker.ts'
import { ReviewSite } from './review-site.ts'

type Say = (text: string) => void

const REPLY = 'We are sorry. We now bake a second batch at ten, and your next loaf is on us.'

/** Collects a shop's reviews from a mock site and answers the worst new one, through a worker that crashes. */
export async function runReviewsDemo(
  ops: ReviewOps,
  logger: Logger,
  organizationId: string,
  say: Say,
): Promise<void> {
  const account = await ops.accounts.create({
    organizationId,
    platform: 'platform-a',
    externalId: 'old-town-a',
  })
  const mock = await startMockReviewSite()
  try {
    const workplace = { ops, logger, site: new ReviewSite(mock.url), accountId: account.id }
    await showCollecting(workplace, mock, say)
    await showReplying(workplace, mock, say)
  } finally {
    mock.close()
  }
}

function describeCounts({ inserted, updated, unchanged }: ReviewCounts): string {
  return `${inserted} new, ${updated} updated, ${unchanged} unchanged`
}

async function showCollecting(workplace: Workplace, mock: MockReviewSite, say: Say): Promise<void> {
  const { ops, accountId } = workplace
  say('\nReviews')
  say(`  Collected from a mock site: ${describeCounts(await collectReviews(workplace))}.`)
  Object.assign(mock.reviews[4] ?? {}, { stars: 4, text: 'Good rye, and the queue is shorter now.' })
  say(`  Again, after a guest edited theirs: ${describeCounts(await collectReviews(workplace))}.`)

  const { items } = await ops.reviews.list({ accountId, q: '빵' })
  say(`  A search for 빵 (bread) finds: ${items.map((review) => `"${review.content}"`).join(', ')}`)
}

async function showReplying(workplace: Workplace, mock: MockReviewSite, say: Say): Promise<void> {
  const { ops, accountId } = workplace
  const [review] = (await ops.reviews.list({ accountId, maxRating: 2, limit: 1 })).items
  if (!review) throw new Error('The mock site has no poor review to answer.')
  // Each run has a new mock site, and the last run's reply still counts as posted. So this one differs.
  await ops.replies.write(review.id, {
    content: `${REPLY} Your voucher is ${crypto.randomUUID().slice(0, 6)}.`,
  })
  say(`  Wrote a reply to ${review.rating} stars, "${review.content}"`)

  const { items } = await ops.replies.claim({ accountId, leaseSeconds: 1 })
  for (const lease of items) await carryOut(workplace, lease)
  say('  A worker claims it, posts it, and stops before it can report.')

  await sleep(1100)
  const [takenOver] = await postDueReplies(workplace)
  say(
    `  Its lease ends. The next worker is told possiblyPosted: ${takenOver?.possiblyPosted}, and looks first.`,
  )

  const { replyState } = await ops.reviews.get(review.id)
  const posted = mock.reviews.find(({ id }) => id === review.externalReviewId)?.replies.length
  say(`  The reply is ${replyState}. Copies on the site: ${posted}.`)
  say(`\n${describeTrend(await ops.shops.get(review.shopId))}`)
}
