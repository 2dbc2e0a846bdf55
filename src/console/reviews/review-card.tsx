import { Star } from 'lucide-react'
import type { ReactNode } from 'react'
import { REVIEW_TYPE_LABELS } from '../../../supabase/functions/_shared/contract/review-types.ts'
import type { Review } from '../../client/reviews.ts'
import { day } from '../format.ts'
import { href, useRoute } from '../route.ts'
import { PlatformName } from '../scope/lookups.tsx'
import { Ago, Tag } from '../ui/marks.tsx'
import type { Tone } from '../ui/tone.ts'
import { HistoryButton } from './history.tsx'
import { Reply } from './reply.tsx'

export const REPLY_STATES: Record<Review['replyState'], { label: string; tone: Tone }> = {
  NONE: { label: 'Unanswered', tone: 'neutral' },
  PENDING: { label: 'Reply queued', tone: 'accent' },
  POSTING: { label: 'Posting', tone: 'accent' },
  POSTED: { label: 'Answered', tone: 'good' },
  WITHDRAWING: { label: 'Withdrawing', tone: 'warn' },
  FAILED: { label: 'Reply failed', tone: 'bad' },
  CONFLICT: { label: 'Conflict', tone: 'bad' },
}

function Stars({ rating }: { rating: number }): ReactNode {
  return (
    <span className="stars" role="img" aria-label={`${rating} of 5 stars`}>
      {[1, 2, 3, 4, 5].map((star) => (
        <Star key={star} size={15} data-lit={star <= rating || undefined} />
      ))}
      {!Number.isInteger(rating) && <span className="muted small">{rating}</span>}
    </span>
  )
}

export function ReviewCard({ review }: { review: Review }): ReactNode {
  const { path, params } = useRoute()
  const state = REPLY_STATES[review.replyState]
  const author = review.authorName ?? 'Anonymous'
  return (
    <article className="review" aria-label={`Review by ${author}`}>
      <div className="review-source">
        <bdi className="strong clip">{author}</bdi>
        <a className="clip small" href={href(path, { ...params, shopId: review.shopId })}>
          {review.shopName ?? review.externalShopId}
        </a>
        <span className="muted small">
          <PlatformName id={review.platform} /> · {REVIEW_TYPE_LABELS[review.reviewType]}
        </span>
      </div>
      <div className="review-text">
        <div className="controls">
          {review.rating !== null && <Stars rating={review.rating} />}
          <span className="muted small">
            {review.createdAtApproximate ? (
              <time dateTime={review.createdAt} title="The platform gave no exact date">
                around {day(review.createdAt)}
              </time>
            ) : (
              <Ago time={review.createdAt} />
            )}
            {review.editedAt && (
              <>
                {' '}
                · edited <Ago time={review.editedAt} />
              </>
            )}
          </span>
          <Tag tone={state.tone}>{state.label}</Tag>
          {review.editedSinceReply && <Tag tone="warn">Edited since the reply</Tag>}
          <HistoryButton review={review} />
        </div>
        {review.title && (
          <p className="strong prose" dir="auto">
            {review.title}
          </p>
        )}
        <p className={review.content ? 'prose' : 'muted'} dir="auto">
          {review.content || 'No text.'}
        </p>
        <Reply review={review} />
      </div>
    </article>
  )
}
