import type { ReviewOps } from '../../../src/client/index.ts'
import type { ReviewInput } from '../../../src/client/reviews.ts'
import type { SampleAccount } from './fleet.ts'
import { AUTHORS, REVIEW_TEXTS, type ReviewText } from './review-texts.ts'

const HOUR = 3_600_000
const REVIEWS = 120
const HOURS_APART = 1.4

function reviewOf(index: number, account: SampleAccount, now: number): ReviewInput {
  const { rating, content, reply } = REVIEW_TEXTS[index % REVIEW_TEXTS.length] as ReviewText
  const writtenAt = now - (index + 0.3) * HOURS_APART * HOUR
  return {
    accountId: account.id,
    externalShopId: account.name,
    shopName: account.shopName,
    externalReviewId: `sample-${index}`,
    createdAt: new Date(writtenAt).toISOString(),
    rating,
    content,
    authorName: AUTHORS[index % AUTHORS.length],
    source: index % 3 === 1 ? 'PICKUP' : undefined,
    bookingDetail: index % 4 === 3 ? true : undefined,
    ownerReply: reply,
    ownerRepliedAt: reply && new Date(writtenAt + HOUR / 3).toISOString(),
  }
}

/** Leaves one reply refused by the platform and one in the queue. */
async function writeReplies(ops: ReviewOps, organizationId: string): Promise<void> {
  const { items } = await ops.reviews.list({ organizationId, replyState: 'NONE', limit: 3 })
  const [, refused, queued] = items
  if (!refused || !queued) return
  await ops.replies.write(refused.id, {
    content: 'Thank you for writing. Call us on the number on your receipt any time.',
  })
  for (const lease of (await ops.replies.claim({ organizationId })).items) {
    const errorMessage = 'Replies may not ask customers to leave the platform.'
    await ops.replies.report(lease.leaseId, {
      status: 'FAILED',
      errorType: 'REJECTED',
      errorMessage,
      retry: false,
    })
  }
  await ops.replies.write(queued.id, {
    content: 'Thank you for taking the time. We have shared this with the team.',
  })
}

/** A week of reviews, some answered. Once they are there, they are left as the reader has changed them. */
export async function addReviews(ops: ReviewOps, accounts: SampleAccount[], now: number): Promise<void> {
  const { organizationId } = accounts[0] as SampleAccount
  if ((await ops.reviews.list({ organizationId, limit: 1 })).items.length > 0) return

  // Seven is coprime to the number of accounts, so every account gets its turn.
  const accountAt = (index: number): SampleAccount => accounts[(index * 7) % accounts.length] as SampleAccount
  const reviews = Array.from({ length: REVIEWS }, (_, index) => reviewOf(index, accountAt(index), now))
  for (const review of reviews) {
    // One platform also counts ratings that it does not show.
    const unshown = review.accountId === accounts[0]?.id ? 2 : 0
    review.platformReviewCount =
      reviews.filter(({ accountId }) => accountId === review.accountId).length + unshown
  }
  const { rejected } = await ops.reviews.ingest(reviews)
  if (rejected[0]) throw new Error(`A sample review was rejected: ${rejected[0].message}`)
  await writeReplies(ops, organizationId)
}
