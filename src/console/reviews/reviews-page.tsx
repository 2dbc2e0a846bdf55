import { MessageSquareText } from 'lucide-react'
import type { ReactNode } from 'react'
import { REVIEW_TYPE_LABELS } from '../../../supabase/functions/_shared/contract/review-types.ts'
import { AccountFilter } from '../accounts/account-name.tsx'
import { ops } from '../backend.ts'
import { type Params, useRoute } from '../route.ts'
import { PlatformFilter } from '../scope/lookups.tsx'
import { useScope } from '../scope/scope.ts'
import { ExportMenu } from '../ui/export-menu.tsx'
import { AppliedFilter, NoMatch, SearchFilter, SelectFilter } from '../ui/filters.tsx'
import { Page } from '../ui/page.tsx'
import { Paged, usePagedList } from '../ui/paged.tsx'
import { Empty } from '../ui/states.tsx'
import { REPLY_STATES, ReviewCard } from './review-card.tsx'
import { ShopGap } from './shop-gap.tsx'

const FILTERS = [
  'q',
  'replyState',
  'editedSinceReply',
  'maxRating',
  'reviewType',
  'platform',
  'accountId',
  'shopId',
]

const RATINGS = [4, 3, 2, 1].map((stars) => ({
  value: String(stars),
  label: `${stars} ${stars === 1 ? 'star' : 'stars'} or less`,
}))
const STATES = Object.entries(REPLY_STATES).map(([value, { label }]) => ({ value, label }))
const TYPES = Object.entries(REVIEW_TYPE_LABELS).map(([value, label]) => ({ value, label }))
const EDITS = [{ value: 'true', label: 'Edited since the reply' }]

function NoReviews(): ReactNode {
  const none = (
    <Empty icon={MessageSquareText} tone="accent" title="No reviews yet">
      They appear here once a scraper sends what it has fetched.
    </Empty>
  )
  return <NoMatch params={FILTERS} title="No reviews match" otherwise={none} />
}

export function ReviewsPage(): ReactNode {
  const { params } = useRoute()
  const query: Params = {
    ...useScope().tenant,
    ...Object.fromEntries(FILTERS.map((name) => [name, params[name]])),
  }
  const list = usePagedList(['reviews', query], (page) => ops.reviews.list({ ...query, ...page }))
  return (
    <Page
      title="Reviews"
      subtitle="From every platform, newest first"
      controls={<ExportMenu name="reviews" parts={(format) => ops.exports.reviews({ ...query, format })} />}
    >
      <div className="controls">
        <SearchFilter param="q" name="Search reviews" />
        <SelectFilter param="replyState" name="Reply state" all="Any reply state" choices={STATES} />
        <SelectFilter param="editedSinceReply" name="Edits" all="Edited or not" choices={EDITS} />
        <SelectFilter param="maxRating" name="Rating" all="All ratings" choices={RATINGS} />
        <SelectFilter param="reviewType" name="Review type" all="All types" choices={TYPES} />
        <PlatformFilter />
        <AccountFilter />
        <AppliedFilter param="shopId" name="Shop" text={list.data?.[0]?.shopName ?? undefined} />
      </div>
      {params.shopId && <ShopGap shopId={params.shopId} />}
      <div className="panel">
        <Paged list={list} empty={<NoReviews />}>
          {(reviews) => (
            <ul className="rows">
              {reviews.map((review) => (
                <li key={review.id}>
                  <ReviewCard review={review} />
                </li>
              ))}
            </ul>
          )}
        </Paged>
      </div>
    </Page>
  )
}
