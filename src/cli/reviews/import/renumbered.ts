import type { ReviewOps } from '../../../client/index.ts'
import type { Review } from '../../../client/reviews.ts'
import { everyItem } from '../../teams/every-item.ts'
import type { FileRow } from './review-file.ts'
import type { FileReview } from './to-review.ts'

/** Ids that could count rows, whatever they start from and whatever their column is called: 101, or row_7. */
const COUNTER = /^\D{0,12}\d{1,7}$/
const ROWS_COMPARED = 1000

export type StoredReviews = (externalShopId: string) => Promise<Review[]>

const likeness = (review: FileReview | Review): string =>
  JSON.stringify([
    review.externalShopId,
    Date.parse(review.createdAt),
    review.authorName,
    review.rating,
    review.content,
  ])

/**
 * The stored reviews whose numbers the file gives to other reviews, or undefined if it does not. No one file can
 * show that 101, 102, 103 only number its rows, but the next one does. The first shop stands for all.
 */
export async function findRenumbered(
  rows: AsyncIterable<FileRow>,
  storedIn: StoredReviews,
): Promise<Review[] | undefined> {
  const sample: FileReview[] = []
  for await (const row of rows) {
    if ('problem' in row) continue
    if (!COUNTER.test(String(row.review.externalReviewId))) return undefined
    if (sample.push(row.review) === ROWS_COMPARED) break
  }
  const shop = sample[0]?.externalShopId
  const stored = shop === undefined ? [] : await storedIn(String(shop))
  const byId = new Map(stored.map((review) => [review.externalReviewId, review]))
  const pairs = sample.flatMap((review) => {
    const holder = review.externalShopId === shop && byId.get(String(review.externalReviewId))
    return holder ? [{ review, holder }] : []
  })
  const clashes = pairs.filter(({ review, holder }) => looksLikeAnother(review, holder))
  // People do edit and rename, but few of them at once.
  if (clashes.length < Math.max(2, pairs.length / 4)) return undefined
  // Ids with letters are taken at their word, unless a review has moved from one to another.
  const known = new Set(stored.map(likeness))
  const isSure = clashes.some(
    ({ review }) => /^\d/.test(String(review.externalReviewId)) || known.has(likeness(review)),
  )
  return isSure ? stored : undefined
}

/** Gives each row the number that it is stored under, since ingest cannot find a short, unsigned review without it. */
export async function* withStoredNumbers(
  rows: AsyncIterable<FileRow>,
  stored: Review[],
): AsyncGenerator<FileRow> {
  const numbered = new Map<string, string[]>()
  for (const review of stored.filter(({ externalReviewId }) => COUNTER.test(externalReviewId))) {
    numbered.set(likeness(review), [...(numbered.get(likeness(review)) ?? []), review.externalReviewId])
  }
  for await (const row of rows) {
    if ('review' in row) {
      const externalReviewId = numbered.get(likeness(row.review))?.pop()
      if (externalReviewId) row.review.formerly = { externalReviewId }
    }
    yield row
  }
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
  const shops = await everyItem((page) => ops.shops.list({ organizationId, platform, ...page }))
  const shop = shops.items.find(({ externalId }) => externalId === externalShopId)
  return shop ? (await ops.reviews.list({ shopId: shop.id, limit: ROWS_COMPARED })).items : []
}
