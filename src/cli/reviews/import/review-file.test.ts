import assert from 'node:assert/strict'
import { test } from 'node:test'
import { readReviews } from '../../../../tests/support/review-file.ts'

const shop = 'shop-1'
const withDates = (...dates) => `id,rating,date\n${dates.map((date, n) => `${n},5,${date}`).join('\n')}`
const withRatings = (...ratings) =>
  `id,rating,date\n${ratings.map((rating, n) => `${n},${rating},2024-01-31`).join('\n')}`

test('the last date of a file settles how to read the first', async () => {
  const dayFirst = await readReviews(withDates('01/02/2024', '31/01/2024'))
  assert.equal(dayFirst.reviews[0].createdAt, '2024-02-01T00:00:00Z')
  assert.match(dayFirst.notes.join(), /order dmy, as "31\/01\/2024" on line 3 shows/)
  assert.equal(
    (await readReviews(withDates('01/02/2024', '1/31/2024'))).reviews[0].createdAt,
    '2024-01-02T00:00:00Z',
  )
  assert.equal((await readReviews(withDates('02/02/2024'))).reviews.length, 1)
})

test('dates that could be read two ways stop the import and name the flag', async () => {
  await assert.rejects(
    readReviews(withDates('03/03/2024', '01/02/2024')),
    /"01\/02\/2024" on line 3.*--date-order dmy or --date-order mdy/,
  )
  await assert.rejects(readReviews(withDates('24.01.15')), /--date-order dmy or --date-order ymd/)
  await assert.rejects(readReviews(withDates('31/01/2024', '01/31/2024')), /not all in one order/)

  const settled = await readReviews(withDates('01/02/2024', '31/01/2024'), { shop, dateOrder: 'mdy' })
  assert.equal(settled.reviews[0].createdAt, '2024-01-02T00:00:00Z')
  assert.deepEqual(settled.problems, ['3: date: "31/01/2024" is not a date in the order mdy'])
})

test('a time zone is assumed aloud, and a column that says UTC stays so', async () => {
  assert.match((await readReviews(withDates('2024-01-31 09:00'))).notes.join(), /read as UTC. --timezone/)
  const csv = 'id,rating,date (UTC),reply,reply date\n1,5,2024-01-31 09:00,Thanks,2024-02-01 09:00'
  const [review] = (await readReviews(csv, { shop, timezone: 'Asia/Seoul' })).reviews
  assert.deepEqual(
    [review.createdAt, review.ownerRepliedAt],
    ['2024-01-31T09:00:00Z', '2024-02-01T09:00:00+09:00'],
  )
  await assert.rejects(readReviews(csv, { shop, timezone: 'Seoul' }), /--timezone "Seoul" is not known/)
})

test('a ten-point file is not taken for a five-point one, nor a slip for a ten-point file', async () => {
  await assert.rejects(readReviews(withRatings(4, 9, 10)), /2 of 3 ratings are above 5.*--rating-scale 10/)
  const scaled = await readReviews(withRatings(4, 9, 10), { shop, ratingScale: 10 })
  assert.deepEqual(
    scaled.reviews.map((review) => review.rating),
    [2, 4.5, 5],
  )
  assert.match((await readReviews(withRatings(4, 9))).problems.join(), /^3: rating: "9" is more than 5/)
})

test('without an id column, a review gets the same id in any file', async () => {
  const first = await readReviews('author,text,date\nAnn,Good,2024-01-31\nAnn,Bad,2024-01-31')
  const second = await readReviews('date;name;review\n31.01.2024;Ann;Bad')
  assert.notEqual(first.reviews[0].externalReviewId, first.reviews[1].externalReviewId)
  assert.equal(second.reviews[0].externalReviewId, first.reviews[1].externalReviewId)
  assert.match(first.notes.join(), /no id column/)
})

test('ids that a spreadsheet padded with zeros are pointed out', async () => {
  const csv = 'id,rating,date\n123456789012345000,5,2024-01-31\n123456789012399000,4,2024-01-31'
  assert.match((await readReviews(csv)).notes.join(), /ends in zeros/)
})

test('so are ids that only number the rows, and a text column that may have been missed', async () => {
  const { notes } = await readReviews(
    'id,rating,date,blurb\n1,5,2024-01-31,a\n2,5,2024-01-31,b\n3,5,2024-01-31,c',
  )
  assert.match(notes.join(), /no text column. If it is one of "blurb", give --map text=.*ids are 1, 2, 3/)
})

test('--shop is for rows that name none, unless the file has a single shop', async () => {
  const shopsOf = async (cells, options) => {
    const csv = `store,rating,date\n${cells.map((cell) => `${cell},5,2024-01-31`).join('\n')}`
    return (await readReviews(csv, options)).reviews.map((review) => review.externalShopId)
  }
  assert.deepEqual(await shopsOf(['North', 'South'], {}), ['North', 'South'])
  assert.deepEqual(await shopsOf(['North', 'South', ''], { shop }), ['North', 'South', shop])
  assert.deepEqual(await shopsOf(['North', ''], { shop }), [shop, shop])
  assert.deepEqual(await shopsOf(['North', 'North'], { shop }), [shop, shop])
  assert.deepEqual(await shopsOf(['North', 'South'], { shop, map: ['shop='] }), [shop, shop])
})

test('a missing column is named with the flag that supplies it', async () => {
  await assert.rejects(readReviews('a,b\n1,2'), /--map rating=COLUMN.*columns are: "a", "b"/)
  await assert.rejects(readReviews('rating\n1'), /--map date=COLUMN/)
  await assert.rejects(readReviews(withRatings(1), {}), /--shop EXTERNAL_ID/)
  await assert.rejects(readReviews(withRatings(1), { shop, map: ['text=body'] }), /no column is named "body"/)
  await assert.rejects(readReviews(withRatings(1), { shop, map: ['colour=id'] }), /one of: id, shop/)
  await assert.rejects(
    readReviews('rating,date,date\n1,2024-01-31,2024-02-01'),
    /Two columns are named "date"/,
  )
})

test('--map names columns, and what the file lacks is left out', async () => {
  const options = { shop, map: ['id=a', 'content=B b,rating=c'], date: '2024-01-31', fetchedAt: '2024-02-01' }
  const { reviews } = await readReviews('a,B b,c,text\n1,,3,not this', options)
  assert.deepEqual(JSON.parse(JSON.stringify(reviews)), [
    {
      externalReviewId: '1',
      externalShopId: shop,
      createdAt: '2024-01-31T00:00:00Z',
      rating: 3,
      createdAtApproximate: true,
      fetchedAt: '2024-02-01T00:00:00Z',
    },
  ])
})

test('files that cannot be read say what they are', async () => {
  await assert.rejects(readReviews(''), /is empty/)
  await assert.rejects(readReviews(Buffer.from('d0cf11e0a1b11ae1', 'hex')), /old \.xls/)
  await assert.rejects(readReviews('<html><table>'), /HTML/)
})

test('a file with nothing useful in it is refused', async () => {
  for (const content of ['[]', '{"reviews": []}', 'rating,date\n'])
    await assert.rejects(readReviews(content), /has no reviews/)
  await assert.rejects(readReviews('id,rating,text,date\na,,,2024-01-31'), /No row has a rating or a text/)
  await assert.rejects(readReviews('{"found": [{"a": 1, "b": 2}]}'), /columns are: "a", "b"/)
  const { problems } = await readReviews('id,rating,text,date\na,5,,2024-01-31\nb,,,2024-01-31')
  assert.deepEqual(problems, ['3: has no rating, text, author or reply'])
})

test('dates with dots are day first, aloud, unless the file shows otherwise', async () => {
  const { reviews, notes } = await readReviews(withDates('03.04.2024'))
  assert.equal(reviews[0].createdAt, '2024-04-03T00:00:00Z')
  assert.match(notes.join(), /read day first. --date-order mdy/)
  assert.equal(
    (await readReviews(withDates('03.04.2024', '03.25.2024'))).reviews[0].createdAt,
    '2024-03-04T00:00:00Z',
  )
  await assert.rejects(readReviews(withDates('03.04.2024', '03/04/2024')), /ambiguous/)
})

test('dates are read as pages show them, and with a time from a column of its own', async () => {
  const cells = [
    '"Reviewed in the United States on January 5, 2024",14:30',
    'Written 5 January 2024,2:30 PM',
    '45296,0.604166666666667',
    '2024-01-05 14:30,09:00',
  ]
  const { reviews } = await readReviews(
    `id,rating,date,time\n${cells.map((cell, n) => `${n},5,${cell}`).join('\n')}`,
  )
  assert.deepEqual(
    reviews.map((review) => review.createdAt),
    Array(4).fill('2024-01-05T14:30:00Z'),
  )
})

test("a scale in the column's name is used", async () => {
  for (const name of ['Score (1-10)', 'Rating out of 10', '평점(10점)']) {
    const { reviews, notes } = await readReviews(`${name},date\n4,2024-01-31`)
    assert.equal(reviews[0].rating, 2)
    assert.match(notes.join(), /out of 10/)
  }
})

test("a database's or R's word for no value is not a reply", async () => {
  const rows = ['NULL', 'NA', '\\N', 'None taken!'].map((reply, n) => `${n},5,2024-01-31,${reply}`)
  const { reviews } = await readReviews(`id,rating,date,reply\n${rows.join('\n')}`)
  assert.deepEqual(
    reviews.map((review) => review.ownerReply),
    [null, null, null, 'None taken!'],
  )
})

test('reviews are not merged in silence', async () => {
  const bare = await readReviews('date,rating\n2024-01-31,5\n2024-01-31,5')
  assert.notEqual(bare.reviews[0].externalReviewId, bare.reviews[1].externalReviewId)
  await assert.rejects(
    readReviews('id,author,rating,date\nP1,Ann,5,2024-01-31\nP1,Bob,1,2024-01-31'),
    /share an id in "id", such as "P1" on line 3.*--map id=/,
  )
  const rounded = await readReviews('id,rating,date\n1.23457E17,5,2024-01-31\n1e17,5,2024-01-31')
  assert.match(rounded.problems.join(), /^2: .*rounded by a spreadsheet[^,]*$/)
})

test('rows that are alike are one review, unless anyone could have written them', async () => {
  const countOf = async (...rows) => {
    const { reviews } = await readReviews(`author,text,date\n${rows.join('\n')}`)
    return new Set(reviews.map((review) => review.externalReviewId)).size
  }
  const twice = (row) => countOf(row, row)
  assert.equal(await twice('Ann,Good,2024-01-31'), 1)
  assert.equal(await twice(',Good,2024-01-31 09:10:11'), 1)
  assert.equal(await twice(`,${'Very good. '.repeat(5)},2024-01-31`), 1)
  assert.equal(await twice('Ann,Good,a week ago'), 1)
  assert.equal(await twice(',Good,2024-01-31'), 2)
  assert.equal(await twice('Amazon Customer,Good,2024-01-31'), 2)
  assert.equal(await countOf('Ann,Good,a week ago', 'Ann,Good,a year ago'), 2)
})

test('ids that count rows are not used, in any order, unless they are named', async () => {
  const idsOf = async (name, ids, map = []) => {
    const csv = `${name},text,date\n${ids.map((id) => `${id},Text ${id},2024-01-31`).join('\n')}`
    const { reviews } = await readReviews(csv, { shop, map })
    return reviews.map((review) => review.externalReviewId.replace(/^v1-.*/, 'made')).join(' ')
  }
  assert.equal(await idsOf('id', [5, 1, 3]), 'made made made')
  assert.equal(await idsOf('review_id', [0, 1]), 'made made')
  assert.equal(await idsOf('review_id', [1, 2]), '1 2')
  assert.equal(await idsOf('id', [900, 901, 902]), '900 901 902')
  assert.equal(await idsOf('id', [1, 2], ['id=id']), '1 2')
})

test('a rough date stands in only where the exact one is empty', async () => {
  const csv = 'text,date,timestamp\nA,2 days ago,1706691600\nB,3 days ago,'
  const { reviews } = await readReviews(csv, { shop, fetchedAt: '2024-02-04' })
  assert.deepEqual(
    reviews.map((review) => [review.createdAt, review.createdAtApproximate]),
    [
      ['2024-01-31T09:00:00Z', undefined],
      ['2024-02-01T00:00:00Z', true],
    ],
  )
})

test('a repeated --map joins texts, and a number is a position', async () => {
  const csv = 'a,b,c,d\nQuiet,Small,4,2024-01-31\n,Dark,2,2024-01-31'
  const { reviews } = await readReviews(csv, { shop, map: ['text=a', 'text=b', 'rating=3', 'date=d'] })
  assert.deepEqual(
    reviews.map(({ content, rating }) => [content, rating]),
    [
      ['Quiet\n\nSmall', 4],
      ['Dark', 2],
    ],
  )
})

test('a row of totals is not a second shop', async () => {
  const { reviews } = await readReviews('shopId,rating,date\np1,5,2024-01-31\nTotal,5,')
  assert.equal(reviews[0].externalShopId, shop)
})

test('many rows with no shop stop the import', async () => {
  await assert.rejects(
    readReviews('store,rating,date\nNorth,5,2024-01-31\n,4,2024-01-31\n,3,2024-01-31', {}),
    /2 of 3 rows name no shop in "store".*--shop/,
  )
})

test('a shop that --shop replaces is named', async () => {
  const { notes } = await readReviews('shopId,rating,date\np1,5,2024-01-31')
  assert.match(notes.join(), /--shop replaces the file's own shop, "p1"/)
})
