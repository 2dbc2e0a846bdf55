import { Store } from 'lucide-react'
import type { ReactNode } from 'react'
import type { Shop } from '../../client/reviews.ts'
import { ops } from '../backend.ts'
import { count, percent } from '../format.ts'
import { useRoute } from '../route.ts'
import { PlatformFilter, PlatformName } from '../scope/lookups.tsx'
import { useScope } from '../scope/scope.ts'
import { Page } from '../ui/page.tsx'
import { Paged, usePagedList } from '../ui/paged.tsx'
import { Empty } from '../ui/states.tsx'
import { type Column, Table } from '../ui/table.tsx'

function Name({ shop }: { shop: Shop }): ReactNode {
  return (
    <a className="row-link strong wrap-on-phone" href={useScope().link('/reviews', { shopId: shop.id })}>
      {shop.name ?? shop.externalId}
    </a>
  )
}

function Missing({ shop: { missingCount } }: { shop: Shop }): ReactNode {
  if (!missingCount) return missingCount ?? '–'
  return (
    <span className="strong toned" data-tone="warn">
      {count(missingCount)}
    </span>
  )
}

const COLUMNS: Column<Shop>[] = [
  { name: 'Shop', cell: (shop) => <Name shop={shop} /> },
  { name: 'Platform', cell: (shop) => <PlatformName id={shop.platform} />, width: 160, phoneWidth: 104 },
  { name: 'Stored', cell: (shop) => count(shop.reviewCount), width: 80, numeric: true, from: 'tablet' },
  {
    name: 'Platform counts',
    cell: (shop) => (shop.platformReviewCount === null ? '–' : count(shop.platformReviewCount)),
    width: 140,
    numeric: true,
    from: 'tablet',
  },
  { name: 'Missing', cell: (shop) => <Missing shop={shop} />, width: 88, numeric: true },
  {
    name: 'Rating',
    cell: (shop) => shop.averageRating?.toFixed(2) ?? '–',
    width: 80,
    numeric: true,
    from: 'desktop',
  },
  { name: 'Answered', cell: (shop) => percent(shop.replyRate), width: 104, numeric: true, from: 'desktop' },
]

export function ShopsPage(): ReactNode {
  const query = { ...useScope().tenant, platform: useRoute().params.platform }
  const list = usePagedList(['shops', query], (page) => ops.shops.list({ ...query, ...page }))
  const none = (
    <Empty icon={Store} title="No shops here">
      A shop appears with its first review.
    </Empty>
  )
  return (
    <Page
      title="Shops"
      subtitle="What is stored, beside what each platform counts"
      controls={<PlatformFilter />}
    >
      <div className="panel">
        <Paged list={list} empty={none}>
          {(shops) => (
            <>
              <Table name="Shops" columns={COLUMNS} rows={shops} keyOf={(shop) => shop.id} />
              <p className="panel-footer">
                <span>
                  Scrapers send the count as <code>platformReviewCount</code>. A steady gap is normal, and one
                  that grows opens an alert.
                </span>
              </p>
            </>
          )}
        </Paged>
      </div>
    </Page>
  )
}
