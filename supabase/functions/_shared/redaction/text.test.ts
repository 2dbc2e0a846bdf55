import assert from 'node:assert/strict'
import { test } from 'node:test'
import * as fc from 'fast-check'
import { ORDINARY, PROXIES, SECRETS } from '../../../../tests/logger/secrets.ts'
import { cleanLabel, cleanProxy, cleanText } from './index.ts'

for (const [text, expected] of SECRETS) {
  test(`hides the secret in ${JSON.stringify(text)}`, () => {
    assert.equal(cleanText(text, 500), expected)
    assert.equal(cleanText(expected, 500), expected)
  })
}

test('leaves ordinary messages alone', () => {
  for (const text of ORDINARY) {
    assert.equal(cleanText(text, 500), text)
  }
})

test('replaces a NUL and half an emoji', () => {
  assert.equal(cleanText('a\0b\ud83d', 50), 'a\ufffdb\ufffd')
  assert.equal(cleanLabel('token=a\0', 50), 'token=a\ufffd')
})

test('cuts long text between characters and marks it', () => {
  for (const clean of [cleanText, cleanLabel]) {
    assert.equal(clean('😀'.repeat(500_000), 17), '😀😀 [truncated]')
    assert.equal(clean('x'.repeat(1_000_000), 4000).length, 4000)
  }
})

test('a secret that straddles the limit is not half shown', () => {
  const text = `${'x '.repeat(40)}http://user:hunter2hunter2@proxy.test:80 ${'y'.repeat(5000)}`
  for (let limit = 80; limit < 140; limit++) assert.doesNotMatch(cleanText(text, limit), /hun/)
})

test('any text comes out storable and within the limit, and a second pass changes nothing', async () => {
  const piece = fc.oneof(
    fc.constantFrom(...SECRETS.flat(), '\0', '\ud83d', '😀'),
    fc.string({ maxLength: 8 }),
  )
  const texts = fc.array(piece, { maxLength: 6 }).map((pieces) => pieces.join(' '))
  const property = fc.property(texts, fc.integer({ min: 1, max: 300 }), (text, limit) => {
    const cleaned = cleanText(text, limit)
    assert.ok(cleaned.length <= limit && cleaned.isWellFormed() && !cleaned.includes('\0'))
    assert.equal(cleanText(cleaned, limit), cleaned)
  })
  await fc.assert(property, { seed: 1, numRuns: 2000 })
})

test('a proxy keeps its host and port in every form', () => {
  for (const [proxy, expected] of PROXIES) {
    assert.equal(cleanProxy(proxy), expected)
    assert.equal(cleanProxy(expected), expected)
  }
})

test('a token of a known make is hidden with nothing around it', () => {
  const prefixes = 'sb_secret_ rok_ sk_live_ ghp_ github_pat_ apify_api_ xoxb- sk-proj- AIza ya29.'.split(' ')
  for (const prefix of prefixes) assert.equal(cleanText(prefix + '1'.repeat(35), 500), '[REDACTED]', prefix)
  assert.equal(cleanText('/api/webhooks/1234567/a1b2c3d4e5f6g7', 500), '/api/webhooks/1234567/[REDACTED]')
})
