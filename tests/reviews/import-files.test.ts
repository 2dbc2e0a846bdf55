import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createImportingTenant } from '../support/importing.ts'

const shop = 'shop-1'
const day = (date) => `${date}T00:00:00+00:00`
const each = (field, ...values) => values.map((value) => ({ [field]: value }))

/** Files that are imported in order, their flags, what they are recognized as, and what is stored, oldest first. */
const CASES = [
  [
    'owner-reply-missing-1.csv owner-reply-missing-2.csv',
    { shop },
    undefined,
    each('ownerReply', 'Sorry Ada', 'Thanks Ben', 'Thanks Cy'),
  ],
  [
    'empty-exact-date-before.csv empty-exact-date.csv',
    { date: '2026-01-01' },
    undefined,
    each('createdAt', '2023-10-02T10:00:00+00:00', '2025-11-30T10:00:00+00:00', '2025-12-27T10:00:00+00:00'),
  ],
  ['day-shift-1.csv day-shift-2.csv', { shop }, undefined, each('authorName', 'Cy', 'Ben', 'Ada')],
  [
    'edited-1.csv edited-2.csv',
    { shop },
    undefined,
    [
      { content: 'Still crashes', createdAt: '2026-03-01T10:00:00+00:00', editedSinceReply: true },
      { ownerReply: 'Thanks a lot', ownerRepliedAt: '2026-03-04T10:00:00+00:00' },
      {},
    ],
  ],
  [
    'same-short-text.csv',
    { shop, date: '2026-01-01' },
    undefined,
    Array(4).fill({ createdAtApproximate: true }),
  ],
  ['store-means-appstore.json', {}, undefined, each('externalShopId', '111', '111', '222')],
  ['apps-by-key.json', {}, undefined, each('externalShopId', '111', '222')],
  ['sparse-store.json', { shop }, undefined, Array(4).fill({ externalShopId: shop })],
  [
    'html-in-text.csv',
    { shop },
    undefined,
    each('content', null, 'Fish & chips were hot', 'Pricey.\n\nDirty showers.'),
  ],
  [
    'headerless.csv',
    { map: ['shopName=2,text=4,rating=5,author=6,date=7'] },
    undefined,
    [{}, {}, { content: 'Cold eggs', rating: 1, authorName: 'Dana', shopName: 'Corner Cafe' }],
  ],
  [
    'relative-dates.csv',
    {},
    undefined,
    ['2024-09', '2024-10', '2025-08'].map((month) => ({
      createdAt: `${month}-24T12:06:13+00:00`,
      createdAtApproximate: true,
    })),
  ],
  [
    'month-only-dates.csv',
    { shop, ratingScale: 10 },
    undefined,
    ['01', '02', '03'].map((month) => ({ createdAt: day(`2025-${month}-01`), createdAtApproximate: true })),
  ],
  ['russian-headers.csv', { shop }, undefined, [{ content: 'Суп горячий', rating: 5 }, {}, {}]],
  [
    'amazon-dates.csv',
    { shop },
    undefined,
    [
      { createdAt: day('2026-03-03'), rating: 4 },
      { createdAt: day('2026-03-04'), rating: 4 },
      { createdAt: day('2026-03-05'), rating: 2 },
    ],
  ],
  ['rating-errors.csv', { shop }, undefined, each('rating', null, null, 4)],
  [
    'scrapy-through-pandas.csv',
    { shop },
    undefined,
    [{ authorName: 'Ada', content: "Hot soup\nIt's\u00a0good" }, { content: null }],
  ],
  [
    'scrapy-list-values-dated.json',
    { shop },
    /Scrapy/,
    [{ authorName: 'user0', content: 'Hot soup' }, {}, {}],
  ],
  ['scrapy-list-values.json', { shop, date: '2026-01-01', ratingScale: 50 }, /Scrapy/, [{}, {}, {}]],
  [
    'scrapy-feed.xml',
    { shop },
    /Scrapy/,
    [{ content: 'Hot soup\nTea & cake', ownerReply: null }, { ownerReply: 'Sorry' }],
  ],
  [
    'play-console-1.csv play-console-2.csv',
    {},
    /Play Console/,
    [
      {
        externalReviewId: '0b6f6c1e-1111-4a52-9c1d-000000000001',
        externalShopId: 'com.example.bakery',
        content: 'Checkout works now',
      },
      {},
      { rating: 4, content: null },
    ],
  ],
  [
    'play-developer-api.json',
    { shop },
    /Developer API/,
    [
      {
        title: null,
        content: 'The cart empties itself.',
        ownerReply: 'Fixed in 2.4.2.',
        ownerRepliedAt: '2026-02-14T09:10:11+00:00',
      },
      { title: 'Handy', content: 'Ordering is easy.', rating: 5 },
    ],
  ],
  [
    'app-store-connect.json',
    { shop },
    /App Store Connect/,
    [
      { authorName: 'reader_one', title: 'Slow', ownerReply: 'The next version loads it faster.' },
      { ownerReply: null },
    ],
  ],
  [
    'takeout-gbp-1.json takeout-gbp-2.json',
    {},
    /Business Profile/,
    [{ externalShopId: '22', rating: 4 }, { content: 'Gutes Brot', editedAt: null }, {}],
  ],
  [
    'business-profile-locations.json',
    {},
    /Business Profile/,
    [{ externalShopId: '22', ownerReply: 'Sorry Ada' }, { externalShopId: '33' }],
  ],
  ['takeout-maps.json', {}, /Takeout/, [{ shopName: 'Cafe 0', content: 'Good soup', rating: 5 }, {}, {}]],
  [
    'takeout-maps-newer.json',
    {},
    /Takeout/,
    [
      { externalShopId: '0xa1', content: 'Good soup' },
      { externalShopId: '0xb2', rating: 2 },
    ],
  ],
  [
    'trustpilot.csv',
    {},
    /Trustpilot/,
    [{ externalShopId: '4bd000000000000000000001', ownerReply: 'We are sorry.' }, {}],
  ],
  [
    'apify-amazon.json',
    {},
    /Amazon/,
    [
      { externalReviewId: 'R1AAAAAAAAAA', content: 'The lid drips.' },
      { externalShopId: 'B000000002', createdAt: day('2026-03-04') },
    ],
  ],
  [
    'apify-booking.json',
    {},
    /Booking/,
    [
      { content: 'Near the tram\n\nCold shower', rating: 3.5, ownerReply: 'We fixed the boiler' },
      { content: 'Mould on the wall' },
      {},
    ],
  ],
  [
    'booking-extranet.csv',
    { shop },
    /Booking/,
    [{ rating: 2, ownerReply: 'We fixed the boiler' }, { content: 'Thin walls' }, { rating: 5 }],
  ],
  [
    'apify-airbnb.json',
    {},
    /Airbnb/,
    [{ externalReviewId: '900', authorName: 'Ada', content: 'Bright flat.\nQuiet street.' }, {}, {}],
  ],
  ['inside-airbnb.csv', {}, /Airbnb/, [{ content: 'Loved it <3\nTea & biscuits, <5 min to the tram' }, {}]],
]

for (const [names, options, recognizedAs, expected] of CASES) {
  test(`${names} is stored as it should be, once`, async () => {
    const { importFile, stored } = await createImportingTenant()
    const files = names.split(' ')
    for (const name of files) {
      const result = await importFile(name, options)
      assert.deepEqual(result.rejected, [])
      assert.match(result.recognizedAs ?? 'nothing', recognizedAs ?? /nothing/)
    }
    assert.partialDeepStrictEqual(await importFile(files.at(-1), options), { inserted: 0, updated: 0 })
    const reviews = await stored()
    assert.equal(reviews.length, expected.length)
    assert.partialDeepStrictEqual(reviews, expected)
  })
}

test('rows that are numbered afresh overwrite nobody, and a queued reply stays with its customer', async () => {
  const { importFile, stored, ops } = await createImportingTenant()
  await importFile('row-number-id-1.csv', { shop })
  await ops.replies.write((await stored())[1].id, { content: 'Sorry, Ben' })
  await importFile('row-number-id-2.csv', { shop })
  assert.deepEqual(
    (await stored()).map(({ authorName, reply }) => [authorName, reply?.content]),
    [
      ['Cy', undefined],
      ['Ben', 'Sorry, Ben'],
      ['Ada', undefined],
      ['Dee', undefined],
    ],
  )
})

test('a file with no header says so, and shows the positions', async () => {
  const { importFile } = await createImportingTenant()
  await assert.rejects(importFile('headerless.csv', { shop }), /no header.*--map text=4.* 4="Cold eggs"/)
})
