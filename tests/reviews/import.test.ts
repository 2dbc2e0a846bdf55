import assert from 'node:assert/strict'
import { utimesSync } from 'node:fs'
import { test } from 'node:test'
import iconv from 'iconv-lite'
import { reviewops } from '../support/cli.ts'
import { scratchFile } from '../support/review-file.ts'
import { createReviewTenant } from '../support/reviews.ts'
import { workbook } from '../support/workbook.ts'

const importing = (path, accountId, ...flags) =>
  reviewops(['reviews', 'import', path, '--account', accountId, '--shop', 'shop-1', ...flags])

async function countsOf(run) {
  const { code, stdout, stderr } = await run
  assert.equal(code, 0, stderr)
  const { inserted, updated, unchanged, rejected } = JSON.parse(stdout)
  return [inserted, updated, unchanged, rejected.length]
}

test('a Korean spreadsheet goes in, and its rejected rows are listed by line', async () => {
  const { ops, accountId } = await createReviewTenant()
  const rows = [
    '1월 리뷰',
    '리뷰번호,별점,내용,작성일,답글',
    '123456789012345678901,5,"맛있어요\n또 올게요",2026. 1. 5. 오후 3:20,감사합니다',
    '2,좋음,별로예요,2026. 1. 6.,',
    '3,4,,2099. 1. 7.,',
  ]
  const { code, stdout, stderr } = await importing(
    scratchFile(iconv.encode(rows.join('\r\n'), 'cp949')),
    accountId,
    '--timezone',
    'Asia/Seoul',
  )

  assert.equal(code, 0, stderr)
  assert.match(stderr, /3 rows of CSV, cp949.*Importing: 3 of 3 rows/s)
  assert.deepEqual(stdout.trim().split('\n'), [
    'Rejected line 5: 별점: "좋음" is not a rating',
    'Rejected line 6: createdAt: more than a day ahead.',
    '1 inserted, 0 updated, 0 unchanged, 2 rejected.',
  ])
  assert.partialDeepStrictEqual((await ops.reviews.list()).items, [
    {
      externalReviewId: '123456789012345678901',
      content: '맛있어요\n또 올게요',
      createdAt: '2026-01-05T06:20:00+00:00',
      ownerReply: '감사합니다',
      replyState: 'POSTED',
    },
  ])
})

test('a file of several batches goes in whole, once, and an older file does not undo a newer', async () => {
  const { accountId } = await createReviewTenant()
  const sheet = (rating) => {
    const rows = Array.from({ length: 1001 }, (_, n) => [n, n === 700 ? rating : 5, 45322])
    return scratchFile(workbook({ Data: [['id', 'stars', 'date'], ...rows] }))
  }
  const [older, newer] = [sheet(1), sheet(2)]
  utimesSync(older, new Date('2026-01-01'), new Date('2026-01-01'))

  assert.deepEqual(await countsOf(importing(older, accountId, '--json')), [1001, 0, 0, 0])
  assert.deepEqual(await countsOf(importing(newer, accountId, '--json')), [0, 1, 1000, 0])
  assert.deepEqual(await countsOf(importing(older, accountId, '--json')), [0, 0, 1001, 0])
})

test('numbers that the next file gives to other reviews are not ids, and an edit keeps its id', async () => {
  const { ops, accountId } = await createReviewTenant()
  const file = (first, ...rows) =>
    scratchFile(['review_id,author,text,date', ...rows.map((row, n) => `${first + n},${row}`)].join('\n'))
  const [ada, ben, cy] = ['Ada,Fast,2026-01-05', 'Ben,Died,2026-01-03', ',Fine,2026-01-01']
  const edited = 'Ben,Replaced,2026-01-03'
  const load = (path) => countsOf(importing(path, accountId, '--json'))

  assert.deepEqual(await load(file(101, ada, ben, cy)), [3, 0, 0, 0])
  assert.deepEqual(await load(file(101, ada, edited, cy)), [0, 1, 2, 0])
  assert.deepEqual(await load(file(101, 'Dee,Slow,2026-01-07', ada, edited, cy)), [1, 0, 3, 0])
  assert.deepEqual(
    (await ops.reviews.list()).items.map(({ content }) => content),
    ['Slow', 'Fast', 'Replaced', 'Fine'],
  )
})

test('a dry run, an ambiguous file and a wrong account store nothing', async () => {
  const { ops, accountId } = await createReviewTenant()
  const path = scratchFile('id,text,date\n1,Good\x1b[2J,01/02/2026\n')
  const [ambiguous, dry, wrong, missing] = await Promise.all([
    importing(path, accountId),
    importing(path, accountId, '--date-order', 'dmy', '--dry-run'),
    importing(path, crypto.randomUUID(), '--date-order', 'dmy'),
    importing(scratchFile(), accountId),
  ])

  assert.deepEqual([ambiguous.code, dry.code, wrong.code, missing.code], [1, 0, 1, 1])
  assert.match(ambiguous.stderr, /--date-order dmy/)
  assert.match(dry.stdout, /2026-02-01 00:00:00.*nothing was sent: 1 valid, 0 rejected/s)
  assert.ok(!dry.stdout.includes('\x1b'))
  assert.match(wrong.stderr, /There is no account/)
  assert.match(missing.stderr, /There is no file/)
  assert.deepEqual((await ops.reviews.list()).items, [])
})

test('reviews are found and answered from the command line', async () => {
  const { collect, organizationId } = await createReviewTenant()
  const [{ id, shopId }] = await collect({ rating: 2, content: 'Cold soup', shopName: 'Main Street' }, {})

  assert.match((await reviewops(['reviews', 'reply', id, 'Sorry!'])).stdout, /PENDING/)
  const [list, shops, trend] = await Promise.all([
    reviewops(['reviews', 'list', '--organization', organizationId, '--search', 'soup']),
    reviewops(['reviews', 'shops', '--organization', organizationId]),
    reviewops(['reviews', 'shops', shopId, '--period', 'year']),
  ])
  assert.match(list.stdout, /Main Street +2 +PENDING +Cold soup\n$/)
  assert.match(shops.stdout, /2 +3\.50 +0\.0% .* Main Street/)
  assert.match(trend.stdout, /2026-01-01 +2 +3\.50/)
  assert.match((await reviewops(['reviews', 'withdraw', id])).stdout, /NONE/)
})
