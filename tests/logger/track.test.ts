import assert from 'node:assert/strict'
import { after, test } from 'node:test'
import { setTimeout as sleep } from 'node:timers/promises'
import { ProxyAgent, request } from 'undici'
import { classifyError } from '../../src/logger/index.ts'
import { startFailingSite } from './failing-site.ts'
import { startFakeIngest } from './fake-ingest.ts'
import { ENTRY, testLogger } from './loggers.ts'

const site = await startFailingSite()
after(site.stop)

async function tracked(t, work, fields) {
  const ingest = await startFakeIngest(t)
  const { logger } = testLogger(t, { url: ingest.url })
  const operation = { accountId: ENTRY.accountId, operationType: 'CHECK_LOGIN', ...fields }
  const [outcome] = await Promise.allSettled([logger.track(operation, work)])
  await logger.flush()
  return { ...outcome, entry: ingest.requests[0].entries[0] }
}

test('a success is timed, returns its result and keeps what the work added', async (t) => {
  const { value, entry } = await tracked(t, async (draft) => {
    draft.authTypeDetected = '2FA'
    return sleep(30, 'result')
  })
  assert.equal(value, 'result')
  assert.partialDeepStrictEqual(entry, { status: 'SUCCESS', authTypeDetected: '2FA' })
  assert.ok(Number.isInteger(entry.executionTimeMs) && entry.executionTimeMs >= 25)
})

test('a failure is classified, explained by its causes, and rethrown', async (t) => {
  const { reason, entry } = await tracked(t, () => fetch(`http://127.0.0.1:${site.closedPort}`))
  assert.equal(reason.message, 'fetch failed')
  assert.partialDeepStrictEqual(entry, { status: 'FAILED', errorType: 'NETWORK', errorCode: 'ECONNREFUSED' })
  assert.match(entry.errorMessage, /^fetch failed: connect ECONNREFUSED/)
})

test('a refused connection to the proxy in use is blamed on the proxy', async (t) => {
  const proxyUsed = `http://user:hush@127.0.0.1:${site.closedPort}`
  const { entry } = await tracked(t, () => request(site.url, { dispatcher: new ProxyAgent(proxyUsed) }), {
    proxyUsed,
  })
  assert.equal(entry.errorType, 'PROXY')
})

test('a Response of 429 is returned, and logged as a failure', async (t) => {
  const { value, entry } = await tracked(t, () => fetch(`${site.url}/429`))
  assert.equal(value.status, 429)
  assert.partialDeepStrictEqual(entry, { status: 'FAILED', errorType: 'RATE_LIMIT', errorCode: '429' })
})

test('an error type that work sets is a failure, unless it sets the status too', async (t) => {
  const outcome = async (fields, given) => {
    const { entry } = await tracked(t, (draft) => void Object.assign(draft, fields), given)
    return [entry.status, entry.errorType]
  }
  assert.deepEqual(await outcome({ errorType: 'SHOP_CLOSED' }), ['FAILED', 'SHOP_CLOSED'])
  assert.deepEqual(await outcome({ errorType: 'CAPTCHA', status: 'SUCCESS' }), ['SUCCESS', 'CAPTCHA'])
  assert.deepEqual(await outcome({}, { errorType: 'IF_IT_FAILS' }), ['SUCCESS', 'IF_IT_FAILS'])
})

test('a returned array gives the count, and the fields that are empty in every item', async (t) => {
  const counted = async (items, fields) => {
    const { entry } = await tracked(t, () => items, fields)
    return [entry.status, entry.itemCount, entry.emptyFields]
  }
  const review = {
    text: ' ',
    author: null,
    stars: Number.NaN,
    photos: [],
    reply: {},
    likes: 0,
    edited: false,
  }
  const reviews = [{ ...review, date: new Date(), title: '' }, ...Array(500).fill(review), { title: 'Good' }]
  assert.deepEqual(await counted(reviews), ['SUCCESS', 502, ['text', 'author', 'stars', 'photos', 'reply']])
  assert.deepEqual(await counted([]), ['SUCCESS', 0, undefined])
  assert.deepEqual(await counted(['a', null]), ['SUCCESS', 2, undefined])
  assert.deepEqual(await counted([{ a: 1 }], { itemCount: 9 }), ['SUCCESS', 9, []])
  assert.deepEqual(await counted({ length: 3, status: 404 }), ['SUCCESS', undefined, undefined])
})

test('anything may be thrown, and the same thing comes back', async (t) => {
  const cyclic = new Error('a')
  cyclic.cause = new Error('b', { cause: cyclic })
  const revoked = Proxy.revocable({}, {})
  revoked.revoke()
  for (const thrown of [
    null,
    undefined,
    'text',
    7n,
    Symbol('s'),
    Object.create(null),
    cyclic,
    revoked.proxy,
  ]) {
    const { status, reason, entry } = await tracked(t, () => {
      throw thrown
    })
    assert.ok(status === 'rejected' && reason === thrown)
    assert.partialDeepStrictEqual(entry, { status: 'FAILED', errorType: 'UNKNOWN' })
  }
})

test("a scraper's own messages are classified by what they say, not by a number in them", () => {
  for (const [message, type] of [
    ['CAPTCHA shown on the login page', 'CAPTCHA'],
    ['Session expired', 'AUTH_REQUIRED'],
    ['429 Too Many Requests', 'RATE_LIMIT'],
    ['getaddrinfo ENOTFOUND reviews.test', 'NETWORK'],
    ['getaddrinfo ENOTFOUND captcha.reviews.test', 'NETWORK'],
    ['could not parse review 429 of shop 401', 'UNKNOWN'],
    ['bad shop: 401 reviews are missing', 'UNKNOWN'],
    ["Cannot read properties of undefined (reading 'timeout')", 'UNKNOWN'],
  ]) {
    assert.equal(classifyError(new Error(message)), type, message)
  }
})
