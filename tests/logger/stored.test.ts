import assert from 'node:assert/strict'
import { randomUUID } from 'node:crypto'
import { test } from 'node:test'
import { listRejected } from '../../src/logger/spool/inspect.ts'
import { FIELDS } from '../../supabase/functions/_shared/contract/entry-fields.ts'
import { LIMITS } from '../../supabase/functions/_shared/redaction/index.ts'
import { testStack } from '../support/stack.ts'
import { createTenant } from '../support/tenant.ts'
import { scratchDir, testLogger } from './loggers.ts'

const { url, secretKey, publishableKey } = await testStack()

async function setUp(t, options) {
  const tenant = await createTenant()
  const logging = testLogger(t, { url, key: secretKey, ...options })
  const stored = async () => {
    assert.equal(await logging.logger.flush(), true)
    return (await tenant.ops.logs.list({ accountId: tenant.accountId, limit: 1000 })).items.reverse()
  }
  return { ...tenant, ...logging, stored }
}

test('every field of the contract reaches the database, gzipped too', async (t) => {
  const { logger, entry, stored, organizationId, accountId } = await setUp(t, { gzip: true })
  const full = entry({
    id: randomUUID(),
    createdAt: new Date().toISOString(),
    resourceId: 'shop "1"',
    errorCode: '429',
    errorType: 'RATE_LIMIT',
    errorMessage: '리뷰 😀\nsecond line',
    executionTimeMs: 0,
    retryCount: 2,
    authTypeDetected: '2FA',
    sessionRefreshed: false,
    proxyUsed: 'p.test:80',
    userAgent: 'Mozilla/5.0',
    screenshotPath: `${organizationId}/${accountId}/a.png`,
    requestPayload: { page: [1] },
    responseSummary: 'ok',
    tags: { job: 'nightly' },
    itemCount: 3,
    emptyFields: ['text'],
    willRetry: true,
  })
  assert.deepEqual(
    Object.keys(full).sort(),
    FIELDS.filter((field) => !field.findsAccount)
      .map(({ name }) => name)
      .sort(),
  )
  logger.log(full)
  logger.log(full)
  const [{ createdAt, ...row }, ...others] = await stored()
  assert.partialDeepStrictEqual({ ...row, createdAt: new Date(createdAt).toISOString() }, full)
  assert.deepEqual([others.length, logger.stats().duplicates], [0, 1])
})

test('entries of one millisecond keep their order, each with the value at the time of the call', async (t) => {
  const { logger, entry, stored } = await setUp(t)
  const reused = entry({ requestPayload: { page: { n: 0 } } })
  for (; reused.requestPayload.page.n < 500; reused.requestPayload.page.n++) logger.log(reused)
  assert.deepEqual(
    (await stored()).map((row) => row.requestPayload.page.n),
    [...Array(500).keys()],
  )
})

test('awkward values are stored, and secrets are not', async (t) => {
  const { logger, entry, stored } = await setUp(t)
  const error = new Error('outer')
  error.cause = error
  const awkward = entry({
    createdAt: new Date(),
    executionTimeMs: 12.7,
    errorCode: 429,
    errorMessage: `a\0b ${'😀'.repeat(500_000)}`,
    proxyUsed: new URL('socks5://u:hush@p.test:1080'),
    requestPayload: { big: 7n, error, 'k\0': '\ud83d', list: [{ Password: 'hush' }] },
  })
  logger.log(Object.defineProperty(awkward, 'userAgent', { get: () => assert.fail('unreadable') }))

  const [row] = await stored()
  assert.partialDeepStrictEqual(row, {
    executionTimeMs: 13,
    errorCode: '429',
    proxyUsed: 'socks5://p.test:1080',
    userAgent: null,
    requestPayload: { big: '7', error: { message: 'outer', cause: '[circular]' }, 'k\ufffd': '\ufffd' },
  })
  assert.match(row.errorMessage, /^a\ufffdb (😀)+ \[truncated\]$/)
  assert.ok(row.errorMessage.length <= LIMITS.errorMessage)
  assert.doesNotMatch(JSON.stringify(row), /hush/)
})

test('a bad entry is rejected alone, with its field named, and kept in the spool', async (t) => {
  const spoolDir = scratchDir(t)
  const { logger, entry, stored, drops } = await setUp(t, { spoolDir })
  const bad = [
    { retryCount: 2 ** 40 },
    { createdAt: '2026-02-30T00:00:00Z' },
    { status: 'OK' },
    { accountId: 7 },
  ]
  for (const fields of [{}, ...bad, {}]) logger.log(entry(fields))
  for (const notAnEntry of [null, undefined, 'text']) logger.log(notAnEntry)

  assert.equal((await stored()).length, 2)
  const fieldsNamed = listRejected(spoolDir).items.map(({ message }) => /^\w+/.exec(message)[0])
  assert.deepEqual(fieldsNamed, bad.flatMap(Object.keys))
  assert.deepEqual(
    drops.map((drop) => drop.reason),
    [...Array(3).fill('invalid'), ...Array(4).fill('rejected')],
  )
})

test('the publishable key, or a URL with a wrong path, is named as the cause', async (t) => {
  for (const [options, code] of [
    [{ key: publishableKey }, 'bad_key'],
    [{ url: `${url}/wrong` }, 'bad_url'],
  ]) {
    const { logger, entry, errors } = await setUp(t, options)
    logger.log(entry())
    assert.equal(await logger.flush(), false)
    assert.equal(errors[0].code, code)
  }
})
