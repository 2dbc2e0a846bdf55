import type { InfiniteData } from '@tanstack/react-query'
import type { Page } from '../../../supabase/functions/_shared/contract/paging.ts'
import type { Review } from '../../client/reviews.ts'
import { queries } from '../backend.ts'

/** Changes the review where it stands. Reading the list again could move it out from under the reader. */
export function showChanged(changed: Review): void {
  const replace = (page: Page<Review>): Page<Review> => ({
    ...page,
    items: page.items.map((review) => (review.id === changed.id ? changed : review)),
  })
  queries.setQueriesData<InfiniteData<Page<Review>>>(
    { queryKey: ['reviews'] },
    (list) => list && { ...list, pages: list.pages.map(replace) },
  )
  queries.invalidateQueries({ queryKey: ['reviews'], refetchType: 'none' })
}
