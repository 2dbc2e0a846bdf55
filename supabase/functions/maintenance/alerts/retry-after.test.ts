import assert from 'node:assert/strict'
import { test } from 'node:test'
import { retryAfterSeconds } from './retry-after.ts'

const read = (header) => retryAfterSeconds(header, Date.parse('2026-01-31T09:30:00Z'))

test('Retry-After is seconds or a date, and fits an integer', () => {
  const headers = ['600', ' 1.5 ', 'Sat, 31 Jan 2026 09:40:00 GMT', '9'.repeat(30)]
  assert.deepEqual(headers.map(read), [600, 2, 600, 2 ** 31 - 1])
})

test('one that is missing, past or unreadable asks for no wait', () => {
  for (const header of [null, '', '0', '-5', 'soon', '10 minutes', 'Sat, 31 Jan 2026 09:00:00 GMT']) {
    assert.equal(read(header), undefined, String(header))
  }
})
