import assert from 'node:assert/strict'
import { test } from 'node:test'
import { ReviewOpsError } from '../../../client/invoke.ts'
import { uploadRows } from './upload.ts'

const accountId = crypto.randomUUID()
const stored = (reviews) => ({ inserted: reviews.length, updated: 0, unchanged: 0, rejected: [] })

async function* rows(count, content, onRead = () => {}) {
  for (let n = 0; n < count; n++) {
    onRead(n)
    yield {
      line: n + 2,
      review: { externalShopId: 's', externalReviewId: n, createdAt: '2026-01-01T00:00:00Z', content },
    }
  }
}

test('the file is read no more than one batch ahead of what is stored', async () => {
  let sent = 0
  const ingest = async (reviews) => {
    await new Promise(setImmediate)
    sent += reviews.length
    return stored(reviews)
  }
  const counts = await uploadRows(
    rows(5000, 'Good', (n) => assert.ok(n - sent < 1000)),
    accountId,
    ingest,
    () => {},
  )
  assert.equal(counts.inserted, 5000)
})

test("long reviews make smaller batches, which stay under ingest's 5 MB", async () => {
  const ingest = async (reviews) => {
    assert.ok(Buffer.byteLength(JSON.stringify(reviews)) < 5_000_000)
    return stored(reviews)
  }
  assert.equal((await uploadRows(rows(100, '맛'.repeat(20_000)), accountId, ingest, () => {})).inserted, 100)
})

test('a passing error is tried again, and a lasting one says how far the import got', async () => {
  const answers = [
    new ReviewOpsError(503, 'DATABASE_UNAVAILABLE', 'Down.'),
    null,
    new ReviewOpsError(401, 'UNAUTHORIZED', 'No.'),
  ]
  const ingest = async (reviews) => {
    const error = answers.shift()
    if (error) throw error
    return stored(reviews)
  }
  await assert.rejects(
    uploadRows(rows(600), accountId, ingest, () => {}),
    { code: 'UNAUTHORIZED', message: /before line 502 are done/ },
  )
})
