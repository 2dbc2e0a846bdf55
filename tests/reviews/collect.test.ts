import assert from 'node:assert/strict'
import { test } from 'node:test'
import { gzipSync } from 'node:zlib'
import { createReviewTenant } from '../support/reviews.ts'
import { testStack } from '../support/stack.ts'
import { request } from '../support/tenant.ts'

const counts = (inserted, updated, unchanged) => ({ inserted, updated, unchanged, rejected: [] })

test('a review is stored once, and again only when it is edited', async () => {
  const { ops, worker, review, accountId } = await createReviewTenant()
  const first = review({
    externalReviewId: 42,
    shopName: 'Main Street',
    createdAt: '2026-01-10T09:00:00.123456+09:00',
  })

  assert.deepEqual(await worker.reviews.ingest([first]), counts(1, 0, 0))
  assert.deepEqual(await worker.reviews.ingest([first]), counts(0, 0, 1))
  assert.deepEqual(await worker.reviews.ingest([{ ...first, rating: 2, content: 'Stale' }]), counts(0, 1, 0))

  const { items } = await ops.reviews.list({ accountId })
  assert.equal(items.length, 1)
  assert.partialDeepStrictEqual(items[0], {
    externalReviewId: '42',
    shopName: 'Main Street',
    platform: 'platform-a',
    rating: 2,
    content: 'Stale',
    createdAt: '2026-01-10T00:00:00.123456+00:00',
    reviewType: 'TYPE_B',
    replyState: 'NONE',
    reply: null,
  })
  assert.deepEqual(await ops.reviews.get(items[0].id), items[0])
})

test('the review type follows the source and the booking detail', async () => {
  const { collect } = await createReviewTenant()
  const reviews = await collect(
    { source: 'PICKUP', bookingDetail: { guests: 2 } },
    { bookingDetail: { guests: 2 } },
    { bookingDetail: false, source: 'RECEIPT' },
  )
  assert.deepEqual(
    reviews.map((review) => review.reviewType),
    ['TYPE_C', 'TYPE_A', 'TYPE_B'],
  )
})

test('text is stored whatever it holds, and no text is ordinary', async () => {
  const { collect } = await createReviewTenant()
  const texts = [
    undefined,
    null,
    ' ',
    'a\0b \\u0000',
    'half \ud83d whole 😀',
    'x'.repeat(1_000_000),
    'my password=bread',
  ]
  const stored = (await collect(...texts.map((content) => ({ content })))).map((review) => review.content)

  assert.deepEqual(stored.slice(0, 5), [null, null, null, 'a\ufffdb \\u0000', 'half \ufffd whole 😀'])
  assert.equal(stored[5].length, 20_000)
  assert.match(stored[5], /\[truncated]$/)
  assert.equal(stored[6], 'my password=bread')
})

test('a bad review is rejected alone, with its field named', async () => {
  const { worker, review } = await createReviewTenant()
  const { inserted, rejected } = await worker.reviews.ingest([
    review({ rating: 6 }),
    review({ accountId: crypto.randomUUID() }),
    review(),
    review({ createdAt: '2026-02-30T00:00:00Z' }),
    review({ createdAt: '2099-01-01T00:00:00Z' }),
    review({ externalReviewId: 2 ** 60 }),
    review({ externalShopId: '' }),
    null,
  ])
  assert.equal(inserted, 1)
  assert.deepEqual(
    rejected.map(({ index, code, message }) => [index, code, message.split(':')[0]]),
    [
      [0, 'INVALID_ENTRY', 'rating'],
      [1, 'UNKNOWN_ACCOUNT', 'accountId'],
      [3, 'INVALID_ENTRY', 'createdAt'],
      [4, 'TOO_FAR_AHEAD', 'createdAt'],
      [5, 'INVALID_ENTRY', 'externalReviewId'],
      [6, 'INVALID_ENTRY', 'externalShopId'],
      [7, 'INVALID_ENTRY', 'must be an object'],
    ],
  )
})

test('gzipped NDJSON is taken, and a torn line is rejected alone', async () => {
  const { review } = await createReviewTenant()
  const body = gzipSync(`${JSON.stringify(review())}\n{"torn\n`)
  const response = await request('ingest/reviews', {
    method: 'POST',
    body,
    headers: { 'content-type': 'application/x-ndjson' },
  })
  assert.partialDeepStrictEqual(await response.json(), {
    inserted: 1,
    rejected: [{ index: 1, code: 'INVALID_JSON' }],
  })
})

test('batches that overlap in opposite orders neither deadlock nor store a review twice', async () => {
  const { worker, review } = await createReviewTenant()
  const reviews = Array.from({ length: 120 }, (_, n) => review({ externalShopId: `shop-${n % 12}` }))
  const batches = [reviews, reviews.toReversed(), reviews.slice(40), reviews.toReversed().slice(40)]
  const results = await Promise.all(batches.map((batch) => worker.reviews.ingest(batch)))
  assert.equal(
    results.reduce((sum, result) => sum + result.inserted, 0),
    120,
  )
  assert.equal(
    results.reduce((sum, result) => sum + result.updated, 0),
    0,
  )
})

test("a person's token and the publishable key cannot ingest", async () => {
  const { ops, review } = await createReviewTenant()
  await assert.rejects(ops.reviews.ingest([review()]), { status: 401 })
  const headers = { apikey: (await testStack()).publishableKey }
  assert.equal((await request('ingest/reviews', { method: 'POST', body: '[]', headers })).status, 401)
})

test('a day is a date, and empty details are none', async () => {
  const { collect } = await createReviewTenant()
  const [plain, booked] = await collect(
    { createdAt: '2026-01-31', externalBusinessId: '', bookingDetail: {} },
    { createdAt: '2026-01-31 09:00:00+09', hasBookingDetail: true },
  )
  const createdAt = '2026-01-31T00:00:00+00:00'
  assert.partialDeepStrictEqual(plain, { createdAt, externalBusinessId: null, reviewType: 'TYPE_B' })
  assert.partialDeepStrictEqual(booked, { createdAt, reviewType: 'TYPE_A' })
})

test('the later of two fetches in a batch wins, though their clock runs ahead', async () => {
  const { ops, worker, review } = await createReviewTenant()
  const fetched = (content, minutes) =>
    review({
      externalReviewId: 'r',
      content,
      fetchedAt: new Date(Date.now() + minutes * 60_000).toISOString(),
    })
  await worker.reviews.ingest([fetched('later', 6), fetched('earlier', 5)])
  assert.equal((await ops.reviews.list()).items[0].content, 'later')
})
