import assert from 'node:assert/strict'
import { test } from 'node:test'
import { readReviews } from '../../../../../tests/support/review-file.ts'
import { createJsonParser } from './json-parser.ts'

const review = (id, fields = {}) => ({ id, rating: 5, date: '2024-01-31', ...fields })
const ids = ({ reviews }) => reviews.map((each) => each.externalReviewId).join(' ')

test('reviews are found in a list, under any wrapper, or one document after another', async () => {
  const [a, b] = [review('a', { photos: [{ url: 'x' }], items: [{ name: 'Soup' }] }), review('b')]
  const documents = [
    [a, b],
    { reviews: [a, b] },
    { data: { page: { found: [a, b] } } },
    [[a], [b]],
    [{ reviews: [a] }, { reviews: [b] }],
  ]
  for (const indent of [0, 2]) {
    const texts = documents.map((document) => JSON.stringify(document, null, indent))
    texts.push([a, b].map((each) => JSON.stringify(each, null, indent)).join('\n'))
    for (const text of texts) assert.equal(ids(await readReviews(text)), 'a b', text)
  }
})

test('a list with one review on each line is JSON, not NDJSON', async () => {
  const [a, b] = [JSON.stringify(review('a')), JSON.stringify(review('b'))]
  for (const text of [
    `[\n${a},\n${b}\n]`,
    `[${a},\n${b}]`,
    `{"reviews": [\n${a},\n${b}\n]}`,
    `{"reviews":[${a},\n${b}\n]}`,
  ]) {
    const file = await readReviews(text)
    assert.deepEqual([ids(file), file.problems], ['a b', []], text)
  }
})

test('the shop may be named after its list', async () => {
  const file = await readReviews(JSON.stringify({ reviews: [review('a')], shopId: 7 }), {})
  assert.equal(file.reviews[0].externalShopId, '7')
})

test("a shop's list is read though its first review has no date", async () => {
  for (const key of ['reviews', 'found']) {
    const document = {
      North: { shopId: 1, [key]: [review('a')] },
      South: { [key]: [review('b', { date: undefined }), review('c')], shopId: 2 },
    }
    const { reviews, problems } = await readReviews(JSON.stringify(document), {})
    assert.deepEqual(
      [reviews.map((each) => each.externalShopId + each.externalReviewId), problems],
      [['1a', '2c'], ['1: date: is empty']],
    )
  }
})

test('a long numeric id keeps every digit', async () => {
  assert.equal(
    ids(await readReviews('[{"id": 123456789012345678901, "rating": 5, "date": 1706691600}]')),
    '123456789012345678901',
  )
})

test('a key that only the last review has is read', async () => {
  const { reviews } = await readReviews(
    JSON.stringify([review('a'), review('b', { reply: { text: 'Thanks' } })]),
  )
  assert.deepEqual(
    reviews.map((each) => each.ownerReply),
    [null, 'Thanks'],
  )
})

test('a bad review is placed on the line where it starts', async () => {
  const file = await readReviews(JSON.stringify([review('a'), review('b', { rating: 'good' }), 7], null, 2))
  assert.deepEqual(file.problems, ['7: rating: "good" is not a rating', '12: is not a JSON object'])
})

test('a torn NDJSON line is rejected alone, even the first', async () => {
  const file = await readReviews(
    `{"id": "x", "rat\n${JSON.stringify(review('a'))}\r\n\r\n{oops}\n${JSON.stringify(review('b'))}`,
  )
  assert.deepEqual([ids(file), file.lines], ['a b', [2, 5]])
  assert.deepEqual(file.problems, [
    '1: is not valid JSON: it is cut short',
    '4: is not valid JSON: unexpected "o"',
  ])
})

test('a broken document is refused with its line', async () => {
  await assert.rejects(readReviews('[\n{"id": 1},\n]'), /Line 3 is not valid JSON: unexpected "]"/)
  await assert.rejects(readReviews('[\n{"id": 1},\n{"id"'), /Line 3 is not valid JSON: it is cut short/)
})

test("Python's NaN is no value, and the word in a text stays, wherever the stream is cut", () => {
  const text = String.raw`{"a": NaN, "b": "NaN \" NaN \\", "c": NaN}`
  for (let at = 0; at < text.length; at++) {
    const documents = []
    const parser = createJsonParser({
      streams: () => false,
      document: (value) => documents.push({ ...value }),
    })
    parser.write(text.slice(0, at), 1)
    parser.write(text.slice(at), 1)
    parser.end()
    assert.deepEqual(documents, [{ a: null, b: 'NaN " NaN \\', c: null }])
  }
})
