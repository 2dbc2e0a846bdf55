import assert from 'node:assert/strict'
import { randomUUID } from 'node:crypto'
import { test } from 'node:test'
import { ago, createTenant, ingest } from '../support/tenant.ts'

const { ops, entry, organizationId, accountId } = await createTenant()

async function stored(fields) {
  const resourceId = randomUUID()
  assert.partialDeepStrictEqual(await ingest([entry({ resourceId, ...fields })]), { accepted: 1 })
  const { items } = await ops.logs.list()
  return items.find((log) => log.resourceId === resourceId)
}

test('gives back every field as it was sent, to the microsecond', async () => {
  const fields = {
    id: '00000000-0000-0000-0000-00000000002a',
    createdAt: ago(1000).replace('Z', '457+00:00'),
    status: 'FAILED',
    errorCode: 'E42',
    errorType: 'MY_OWN',
    errorMessage: `리뷰 "없음" 😀 \\u0000 '); drop table x; --`,
    executionTimeMs: 0,
    retryCount: 3,
    authTypeDetected: '2FA',
    sessionRefreshed: true,
    proxyUsed: 'proxy.example.net:8080',
    userAgent: 'Mozilla/5.0',
    screenshotPath: `${organizationId}/page.png`,
    requestPayload: { snake_case: [1, { author: 'A', authType: 'x', tokenCount: 2 }] },
    responseSummary: 'plain text',
    tags: { job_name: 'nightly', 나라: '한국' },
    itemCount: 0,
    emptyFields: ['text', 'a,"b"', '별점'],
    willRetry: true,
  }
  const log = await stored(fields)
  const derived = { accountId, organizationId, platform: 'platform-a', operationType: 'GET_REVIEWS' }
  assert.deepEqual(log, { ...fields, ...derived, resourceId: log.resourceId })
})

test('takes the organization from the account, whatever the entry says', async () => {
  assert.equal((await stored({ organizationId: randomUUID() })).organizationId, organizationId)
})

test('rounds a duration, takes a numeric code, and reads null as absent', async () => {
  const log = await stored({ executionTimeMs: 12.7, errorCode: 429, proxyUsed: null, retryCount: null })
  assert.partialDeepStrictEqual(log, {
    executionTimeMs: 13,
    errorCode: '429',
    proxyUsed: null,
    retryCount: 0,
  })
})

test("tags become redacted text, a list is cut, and Playwright's proxy gives its server", async () => {
  const log = await stored({
    tags: { build: 7, canary: true, none: null, apiKey: 'hunter2', proxy: 'u:hunter2@p.test:80', nul: '\0' },
    emptyFields: Array.from({ length: 500 }, (_, n) => `${n}`.padEnd(500, 'x')),
    proxyUsed: { server: 'http://p.test:3128', username: 'u', password: 'hunter2' },
  })
  assert.deepEqual(log.tags, {
    build: '7',
    canary: 'true',
    apiKey: '[REDACTED]',
    proxy: 'p.test:80',
    nul: '\ufffd',
  })
  assert.deepEqual([log.emptyFields.length, log.emptyFields[0].length], [50, 100])
  assert.equal(log.proxyUsed, 'http://p.test:3128')
  assert.partialDeepStrictEqual(await stored({ tags: {}, emptyFields: [] }), { tags: null, emptyFields: [] })
})

test('stores NULs and half emoji as well-formed text', async () => {
  const log = await stored({
    errorMessage: 'a\0b\ud83d 😀',
    userAgent: '\0',
    requestPayload: { 'k\0': ['\0\udc00'] },
  })
  assert.equal(log.errorMessage, 'a\ufffdb\ufffd 😀')
  assert.deepEqual(log.requestPayload, { 'k\ufffd': ['\ufffd\ufffd'] })
})

test('cuts a huge message and a deep payload, and keeps the entry', async () => {
  const requestPayload = JSON.parse(`${'{"a":'.repeat(1000)}1${'}'.repeat(1000)}`)
  const log = await stored({ errorMessage: '😀'.repeat(250_000), requestPayload })
  assert.ok(log.errorMessage.length <= 4000 && log.errorMessage.isWellFormed())
  assert.match(log.errorMessage, /\[truncated\]$/)
  assert.match(JSON.stringify(log.requestPayload), /\[truncated\]/)
})

test('redacts what a sender without the logger left in', async () => {
  const log = await stored({
    proxyUsed: 'socks5://user:hunter2@host:1080',
    errorMessage: 'GET https://shop.example/reviews?page=2&access_token=hunter2 failed',
    requestPayload: { list: [{ Password: 'hunter2', 'x-api-key': 'hunter2' }] },
    responseSummary: 'Authorization: Bearer hunter2\r\nSet-Cookie: sid=hunter2',
  })
  assert.doesNotMatch(JSON.stringify(log), /hunter2/)
  assert.match(log.proxyUsed, /host:1080$/)
  assert.match(log.errorMessage, /page=2.* failed$/)
})

test('rejects each bad entry alone, with its index and the field', async () => {
  const bad = [
    [entry({ executionTimeMs: 2 ** 31 }), /^executionTimeMs/],
    [entry({ retryCount: -1 }), /^retryCount/],
    [entry({ createdAt: '2026-02-30T00:00:00Z' }), /^createdAt/],
    [entry({ createdAt: '2026-02-01T00:00:00' }), /^createdAt.*zone/],
    [entry({ createdAt: '2026-02-01T00:00:00+23:00' }), /^createdAt/],
    [entry({ createdAt: '0000-01-01T00:00:00Z' }), /^createdAt/],
    [entry({ createdAt: '9999-12-31T23:59:59Z' }), /^createdAt.*ahead/],
    [entry({ createdAt: '1969-12-31T23:59:59.5Z' }), /^createdAt.*older/],
    [entry({ id: randomUUID() }), /^createdAt.*required with an id/],
    [entry({ status: 'OK' }), /^status/],
    [entry({ accountId: randomUUID() }), /^accountId/],
    [entry({ accountId: undefined }), /^accountId/],
    [entry({ operationType: 'DANCE\0' }), /^operationType/],
    [entry({ resourceId: 2 ** 62 }), /^resourceId.*keep its digits/],
    [entry({ tags: { ...[...'123456789'] } }), /^tags.*at most 8, not 9/],
    [entry({ tags: { url: 'x'.repeat(101) } }), /^tags: "url".*100 characters/],
    [entry({ tags: { ['x'.repeat(41)]: 'a' } }), /^tags: a name/],
    [entry({ tags: { job: { id: 1 } } }), /^tags: "job" must be text/],
    [entry({ tags: ['nightly'] }), /^tags.*object/],
    [entry({ itemCount: 1.5 }), /^itemCount/],
    [entry({ emptyFields: 'text' }), /^emptyFields/],
    [entry({ willRetry: 'yes' }), /^willRetry/],
    [null, /JSON object/],
  ]
  const { accepted, rejected } = await ingest([entry(), ...bad.map(([item]) => item), entry()])
  assert.equal(accepted, 2)
  assert.equal(rejected.length, bad.length)
  bad.forEach(([, cause], i) => {
    assert.equal(rejected[i].index, i + 1)
    assert.match(rejected[i].message, cause)
  })
})

test('entries with no time keep their order in the batch', async () => {
  const statuses = ['FAILED', 'FAILED', 'SUCCESS', 'FAILED', 'FAILED', 'FAILED']
  await ingest(statuses.map((status) => entry({ operationType: 'CHECK_LOGIN', status })))
  const { session } = await ops.accounts.get(accountId)
  assert.deepEqual(
    session.recentLogins.map((login) => login.status),
    statuses.toReversed(),
  )
})
