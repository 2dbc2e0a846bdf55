import { randomUUID } from 'node:crypto'
import { createReviewOps } from '../../src/client/index.ts'
import { secretClient } from './stack.ts'
import { createTenant } from './tenant.ts'

/** A tenant, with a worker that holds the secret key and the means to collect reviews. */
export async function createReviewTenant() {
  const tenant = await createTenant()
  const worker = createReviewOps(secretClient())
  /** A new five-star review of shop-1, but for `fields`. */
  const review = (fields = {}) => ({
    accountId: tenant.accountId,
    externalShopId: 'shop-1',
    externalReviewId: randomUUID(),
    rating: 5,
    content: 'Good bread',
    createdAt: '2026-01-10T09:00:00Z',
    ...fields,
  })
  /** Stores one review for each set of fields, and returns them as the API does, in the same order. */
  const collect = async (...fieldSets) => {
    const reviews = fieldSets.map(review)
    await worker.reviews.ingest(reviews)
    const { items } = await tenant.ops.reviews.list({ limit: 1000 })
    return reviews.map(({ externalReviewId }) =>
      items.find((item) => item.externalReviewId === externalReviewId),
    )
  }
  return { ...tenant, worker, review, collect }
}
