import type { Command } from 'commander'
import { REVIEW_TYPE_LABELS } from '../../../supabase/functions/_shared/contract/review-types.ts'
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
  editedSinceReply?: true
}

const TYPES = Object.entries(REVIEW_TYPE_LABELS).map(([type, label]) => `${type} (${label.toLowerCase()})`)

const upperCase = (text: string): string => text.toUpperCase()

/** Adds the options that choose reviews. */
export function withReviewFilter(command: Command): Command {
  return withScope(command)
    .option('--account <id>', 'one account only')
    .option('--shop-id <id>', 'one shop only, as `reviews shops` lists it')
    .option('--search <words>', 'words or "phrases" that must all appear')
    .option('--min-rating <rating>', 'from 0 to 5', Number)
    .option('--max-rating <rating>', 'from 0 to 5', Number)
    .option('--type <type>', TYPES.join(', '), upperCase)
    .option(
      '--reply-state <state>',
      'NONE, PENDING, POSTING, POSTED, WITHDRAWING, FAILED or CONFLICT',
      upperCase,
    )
    .option('--edited-since-reply', 'only those that their authors changed after the reply')
}

export function reviewFilterOf(options: ReviewFilterOptions): Omit<ReviewsQuery, 'limit' | 'cursor'> {
  const { account, shopId, search, minRating, maxRating, type, replyState, editedSinceReply } = options
  return {
    ...scopeOf(options),
    accountId: account,
    shopId,
    q: search,
    minRating,
    maxRating,
    reviewType: type,
    replyState,
    editedSinceReply,
  }
}
