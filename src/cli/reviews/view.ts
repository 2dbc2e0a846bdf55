import type { Page } from '../../../supabase/functions/_shared/contract/paging.ts'
import type { Review, ReviewChange, Shop, ShopDetails, ShopFigures } from '../../client/reviews.ts'
import { count, percent, time } from '../terminal/format.ts'
import { printable } from '../terminal/output.ts'
import { type Column, table } from '../terminal/table.ts'
import type { ImportResult } from './import/import-reviews.ts'

const REJECTIONS_SHOWN = 100

const FIGURES: Column<ShopFigures>[] = [
  ['reviews', (shop) => count(shop.reviewCount), 'right'],
  ['rating', (shop) => shop.averageRating?.toFixed(2), 'right'],
  ['replied', (shop) => percent(shop.replyRate), 'right'],
  ['median time to reply', (shop) => waitingTime(shop.medianReplySeconds), 'right'],
]

function waitingTime(seconds: number | null): string | null {
  if (seconds === null) return null
  if (seconds < 3600) return `${Math.round(seconds / 60)} min`
  return seconds < 48 * 3600 ? `${(seconds / 3600).toFixed(1)} h` : `${(seconds / 86_400).toFixed(1)} days`
}

function withCursor(lines: string, nextCursor: string | null): string {
  return nextCursor ? `${lines}\n\nFor more, add --cursor ${nextCursor}` : lines
}

export function describeReviews({ items, nextCursor }: Page<Review>): string {
  const columns: Column<Review>[] = [
    ['id', (review) => review.id],
    [
      'written (UTC)',
      (review) =>
        review.createdAtApproximate ? `about ${review.createdAt.slice(0, 10)}` : time(review.createdAt),
    ],
    ['shop', (review) => review.shopName ?? review.externalShopId],
    ['rating', (review) => review.rating?.toString(), 'right'],
    ['reply', (review) => review.replyState + (review.editedSinceReply ? ', edited since' : '')],
    ['text', (review) => review.content ?? review.title],
  ]
  return withCursor(table(items, columns, 'No reviews match.'), nextCursor)
}

export function describeHistory({ items }: { items: ReviewChange[] }): string {
  const columns: Column<ReviewChange>[] = [
    ['until (UTC)', (change) => time(change.replacedAt)],
    ['field', (change) => change.field],
    ['was', (change) => change.previous],
  ]
  return table(items, columns, 'Nothing has been overwritten.')
}

export function describeShops({ items, nextCursor }: Page<Shop>): string {
  const columns: Column<Shop>[] = [
    ['id', (shop) => shop.id],
    ['platform', (shop) => shop.platform],
    [
      'platform counts',
      (shop) => (shop.platformReviewCount === null ? null : count(shop.platformReviewCount)),
      'right',
    ],
    ['missing', (shop) => (shop.missingCount === null ? null : count(shop.missingCount)), 'right'],
    ...FIGURES,
    ['shop', (shop) => shop.name ?? shop.externalId],
  ]
  return withCursor(table(items, columns, 'No shops yet.'), nextCursor)
}

export function describeTrend(shop: ShopDetails): string {
  const periods = [...shop.trend, { ...shop, startsOn: 'all' }]
  const lines = table(periods, [['from', (period) => period.startsOn], ...FIGURES])
  const gap =
    shop.platformReviewCount === null
      ? ''
      : `, which counts ${count(shop.platformReviewCount)} reviews: ${count(shop.missingCount ?? 0)} missing here`
  return `${printable(shop.name ?? shop.externalId)} on ${shop.platform}${gap}\n${lines}`
}

export function describeImport({
  inserted,
  updated,
  unchanged,
  rejected,
  format,
  dryRun,
}: ImportResult): string {
  // A JSON file may be all on one line.
  const lines = rejected.slice(0, REJECTIONS_SHOWN).map(({ line, index, message }) => {
    const place = format.startsWith('JSON') ? `line ${line}, review ${index + 1}` : `line ${line}`
    return printable(`Rejected ${place}: ${message}`)
  })
  if (rejected.length > REJECTIONS_SHOWN) {
    lines.push(`${count(rejected.length - REJECTIONS_SHOWN)} more were rejected. --json lists them all.`)
  }
  if (!dryRun) {
    const counts = Object.entries({ inserted, updated, unchanged, rejected: rejected.length })
    return [...lines, `${counts.map(([name, value]) => `${count(value)} ${name}`).join(', ')}.`].join('\n')
  }
  const preview = table(dryRun.preview, [
    ['id', (review) => String(review.externalReviewId)],
    ['shop', (review) => String(review.externalShopId)],
    ['written (UTC)', (review) => time(review.createdAt)],
    ['rating', (review) => review.rating?.toString(), 'right'],
    ['author', (review) => review.authorName],
    ['text', (review) => review.content],
  ])
  const summary = `Dry run, so nothing was sent: ${count(dryRun.valid)} valid, ${count(rejected.length)} rejected.`
  return [preview, ...lines, summary].join('\n')
}
