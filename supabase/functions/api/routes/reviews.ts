import { Hono } from 'hono'
import { timestamp } from '../../_shared/contract/fields.ts'
import { readCursor, toPage } from '../../_shared/contract/paging.ts'
import type { CallerEnv } from '../../_shared/http/authenticate.ts'
import { found, idOf, queryOf } from '../../_shared/http/validate.ts'
import { call, type Row, transact } from '../../_shared/postgres/database.ts'
import { reviewsQuery, shopQuery, shopsQuery } from '../../_shared/review-requests.ts'
import { listReviews } from '../list-reviews.ts'

interface ShopRow {
  shop: { id: string; createdAt: string; nameFetchedAt: string | null }
  figures: Row
}

function toShop({ shop: { nameFetchedAt: _, ...shop }, figures }: ShopRow): {
  id: string
  createdAt: string
} {
  return { ...shop, ...figures }
}

export const reviewRoutes = new Hono<CallerEnv>()

reviewRoutes.get('/reviews', async (c) => c.json(await listReviews(c.var.caller, queryOf(c, reviewsQuery))))

reviewRoutes.get('/reviews/:id', async (c) => {
  const id = idOf(c)
  const [review] = await transact(c.var.caller, (sql) =>
    sql.select('select * from public.review_details where id = $1', [id]),
  )
  return c.json(found(review, `review ${id}`))
})

reviewRoutes.get('/shops', async (c) => {
  const { from, to, cursor, limit, ...filters } = queryOf(c, shopsQuery)
  const [beforeCreatedAt, beforeId] = readCursor(cursor, timestamp)
  const args = { ...filters, rangeFrom: from, rangeTo: to, beforeCreatedAt, beforeId, pageSize: limit + 1 }
  const rows = await call<ShopRow>(c.var.caller, 'public.list_shops', args)
  return c.json(toPage(rows.map(toShop), limit, (shop) => [shop.createdAt, shop.id]))
})

reviewRoutes.get('/shops/:id', async (c) => {
  const { from, to, period, timeZone } = queryOf(c, shopQuery)
  const scope = { shopId: idOf(c), rangeFrom: from, rangeTo: to }
  const shop = await transact(c.var.caller, async (sql) => {
    const [row] = await sql.call<ShopRow>('public.list_shops', scope)
    const details = toShop(found(row, `shop ${scope.shopId}`))
    const trend = await sql.call<{ startsOn: string; figures: Row }>('public.shop_trend', {
      ...scope,
      period,
      timeZone,
    })
    return { ...details, trend: trend.map(({ startsOn, figures }) => ({ startsOn, ...figures })) }
  })
  return c.json(shop)
})
