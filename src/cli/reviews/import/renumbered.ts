import type { ReviewOps } from '../../../client/index.ts'
import type { Review } from '../../../client/reviews.ts'
import type { FileRow } from './review-file.ts'
import type { FileReview } from './to-review.ts'

/** Ids that could count rows, whatever they start from and whatever their column is called. */
const COUNTER = /^\d{1,7}$/
const ROWS_COMPARED = 1000

export type StoredReviews = (externalShopId: string) => Promise<Review[]>

/**
 * Whether the file gives the numbers of stored reviews to other reviews. No one file can show that 101, 102, 103
 * only number its rows, but the next one does. The first shop stands for all.
 */
export async function isRenumbered(rows: AsyncIterable<FileRow>, storedIn: StoredReviews): Promise<boolean> {
  let stored: Map<string, Review> | undefined
  let shop: string | undefined
  const tally = { rows: 0, shared: 0, clashes: 0 }
  for await (const row of rows) {
    if (++tally.rows > ROWS_COMPARED) break
    if ('problem' in row) continue
    const id = String(row.review.externalReviewId)
    if (!COUNTER.test(id)) return false
    shop ??= String(row.review.externalShopId)
    stored ??= new Map((await storedIn(shop)).map((review) => [review.externalReviewId, review]))
    const holder = String(row.review.externalShopId) === shop && stored.get(id)
    if (!holder) continue
    tally.shared++
    if (looksLikeAnother(row.review, holder)) tally.clashes++
  }
  // People do edit and rename, but few of them at once.
  return tally.clashes > 1 && tally.clashes >= tally.shared / 4
}

function looksLikeAnother(review: FileReview, stored: Review): boolean {
  if (!review.content || !stored.content || review.content === stored.content) return false
  if (review.authorName && stored.authorName) return review.authorName !== stored.authorName
  const areExact = !review.createdAtApproximate && !stored.createdAtApproximate
  return areExact && Date.parse(review.createdAt) !== Date.parse(stored.createdAt)
}

/** The newest reviews that are stored for a shop, on an account's platform. */
export async function storedReviews(
  ops: ReviewOps,
  { organizationId, platform }: { organizationId: string; platform: string },
  externalShopId: string,
): Promise<Review[]> {
  let cursor: string | undefined
  do {
    const page = await ops.shops.list({ organizationId, platform, limit: 1000, cursor })
    const shop = page.items.find(({ externalId }) => externalId === externalShopId)
    if (shop) return (await ops.reviews.list({ shopId: shop.id, limit: ROWS_COMPARED })).items
    cursor = page.nextCursor ?? undefined
  } while (cursor)
  return []
}
