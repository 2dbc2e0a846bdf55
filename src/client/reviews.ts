import type { z } from 'zod'
import type { ReviewCounts, ReviewInput } from '../../supabase/functions/_shared/contract/fetched-review.ts'
import type { Page } from '../../supabase/functions/_shared/contract/paging.ts'
import type { ReviewsQuery, shopQuery, shopsQuery } from '../../supabase/functions/_shared/review-requests.ts'
import { type ExportsClient, exportsClient } from './exports.ts'
import { type Invoke, path, type Query } from './invoke.ts'
import { type RepliesClient, repliesClient } from './replies.ts'
import type { CompositeRow, TableRow, ViewRow } from './rows.ts'

export type { ReviewCounts, ReviewInput }

type OptionalColumn =
  | 'accountId'
  | 'shopName'
  | 'externalBusinessId'
  | 'rating'
  | 'authorName'
  | 'title'
  | 'content'
  | 'ownerReply'
  | 'ownerRepliedAt'
  | 'source'
  | 'replySuccess'
  | 'replyErrorType'

export type Review = Omit<ViewRow<'review_details', OptionalColumn>, 'reply'> & {
  /** What a member last asked for, if anyone has. `ownerReply` is what the platform shows. */
  reply: CompositeRow<'reply_request', 'content' | 'authorId' | 'dueAt' | 'errorMessage'> | null
}

export type ShopFigures = CompositeRow<'shop_figures', 'averageRating' | 'replyRate' | 'medianReplySeconds'>

export type Shop = Omit<TableRow<'shops'>, 'nameFetchedAt'> & ShopFigures

export type ShopDetails = Shop & {
  /** The periods that have reviews, oldest first. */
  trend: (ShopFigures & { startsOn: string })[]
}

export interface ReviewsClient {
  /** Stores up to 5,000 fetched reviews. Safe to repeat. It needs the secret key. */
  ingest(reviews: ReviewInput[]): Promise<ReviewCounts>
  /** A page of reviews, newest first. */
  list(query?: Query<ReviewsQuery>): Promise<Page<Review>>
  get(id: string): Promise<Review>
}

export interface ShopsClient {
  /** Shops, each with the figures of the reviews written between `from` and `to`. */
  list(query?: Query<z.output<typeof shopsQuery>>): Promise<Page<Shop>>
  get(id: string, query?: Query<z.output<typeof shopQuery>>): Promise<ShopDetails>
}

export interface ReviewClients {
  reviews: ReviewsClient
  shops: ShopsClient
  replies: RepliesClient
  exports: ExportsClient
}

export function reviewClients(invoke: Invoke): ReviewClients {
  return {
    reviews: {
      ingest: (reviews) => invoke('POST', 'ingest/reviews', { reviews }),
      list: (query) => invoke('GET', 'api/reviews', query),
      get: (id) => invoke('GET', path`api/reviews/${id}`),
    },
    shops: {
      list: (query) => invoke('GET', 'api/shops', query),
      get: (id, query) => invoke('GET', path`api/shops/${id}`, query),
    },
    replies: repliesClient(invoke),
    exports: exportsClient(invoke),
  }
}
