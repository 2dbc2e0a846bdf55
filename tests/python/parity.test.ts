// The same cases go through both loggers.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import * as fc from 'fast-check'
import { entryMaker } from '../../scripts/bench/workload.ts'
import { findPython } from '../../scripts/python/environments.ts'
import { encodeEntry } from '../../src/logger/encode-entry.ts'
import { yieldOf } from '../../src/logger/yield.ts'
import { recognizePage } from '../../supabase/functions/_shared/errors/pages/recognize-page.ts'
import { cleanProxy, cleanText, payloadJson } from '../../supabase/functions/_shared/redaction/index.ts'
import { PAGES } from '../logger/pages.ts'
import { ORDINARY, PROXIES, SECRETS } from '../logger/secrets.ts'
import { runPython } from './python.ts'

const python = await findPython('oldest')
const skip = !python
const sample = (arbitrary, numRuns) => fc.sample(arbitrary, { seed: 1, numRuns })

async function assertSame(kind, cases, inNode) {
  const answers = await runPython(python, ['-W', 'error', 'parity.py', kind], { input: cases })
  for (const [index, given] of cases.entries()) {
    assert.deepEqual({ given, answer: answers[index] }, { given, answer: inNode(...given) ?? null })
  }
}

// Python counts an emoji as one character and JavaScript as two, so they cut such text in other places.
const TEXTS = [...SECRETS.flat(), ...ORDINARY].filter((text) => !text.includes('😀'))
const piece = fc.oneof(
  fc.constantFrom(...TEXTS),
  fc
    .tuple(fc.constantFrom(...TEXTS), fc.nat(40), fc.nat(40))
    .map(([text, at, size]) => text.substr(at, size)),
  fc.constantFrom(...'\0 \n \u00a0 \u3000 \\n = : & ? " %3D ПАРОЛЬ: ١٢ é'.split(' '), ' ', 'x'.repeat(70)),
  fc.string({ maxLength: 6 }),
)
const untidyText = fc.array(piece, { maxLength: 5 }).map((pieces) => pieces.join(''))

test('text loses the same secrets', { skip }, async () => {
  const limits = fc.oneof(fc.constant(4000), fc.integer({ min: 1, max: 200 }))
  const known = [...TEXTS, 'a\ud83d', `${'x '.repeat(3000)}token=a`].map((text) => [text, 500])
  await assertSame('text', [...known, ...(await sample(fc.tuple(untidyText, limits), 4000))], cleanText)
})

test('proxies lose the same credentials', { skip }, async () => {
  const parts = fc.constantFrom(...'http:// u p@ss : : @ gate.test 10.0.0.1 8080 [::1] / |'.split(' '))
  const made = (await sample(fc.array(parts, { maxLength: 9 }), 1000)).map((each) => [each.join('')])
  await assertSame('proxy', [...PROXIES.map(([proxy]) => [proxy]), ...made], cleanProxy)
})

test('payloads are redacted and cut alike', { skip }, async () => {
  const names = `Password x-api-key author tokenCount name value key code state httpOnly session datadome proxy
    headers Cookie 비밀번호 password2 -U --password u:pw12 a1b2c3d4 page`
  const word = fc.constantFrom(...names.split(/\s+/))
  const values = [word, word, untidyText, fc.integer(), fc.boolean(), fc.constantFrom(null, 1.5)]
  const large = [
    Array(9000).fill('리뷰'),
    Object.fromEntries(Array.from({ length: 3000 }, (_, n) => [`k${n}`, n % 2 ? n : { text: '리뷰' }])),
    Object.fromEntries(Array.from({ length: 3000 }, (_, n) => [`k${n}`, '리뷰'])),
    JSON.parse(`${'{"a":'.repeat(30)}1${'}'.repeat(30)}`),
  ]
  const cases = [...large, ...(await sample(fc.anything({ key: word, values, maxDepth: 3 }), 1500))].map(
    (each) => [each],
  )
  await assertSame('payload', cases, (value) => JSON.parse(payloadJson(value)))
})

test('pages are judged alike', { skip }, async () => {
  const replies = Object.values(PAGES).map(({ status, headers, body }) => ({ status, headers, body }))
  const paths = `/reviews /login /account/Sign-In?next=%2F /auth/x /enter?next=/r /sorry/index?continue=x /captcha
    /showcaptcha?a /blog/login-tips`
  const extras = [
    '',
    '<title>ВХОД</title><input type=password>',
    '<h1>Are&nbsp;you a rob&#111;t?</h1>',
    '<script>',
  ]
  const mixed = fc
    .record({
      reply: fc.constantFrom(...replies),
      status: fc.constantFrom(undefined, 200, 302, 403, 429, 503),
      path: fc.constantFrom(...paths.split(/\s+/)),
      redirected: fc.constantFrom(undefined, true, false),
      before: fc.constantFrom(...extras),
      paragraphs: fc.constantFrom(0, 0, 50, 160, 170, 900),
      operation: fc.constantFrom('GET_REVIEWS', 'GET_REVIEWS', 'CHECK_LOGIN'),
    })
    .map(({ reply, status = reply.status, path, redirected, before, paragraphs, operation }) => {
      const body = before + reply.body + '<p class="review">Still warm.</p>'.repeat(paragraphs)
      const headers = { ...reply.headers, location: path }
      return [{ status, headers, body, redirected, url: `https://a.test${path}` }, operation]
    })
  const cases = [...replies.map((reply) => [reply, 'GET_REVIEWS']), ...(await sample(mixed, 2000))]
  await assertSame('page', cases, (reply, operationType) => {
    const sign = recognizePage(reply, { operationType })
    return sign && [sign.type, sign.name]
  })
})

test('items have the same empty fields', { skip }, async () => {
  const value = fc.constantFrom(null, '', ' ', [], [''], {}, 0, false, 'text', [1])
  const item = fc.dictionary(fc.constantFrom('text', 'rating', 'author'), value, { minKeys: 1 })
  const cases = (await sample(fc.array(item, { maxLength: 3 }), 500)).map((items) => [items])
  await assertSame('items', cases, (items) => [yieldOf(items).itemCount, yieldOf(items).emptyFields ?? null])
})

test('entries are encoded alike', { skip }, async () => {
  const named = { platform: 'naver', account: 7, operationType: 'GET_REVIEWS', status: 'FAILED', other: 1 }
  const cases = [
    ...Array.from({ length: 100 }, entryMaker([crypto.randomUUID()])),
    { ...named, errorCode: 429, executionTimeMs: 2.5, willRetry: true, emptyFields: Array(60).fill('a') },
    { ...named, tags: { job: null, token: 'a', proxy: 'u:p@gate.test:80', n: 1, on: true, list: [] } },
    { ...named, proxyUsed: { server: 'http://gate.test:80', password: 'p' }, resourceId: '/r?token=a' },
    { ...named, organizationId: crypto.randomUUID(), retryCount: 'two', errorMessage: 'x'.repeat(9000) },
  ]
  await assertSame(
    'entry',
    cases.map((entry) => [entry]),
    (entry) => {
      let line = ''
      encodeEntry(entry, { tags: { job: 'nightly' }, writtenWith: 'rok_abcdef' }, (bytes) => {
        line = new TextDecoder().decode(bytes)
      })
      const { id: _id, createdAt: _time, ...fields } = JSON.parse(line)
      return fields
    },
  )
})
