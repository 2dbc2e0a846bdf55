import { timestamp } from '../_shared/contract/fields.ts'
import { type Page, readCursor, toPage } from '../_shared/contract/paging.ts'
import { type Caller, call, type Row } from '../_shared/postgres/database.ts'
import type { ReviewsQuery } from '../_shared/review-requests.ts'

export async function listReviews(caller: Caller, query: ReviewsQuery): Promise<Page<Row>> {
  const { rating, from, to, cursor, limit, ...filters } = query
  const [beforeCreatedAt, beforeId] = readCursor(cursor, timestamp)
  const rows = await call<{ id: string; createdAt: string }>(caller, 'public.list_reviews', {
    ...filters,
    minRating: rating ?? filters.minRating,
    maxRating: rating ?? filters.maxRating,
    rangeFrom: from,
    rangeTo: to,
    beforeCreatedAt,
    beforeId,
    pageSize: limit + 1,
  })
  return toPage(rows, limit, (review) => [review.createdAt, review.id])
}
