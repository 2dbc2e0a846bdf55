import { useQuery } from '@tanstack/react-query'
import type { ReactNode } from 'react'
import { ops } from '../backend.ts'
import { count, countOf } from '../format.ts'
import { Ago } from '../ui/marks.tsx'
import { Notice } from '../ui/states.tsx'

/** Whether all of a shop's reviews are here, if its scraper sends the platform's count. */
export function ShopGap({ shopId }: { shopId: string }): ReactNode {
  const { data: shop } = useQuery({
    queryKey: ['shop', shopId],
    queryFn: () => ops.shops.get(shopId, { period: 'year' }),
  })
  if (!shop?.platformCountedAt) return null
  return (
    <Notice tone={shop.missingCount ? 'warn' : 'good'}>
      The platform counted {countOf(shop.platformReviewCount ?? 0, 'review')} (
      <Ago time={shop.platformCountedAt} />
      ). Stored here: {count(shop.reviewCount)}. Missing:{' '}
      {shop.missingCount ? count(shop.missingCount) : 'none'}.
    </Notice>
  )
}
