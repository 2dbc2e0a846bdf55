import type { Context } from 'hono'
import { type FetchedReview, fetchedReview } from '../../_shared/contract/fetched-review.ts'
import type { Rejection, ReviewCounts } from '../../_shared/contract/ingest.ts'
import { cleanLabel } from '../../_shared/redaction/index.ts'
import { type IngestEnv, storeBatch } from '../admission.ts'
import { readBatch, rejectionOf } from '../batch/read-batch.ts'

const MAX_TEXT = 20_000
const MAX_NAME = 500

/** Blank text is no text. Undefined stays so, and is left out of the JSON. */
function clean(text: string | null | undefined, maxLength: number): string | null | undefined {
  if (text === undefined) return undefined
  return text?.trim() ? cleanLabel(text, maxLength) : null
}

/** Scrapers write "no booking" as null, false, or an empty text, list or object. */
function hasBooking({ bookingDetail, hasBookingDetail }: FetchedReview): boolean | undefined {
  const detail = bookingDetail === undefined ? hasBookingDetail : bookingDetail
  if (detail === undefined) return undefined
  return typeof detail === 'object' && detail !== null ? Object.keys(detail).length > 0 : Boolean(detail)
}

/** A private.fetched_review. */
function toRow(review: FetchedReview, index: number): object {
  return {
    index,
    account_id: review.accountId,
    external_shop_id: review.externalShopId,
    external_review_id: review.externalReviewId,
    shop_name: clean(review.shopName, MAX_NAME),
    fetched_at: review.fetchedAt,
    platform_review_count: review.platformReviewCount,
    former_shop_id: review.formerly?.externalShopId,
    former_review_id: review.formerly?.externalReviewId,
    fields: {
      created_at: review.createdAt,
      created_at_approximate: review.createdAtApproximate ?? false,
      edited_at: review.editedAt ?? undefined,
      rating: review.rating,
      title: clean(review.title, MAX_NAME),
      content: clean(review.content, MAX_TEXT),
      author_name: clean(review.authorName, MAX_NAME),
      owner_reply: clean(review.ownerReply, MAX_TEXT),
      owner_replied_at: review.ownerRepliedAt,
      owner_replied_at_approximate: review.ownerRepliedAtApproximate || undefined,
      external_business_id: review.externalBusinessId,
      source: clean(review.source, MAX_NAME),
      has_booking_detail: hasBooking(review),
    },
  }
}

export async function storeReviews(c: Context<IngestEnv>): Promise<ReviewCounts> {
  const rows: string[] = []
  const invalid: Rejection[] = []
  const { items, work } = await readBatch(c, 'reviews')
  for await (const [index, item] of items) {
    const { data, error } = fetchedReview.safeParse(item)
    if (data) rows.push(JSON.stringify(toRow(data, index)))
    else invalid.push(rejectionOf(index, item, error, work))
  }

  const args = { entries: `[${rows.join(',')}]`, onlyOrganization: c.var.organizationId }
  const counts = await storeBatch(
    c,
    async (sql) => {
      // Indexing the text of a full batch for search can take longer than the usual 8 s.
      await sql.select(`select set_config('statement_timeout', '25s', true)`)
      return sql.callOne<ReviewCounts>('private.ingest_reviews', args)
    },
    (stored) => stored.inserted + stored.updated,
  )
  return { ...counts, rejected: [...invalid, ...counts.rejected].sort((a, b) => a.index - b.index) }
}
