import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createClient } from '@supabase/supabase-js'
import { archiveBucket } from './bucket.ts'

function bucketThatAnswers(status, body) {
  const fetch = async () => Response.json(body, { status })
  return archiveBucket(createClient('http://127.0.0.1:1', 'key', { global: { fetch } }))
}

test('a failing Storage is never taken for a missing file or an empty folder', async () => {
  const bucket = bucketThatAnswers(500, { statusCode: '500', message: 'backend is down' })
  await assert.rejects(bucket.download('a/b'), /Storage could not read a\/b: backend is down/)
  await assert.rejects(bucket.list('a'), /Storage could not list a: backend is down/)
  await assert.rejects(bucket.remove(['a/b']), /Storage could not delete a\/b: backend is down/)
})

test("hosted Storage's 400 with 404 in its body is a missing file", async () => {
  const bucket = bucketThatAnswers(400, { statusCode: '404', message: 'Object not found' })
  assert.equal(await bucket.download('a/b'), undefined)
})
