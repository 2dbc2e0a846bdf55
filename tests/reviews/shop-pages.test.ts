import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createReviewTenant } from '../support/reviews.ts'

test('shops that one batch made come a page at a time, each once', async () => {
  const { ops, collect } = await createReviewTenant()
  await collect(...['a', 'b', 'c'].map((externalShopId) => ({ externalShopId })))
  const first = await ops.shops.list({ limit: 2 })
  const second = await ops.shops.list({ limit: 2, cursor: first.nextCursor })
  const names = [...first.items, ...second.items].map((shop) => shop.externalId)
  assert.deepEqual([names.sort(), second.nextCursor], [['a', 'b', 'c'], null])
})
