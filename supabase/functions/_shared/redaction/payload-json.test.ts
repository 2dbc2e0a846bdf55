import assert from 'node:assert/strict'
import { Socket } from 'node:net'
import { test } from 'node:test'
import * as fc from 'fast-check'
import { LIMITS, payloadJson } from './index.ts'

const stored = (value) => JSON.parse(payloadJson(value))
const fail = () => {
  throw new Error('no')
}

test('hides secret keys at any depth, in arrays too', () => {
  const names = `Password access_token x-api-key set-cookie APIKey clientSecret Proxy-Authorization PHPSESSID
    password_confirmation password2 proxyPass auth otp twoFactorSecret X-CSRF-Token passwordHash`
  for (const name of names.split(/\s+/)) {
    assert.deepEqual(stored({ a: [{ [name]: ['s'] }] }), { a: [{ [name]: '[REDACTED]' }] }, name)
  }
})

test('keeps keys that only resemble secrets', () => {
  const names = `author authType tokenCount authTypeDetected sessionRefreshed hasPassword nextPageToken maxTokens
    bypass passed key code secretary cookieCount passwordLength value`
  const payload = Object.fromEntries(names.split(/\s+/).map((name) => [name, 'kept']))
  assert.deepEqual(stored(payload), payload)
})

test('hides secrets in every way that headers and proxies are held', () => {
  const json = payloadJson({
    fetch: new Headers({ cookie: 'hush', accept: 'kept' }),
    map: new Map([['password', 'hush']]),
    pairs: [['x-api-key', 'hush']],
    rawHeaders: ['Accept', 'kept', 'Cookie', 'hush'],
    har: [{ name: 'Authorization', value: 'hush' }],
    jar: [{ name: 'NID', value: 'hush', httpOnly: true }],
    form: new URLSearchParams({ password: 'hush' }),
    url: new URL('https://a.test/?token=hush'),
    body: '{"password":"hush"}',
    proxy: 'u:hush:host:1080',
    session: 'hush',
    fields: ['password', 'kept'],
    'https://a.test/?token=hush': 1,
  })
  assert.doesNotMatch(json, /hush/)
  assert.equal(json.match(/kept/g).length, 3)
})

test('stores what JSON.stringify refuses or empties', () => {
  const shared = { n: 1 }
  const revoked = Proxy.revocable({}, {})
  revoked.revoke()
  const value = {
    big: 2n ** 70n,
    twice: [shared, shared],
    set: new Set([NaN]),
    at: new Date(0),
    'k\0': '\ud83d',
  }
  Object.assign(value, { self: value, bytes: Buffer.from('abc'), socket: new Socket() })
  Object.assign(value, { revoked: revoked.proxy, broken: { toJSON: fail } })
  Object.defineProperty(value, 'getter', { enumerable: true, get: fail })
  assert.deepEqual(stored(value), {
    big: '1180591620717411303424',
    twice: [shared, shared],
    set: [null],
    at: '1970-01-01T00:00:00.000Z',
    'k\ufffd': '\ufffd',
    self: '[circular]',
    bytes: '[3 bytes]',
    socket: '[Socket]',
    revoked: '[unreadable]',
    broken: '[unreadable]',
    getter: '[unreadable]',
  })
  assert.equal(payloadJson(undefined), undefined)
})

test('an Error keeps its name, message and cause, even a cyclic one', () => {
  const error = new TypeError('outer', { cause: new Error('inner') })
  error.cause.cause = error
  const { name, message, cause } = stored(error)
  assert.deepEqual([name, message, cause.message, cause.cause], ['TypeError', 'outer', 'inner', '[circular]'])
})

test('cuts a deep or large payload, marks it, and does not cut it again', () => {
  let deep = {}
  let wide = ['leaf']
  for (let level = 0; level < 1000; level++) deep = { deep }
  for (let level = 0; level < 12; level++) wide = Array(50).fill(wide)
  const manyKeys = Object.fromEntries(Array.from({ length: 5000 }, (_, n) => [`k${n}`, { text: '리뷰' }]))
  for (const value of [deep, wide, manyKeys, Array(1e9), { html: 'x'.repeat(1e6) }, '\x01'.repeat(4000)]) {
    const json = payloadJson(value)
    assert.match(json, /\[truncated\]/)
    assert.ok(Buffer.byteLength(json) <= LIMITS.payloadBytes)
    assert.equal(payloadJson(JSON.parse(json)), json)
  }
})

test('any value gives JSON that a second pass leaves as it is', () => {
  const values = fc.anything({
    withBigInt: true,
    withDate: true,
    withMap: true,
    withSet: true,
    withNullPrototype: true,
  })
  const property = fc.property(values, (value) => {
    const once = stored([value])
    assert.deepEqual(stored(once), once)
  })
  fc.assert(property, { seed: 1, numRuns: 500 })
})

test('a pattern, a boxed value and an object that cannot be inspected each leave something readable', () => {
  const hostile = new Proxy({}, { get: fail })
  assert.deepEqual(stored({ selector: /review-\d+/i, page: Object(2), hostile }), {
    selector: '/review-\\d+/i',
    page: 2,
    hostile: '[unreadable]',
  })
})

test('hides solver keys, bare cookies, OAuth codes, command arguments and passwords in Korean', () => {
  const hidden = (secret) => ({
    clientKey: secret,
    'g-recaptcha-response': secret,
    비밀번호: secret,
    jar: { cf_clearance: secret, NID_SES: secret, datadome: secret, lang: 'ko' },
    grant: { code: secret, redirect_uri: '/cb' },
    args: ['curl', '-U', secret, '--password', secret, '-m', '5'],
    kept: {
      datadome: true,
      code: 'A005930',
      error: { code: 'ECONNRESET', state: 'open' },
      비밀번호오류횟수: 3,
    },
  })
  assert.deepEqual(JSON.parse(payloadJson(hidden('user:pw12'))), hidden('[REDACTED]'))
})

test('a key that holds an id is as secret as it is without it', () => {
  const secret = ['password1234567', '12345678cookie', 'a81f0c77be01_token', 'user-48213-apiKey']
  const kept = ['review-48213', 'a81f0c77be01', '0b1e7c52-9f3a-4c1d-8e55-2a6f0d9b7c41']
  const cleaned = JSON.parse(payloadJson(Object.fromEntries([...secret, ...kept].map((key) => [key, 'x']))))
  assert.deepEqual(
    Object.keys(cleaned).filter((key) => cleaned[key] === 'x'),
    kept,
  )
})
