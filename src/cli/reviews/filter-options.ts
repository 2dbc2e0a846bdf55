import type { Command } from 'commander'
import type { ReviewsQuery } from '../../../supabase/functions/_shared/contract/reviews.ts'
import { type ScopeOptions, scopeOf, withScope } from '../terminal/options.ts'

export interface ReviewFilterOptions extends ScopeOptions {
  account?: string
  shopId?: string
  search?: string
  minRating?: number
  maxRating?: number
  type?: ReviewsQuery['reviewType']
  replyState?: ReviewsQuery['replyState']
}

const upperCase = (text: string): string => text.toUpperCase()

/** Adds the options that choose reviews. */
export function withReviewFilter(command: Command): Command {
  return withScope(command)
    .option('--account <id>', 'one account only')
    .option('--shop-id <id>', 'one shop only, as `reviews shops` lists it')
    .option('--search <words>', 'words or "phrases" that must all appear')
    .option('--min-rating <rating>', 'from 0 to 5', Number)
    .option('--max-rating <rating>', 'from 0 to 5', Number)
    .option('--type <type>', 'TYPE_A (booking), TYPE_B (receipt) or TYPE_C (delivery or pickup)', upperCase)
    .option('--reply-state <state>', 'NONE, PENDING, POSTING, POSTED, WITHDRAWING or FAILED', upperCase)
}

export function reviewFilterOf(options: ReviewFilterOptions): Omit<ReviewsQuery, 'limit' | 'cursor'> {
  const { account, shopId, search, minRating, maxRating, type, replyState } = options
  return {
    ...scopeOf(options),
    accountId: account,
    shopId,
    q: search,
    minRating,
    maxRating,
    reviewType: type,
    replyState,
  }
}
