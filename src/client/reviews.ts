import type { ReviewInput } from '../../supabase/functions/_shared/contract/fetched-review.ts'
import type { ReviewCounts } from '../../supabase/functions/_shared/contract/ingest.ts'
import type * as contract from '../../supabase/functions/_shared/contract/reviews.ts'
import type { Infer } from '../../supabase/functions/_shared/contract/route.ts'
import type { RouteCall } from './route.ts'
import type { FromSql, SqlRow } from './rows.ts'

export type { ReviewCounts, ReviewInput }

export type Review = FromSql<Infer<typeof contract.review>, SqlRow<'review_details'>>
export type ReviewChange = Infer<typeof contract.reviewChange>
export type ShopFigures = FromSql<Infer<typeof contract.shopFigures>, SqlRow<'shop_figures'>>
export type Shop = FromSql<
  Infer<typeof contract.shop>,
  Omit<SqlRow<'shops'>, 'nameFetchedAt'> & ShopFigures & { missingCount: number }
>
export type ShopDetails = Infer<typeof contract.shopDetails>

export function reviewClients(route: RouteCall) {
  return {
    reviews: {
      /** Stores up to 5,000 fetched reviews. Safe to repeat. It needs the secret key. */
      ingest: (reviews: ReviewInput[]) => route('POST ingest/reviews')({ reviews }),
      /** A page of reviews, newest first. */
      list: route('GET api/reviews'),
      get: route('GET api/reviews/:id'),
      /** What fetches, workers and members have overwritten, newest first. */
      history: route('GET api/reviews/:id/history'),
    },
    shops: {
      /** Shops, each with the figures of the reviews written between `from` and `to`. */
      list: route('GET api/shops'),
      get: route('GET api/shops/:id'),
    },
  }
}
