// A review scraper as you would write one. It need not remember what it has already sent.
import type { ReviewOps } from '../../../src/client/index.ts'
import type { ReviewCounts, ReviewInput } from '../../../src/client/reviews.ts'
import type { Logger } from '../../../src/logger/index.ts'
import type { ReviewSite } from './review-site.ts'

export interface Workplace {
  ops: ReviewOps
  logger: Logger
  site: ReviewSite
  accountId: string
}

const SHOP = { externalShopId: 'old-town', shopName: 'Old Town Bakery' }

export async function collectReviews({ ops, logger, site, accountId }: Workplace): Promise<ReviewCounts> {
  const reviews: ReviewInput[] = []
  for (let page = 0; ; page++) {
    const fetchedAt = new Date().toISOString()
    const operation = { accountId, operationType: 'GET_REVIEWS', resourceId: SHOP.externalShopId }
    const found = await logger.track(operation, () => site.readPage(page))
    if (found.length === 0) return ops.reviews.ingest(reviews)

    for (const { id, stars, text, nickname, writtenAt, orderType, booking, replies } of found) {
      reviews.push({
        ...SHOP,
        accountId,
        fetchedAt,
        externalReviewId: id,
        rating: stars,
        content: text,
        authorName: nickname,
        createdAt: writtenAt,
        source: orderType,
        bookingDetail: booking,
        ownerReply: replies[0]?.text ?? null,
        ownerRepliedAt: replies[0]?.writtenAt,
      })
    }
  }
}
