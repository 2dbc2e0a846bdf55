import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createReviewTenant } from '../support/reviews.ts'

test('reviews are listed by shop, rating, type, date, reply state and text', async () => {
  const { ops, collect } = await createReviewTenant()
  const [a] = await collect(
    {
      externalReviewId: 'a',
      externalShopId: 'north',
      rating: 1,
      createdAt: '2026-01-01T00:00:00Z',
      content: '빵이 맛없어요',
    },
    {
      externalReviewId: 'b',
      rating: 4.5,
      createdAt: '2026-01-02T00:00:00Z',
      source: 'PICKUP',
      content: '寿司が美味しい',
    },
    {
      externalReviewId: 'c',
      rating: 5,
      createdAt: '2026-01-03T00:00:00Z',
      ownerReply: 'Thanks',
      content: '100% & more',
    },
  )
  const ids = async (query) =>
    (await ops.reviews.list(query)).items.map((review) => review.externalReviewId).join('')

  assert.equal(await ids({}), 'cba')
  assert.equal(await ids({ shopId: a.shopId }), 'a')
  assert.equal(await ids({ rating: 5 }), 'c')
  assert.equal(await ids({ minRating: 2, maxRating: 4.5 }), 'b')
  assert.equal(await ids({ reviewType: 'TYPE_C' }), 'b')
  assert.equal(await ids({ from: '2026-01-02', to: new Date('2026-01-03') }), 'b')
  assert.equal(await ids({ replyState: 'POSTED' }), 'c')
  assert.equal(await ids({ replyState: 'NONE' }), 'ba')
  assert.equal(await ids({ platform: 'platform-b' }), '')
  assert.equal(await ids({ q: '빵' }), 'a')
  assert.equal(await ids({ q: '寿司' }), 'b')
  assert.equal(await ids({ q: '% &' }), 'c')
})

test('pages of one give every review once, though times are equal or microseconds apart', async () => {
  const { ops, collect } = await createReviewTenant()
  const times = ['.123100', '.123200', '.123200', '.123200'].map((micros) => `2026-01-01T00:00:00${micros}Z`)
  const reviews = await collect(...times.map((createdAt) => ({ createdAt })))

  const seen = []
  let cursor = null
  do {
    const page = await ops.reviews.list({ limit: 1, cursor, q: 'bread' })
    seen.push(...page.items.map((review) => review.id))
    cursor = page.nextCursor
  } while (cursor)
  assert.deepEqual(seen.toSorted(), reviews.map((review) => review.id).toSorted())
})

test('a shop has its rating trend, reply rate and time to reply', async () => {
  const { ops, collect } = await createReviewTenant()
  const [{ shopId }] = await collect(
    {
      rating: 2,
      createdAt: '2026-01-05T00:00:00Z',
      ownerReply: 'Sorry',
      ownerRepliedAt: '2026-01-05T01:00:00Z',
    },
    { rating: 5, createdAt: '2026-01-31T20:00:00Z' },
  )
  const figures = {
    reviewCount: 2,
    averageRating: 3.5,
    repliedCount: 1,
    replyRate: 50,
    medianReplySeconds: 3600,
  }
  assert.partialDeepStrictEqual(await ops.shops.list(), {
    items: [{ id: shopId, externalId: 'shop-1', ...figures }],
  })
  assert.deepEqual((await ops.shops.get(shopId)).trend, [{ startsOn: '2026-01-01', ...figures }])

  const inSeoul = await ops.shops.get(shopId, { timeZone: 'Asia/Seoul' })
  assert.deepEqual(
    inSeoul.trend.map((month) => [month.startsOn, month.averageRating]),
    [
      ['2026-01-01', 2],
      ['2026-02-01', 5],
    ],
  )
})

test('a bad query is answered with the parameter named', async () => {
  const { ops, collect } = await createReviewTenant()
  const [{ shopId }] = await collect({})
  await assert.rejects(ops.reviews.list({ rating: 'many' }), { status: 400, message: /^rating: / })
  await assert.rejects(ops.reviews.list({ replyState: 'DONE' }), {
    status: 400,
    message: /^replyState: .*POSTED/,
  })
  await assert.rejects(ops.reviews.list({ q: 'a\0' }), { status: 400, message: /^q: / })
  await assert.rejects(ops.shops.get(shopId, { timeZone: 'Mars/Base' }), {
    status: 400,
    message: /^timeZone: /,
  })
})

test('another organization finds none of it', async () => {
  const [mine, other] = await Promise.all([createReviewTenant(), createReviewTenant()])
  const [{ id, shopId }] = await mine.collect({})
  const { organizationId, accountId } = mine

  for (const query of [{}, { organizationId }, { accountId }, { shopId }, { q: 'bread' }]) {
    assert.deepEqual((await other.ops.reviews.list(query)).items, [])
  }
  assert.deepEqual((await other.ops.shops.list({ organizationId })).items, [])
  await assert.rejects(other.ops.reviews.get(id), { status: 404 })
  await assert.rejects(other.ops.shops.get(shopId), { status: 404 })
  assert.deepEqual(
    (await other.owner.supabase.rpc('list_reviews', { organization_id: organizationId })).data,
    [],
  )
  assert.equal((await mine.owner.supabase.rpc('list_reviews', { q: 'bread' })).data.length, 1)
})
