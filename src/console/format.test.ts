import assert from 'node:assert/strict'
import { test } from 'node:test'
import { ago, duration, label, percent } from './format.ts'

test('a rate is all or nothing only when it really is', () => {
  assert.deepEqual([0, 0.01, 99.99, 100, null].map(percent), ['0%', '0.1%', '99.9%', '100%', '–'])
})

test('a duration turns to seconds where it would round to 1000 ms', () => {
  assert.deepEqual([0, 999.4, 999.6, 1840].map(duration), ['0 ms', '999 ms', '1 s', '1.84 s'])
})

test('a code reads as words', () => {
  assert.deepEqual(['GET_REVIEWS', '2FA', 'HTTP_ERROR'].map(label), ['Get reviews', '2FA', 'HTTP error'])
})

test('a clock that runs a little ahead is still just now', () => {
  const now = Date.now()
  const minutesAgo = (minutes) => ago(now - minutes * 60_000, now)
  assert.deepEqual([-0.5, 59, 60, 1440].map(minutesAgo), ['just now', '59 min ago', '1 h ago', '1 day ago'])
})
