import assert from 'node:assert/strict'
import { test } from 'node:test'
import { request } from '../support/tenant.ts'

const megabytes = (count) => new Blob([Buffer.alloc(count * 1e6, ' ')])

for (const [route, apikey, size, status] of [
  ['ingest/logs', 'sb_secret_wrong', 4, 401],
  ['ingest/logs', 'rok_wrong', 4, 401],
  ['api/organizations', 'sb_secret_wrong', 4, 401],
  ['maintenance', 'sb_secret_wrong', 4, 401],
  ['metrics', 'sb_secret_wrong', 4, 404],
  ['ingest/logs', undefined, 6, 413],
  ['ingest/reviews', undefined, 20, 413],
  ['api/organizations', undefined, 6, 413],
  ['maintenance', undefined, 6, 413],
]) {
  test(`${route} answers ${size} MB with ${apikey ?? 'the secret key'} by ${status}, of known length or not`, async () => {
    for (const body of [megabytes(size), megabytes(size).stream()]) {
      const init = { method: 'POST', body, duplex: 'half', headers: apikey && { apikey } }
      const response = await request(route, init)
      assert.equal(response.status, status, await response.text())
    }
  })
}
