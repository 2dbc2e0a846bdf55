import assert from 'node:assert/strict'
import { test } from 'node:test'
import { readReviews } from '../../../../../tests/support/review-file.ts'
import { workbook } from '../../../../../tests/support/workbook.ts'

const header = ['id', 'author', 'text', 'rating', 'date']

test('a sheet is read by row number, with gaps, dates and rich text', async () => {
  const rich = {
    shared: '<r><t>寿司</t></r><r><t xml:space="preserve"> &amp;_x000D_\nmore</t></r><rPh><t>スシ</t></rPh>',
  }
  const rows = [
    ['Reviews'],
    [],
    header,
    [1001, null, rich, 4.5, 45322.5],
    [],
    [1002, 'Ann', 'Fine', 'good', 45322],
  ]
  const { reviews, lines, problems } = await readReviews(
    workbook({ Summary: [['rating'], [4.2]], Data: rows }),
  )

  assert.partialDeepStrictEqual(reviews, [
    {
      externalReviewId: '1001',
      authorName: null,
      content: '寿司 &\r\nmore',
      rating: 4.5,
      createdAt: '2024-01-31T12:00:00Z',
    },
  ])
  assert.deepEqual([lines, problems], [[4], ['6: rating: "good" is not a rating']])
})

test('a workbook from an old Mac counts its days from 1904', async () => {
  const { reviews } = await readReviews(
    workbook({ Data: [header, [1, 'Ann', 'Fine', 5, 43860]] }, { from1904: true }),
  )
  assert.equal(reviews[0].createdAt, '2024-01-31T00:00:00Z')
})

test('a long id is kept as text, and refused once it has been a double', async () => {
  const ids = ['123456789012345678', { number: '1.23456789012346E+17' }, { number: '123456789012345680' }]
  const { reviews, problems } = await readReviews(
    workbook({ Data: [header, ...ids.map((id) => [id, 'Ann', 'Fine', 5, 45322])] }),
  )
  assert.deepEqual(
    reviews.map((review) => review.externalReviewId),
    ['123456789012345678'],
  )
  assert.equal(problems.filter((problem) => problem.includes('was rounded')).length, 2)
})

test('of two sheets with reviews, --sheet chooses', async () => {
  const file = workbook({
    North: [header, [1, 'Ann', 'N', 5, 45322]],
    South: [header, [2, 'Bob', 'S', 5, 45322]],
  })
  await assert.rejects(readReviews(file), /"North", "South". Choose one with --sheet/)
  await assert.rejects(readReviews(file, { sheet: 'East' }), /--sheet must be one of/)
  assert.equal((await readReviews(file, { shop: 's', sheet: 'South' })).reviews[0].content, 'S')
})

test('a workbook that is cut short says so', async () => {
  await assert.rejects(readReviews(workbook({ Data: [header] }).subarray(0, 200)), /damaged or cut short/)
})
