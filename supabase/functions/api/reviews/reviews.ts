import { timestamp } from '../../_shared/contract/fields.ts'
import { type Page, readCursor, toPage } from '../../_shared/contract/paging.ts'
import type { ReviewsQuery, review, reviewRoutes, shop, shopFigures } from '../../_shared/contract/reviews.ts'
import type { Infer } from '../../_shared/contract/route.ts'
import type { Handlers } from '../../_shared/http/serve.ts'
import { found } from '../../_shared/http/validate.ts'
import { callPage } from '../../_shared/postgres/call-page.ts'
import { type Caller, call, transact } from '../../_shared/postgres/database.ts'

type Review = Infer<typeof review>
type Shop = Infer<typeof shop>
type Figures = Infer<typeof shopFigures>

interface ShopRow {
  shop: Omit<Shop, keyof Figures | 'missingCount'> & { nameFetchedAt: string | null }
  figures: Figures
  missingCount: number | null
}

const HISTORY = `
  select replaced_at, field, previous from public.review_history where review_id = $1 order by id desc limit 1000`

function toShop({ shop: { nameFetchedAt: _, ...shop }, figures, missingCount }: ShopRow): Shop {
  return { ...shop, ...figures, missingCount }
}

export async function listReviews(caller: Caller, query: ReviewsQuery): Promise<Page<Review>> {
  const { rating, from, to, cursor, limit, ...filters } = query
  const [beforeCreatedAt, beforeId] = readCursor(cursor, timestamp)
  const { rows, isFull } = await callPage<Review>(caller, 'public.list_reviews', {
    ...filters,
    minRating: rating ?? filters.minRating,
    maxRating: rating ?? filters.maxRating,
    rangeFrom: from,
    rangeTo: to,
    beforeCreatedAt,
    beforeId,
    pageSize: limit + 1,
  })
  return toPage(rows, limit, (review) => [review.createdAt, review.id], isFull)
}

export const reviewHandlers: Handlers<typeof reviewRoutes> = {
  'GET api/reviews': ({ caller, query }) => listReviews(caller, query),

  'GET api/reviews/:id': async ({ caller, params: { id } }) => {
    const [row] = await transact(caller, (sql) =>
      sql.select<Review>('select * from public.review_details where id = $1', [id]),
    )
    return found(row, `review ${id}`)
  },

  'GET api/reviews/:id/history': ({ caller, params: { id } }) =>
    transact(caller, async (sql) => {
      const [row] = await sql.select('select id from public.reviews where id = $1', [id])
      found(row, `review ${id}`)
      return { items: await sql.select(HISTORY, [id]) }
    }),

  'GET api/shops': async ({ caller, query: { from, to, cursor, limit, ...filters } }) => {
    const [beforeCreatedAt, beforeId] = readCursor(cursor, timestamp)
    const args = { ...filters, rangeFrom: from, rangeTo: to, beforeCreatedAt, beforeId, pageSize: limit + 1 }
    const rows = await call<ShopRow>(caller, 'public.list_shops', args)
    return toPage(rows.map(toShop), limit, (shop) => [shop.createdAt, shop.id])
  },

  'GET api/shops/:id': ({ caller, params: { id }, query: { from, to, period, timeZone } }) =>
    transact(caller, async (sql) => {
      const scope = { shopId: id, rangeFrom: from, rangeTo: to }
      const [row] = await sql.call<ShopRow>('public.list_shops', scope)
      const details = toShop(found(row, `shop ${id}`))
      const args = { ...scope, period, timeZone }
      const trend = await sql.call<{ startsOn: string; figures: Figures }>('public.shop_trend', args)
      return { ...details, trend: trend.map(({ startsOn, figures }) => ({ startsOn, ...figures })) }
    }),
}
