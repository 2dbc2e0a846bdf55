import assert from 'node:assert/strict'
import { existsSync, readFileSync } from 'node:fs'
import { test } from 'node:test'
import { parse } from 'csv-parse/sync'
import { reviewops } from '../support/cli.ts'
import { scratchFile } from '../support/review-file.ts'
import { createReviewTenant } from '../support/reviews.ts'
import { ago, ingest } from '../support/tenant.ts'

const AWKWARD = [
  '=1+1',
  '+1',
  '-2+3',
  '@SUM(A1)',
  '\tTab',
  '\rReturn',
  "'=kept",
  ' spaced ',
  'a,"b";c\r\n한국어 😀',
]

const fileOf = async (parts) => (await Array.fromAsync(parts)).map((part) => part.text).join('')
const csvRows = (text) => parse(text, { bom: true, columns: true })
const jsonRows = (text) =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line))

test("1,001 reviews come out whole in both formats, and no one else's", async () => {
  const [{ ops, worker, review }, other] = await Promise.all([createReviewTenant(), createReviewTenant()])
  await worker.reviews.ingest([...Array.from({ length: 1001 }, () => review()), other.review()])

  const csv = await fileOf(ops.exports.reviews())
  assert.ok(csv.startsWith('\uFEFFcreatedAt,'))
  for (const rows of [csvRows(csv), jsonRows(await fileOf(ops.exports.reviews({ format: 'ndjson' })))]) {
    assert.deepEqual([rows.length, new Set(rows.map((row) => row.id)).size], [1001, 1001])
  }
  assert.match(await fileOf(ops.exports.reviews({ rating: 1 })), /^\uFEFFcreatedAt,.*\r\n$/)
})

test('1,001 logs come out whole, with payloads as JSON and formulas as text', async () => {
  const { ops, entry, accountId } = await createReviewTenant()
  const failure = entry({ status: 'FAILED', errorMessage: '=cmd|calc', requestPayload: { page_size: -1 } })
  const createdAt = ago(60_000)
  await ingest([...Array.from({ length: 1000 }, () => entry({ createdAt })), failure])

  const rows = csvRows(await fileOf(ops.exports.logs()))
  assert.equal(new Set(rows.map((row) => row.id)).size, 1001)
  assert.partialDeepStrictEqual(rows[0], { errorMessage: "'=cmd|calc", requestPayload: '{"page_size":-1}' })

  const { stdout } = await reviewops([
    'export',
    'logs',
    '--account',
    accountId,
    '--status',
    'failed',
    '--format',
    'ndjson',
  ])
  assert.deepEqual(
    jsonRows(stdout).map((row) => row.errorMessage),
    ['=cmd|calc'],
  )
})

for (const extension of ['.csv', '.ndjson']) {
  test(`our own ${extension} export is imported again with nothing changed`, async () => {
    const { collect, accountId } = await createReviewTenant()
    const whole = {
      title: 'Title',
      authorName: '@ann',
      source: 'PICKUP',
      bookingDetail: true,
      externalBusinessId: 'b-1',
      rating: 4.25,
    }
    const replied = {
      ownerReply: '- Thanks',
      ownerRepliedAt: '2026-01-11T00:00:00.123456Z',
      externalReviewId: '-id',
      externalShopId: '007',
    }
    await collect(...AWKWARD.map((content) => ({ content })), whole, replied, { rating: null, content: null })
    const path = scratchFile(undefined, extension)

    assert.equal(
      (await reviewops(['export', 'reviews', '--account', accountId, '-o', path])).stdout,
      `Wrote 12 rows to ${path}.\n`,
    )
    if (extension === '.csv') {
      const cells = csvRows(readFileSync(path)).flatMap(Object.values)
      assert.deepEqual(
        cells.filter((cell) => /^[=+\-@\t\r]/.test(cell)),
        [],
      )
    }
    const { stdout } = await reviewops(['reviews', 'import', path, '--account', accountId, '--json'])
    assert.partialDeepStrictEqual(JSON.parse(stdout), { inserted: 0, updated: 0, unchanged: 12 })
  })
}

test('an export that fails leaves no file', async () => {
  const path = scratchFile()
  const { code, stderr } = await reviewops(['export', 'reviews', '--shop-id', 'north', '-o', path])
  assert.deepEqual([code, existsSync(path)], [1, false])
  assert.match(stderr, /shopId: must be a UUID/)
})
