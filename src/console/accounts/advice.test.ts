import assert from 'node:assert/strict'
import { test } from 'node:test'
import { adviceFor } from './advice.ts'

const hour = (n) => new Date(Date.UTC(2026, 0, 10, n)).toISOString()

/** `logins` is newest first: + for a success and - for a failure, an hour apart from 20:00 back. */
function account(logins, session, errors = []) {
  const recentLogins = [...logins].map((mark, index) => ({
    status: mark === '+' ? 'SUCCESS' : 'FAILED',
    createdAt: hour(20 - index),
  }))
  const consecutiveFailures = logins.match(/^-*/)[0].length
  return {
    errors,
    session: {
      grade: 'STABLE',
      recentLogins,
      consecutiveFailures,
      needsRefresh: consecutiveFailures >= 5,
      ...session,
    },
  }
}

test('a lock-out outweighs a good score, and its remedy follows the errors since the last good login', () => {
  const errors = [
    { errorType: 'TIMEOUT', failed: 90, lastSeenAt: hour(2) },
    { errorType: 'AUTH_REQUIRED', failed: 5, lastSeenAt: hour(20) },
  ]
  const { tone, steps } = adviceFor(account('-----+', { authType: '2FA' }, errors))
  assert.equal(tone, 'bad')
  assert.match(steps.join(' '), /password has changed.*second factor/)
})

test('an account with a poor score and ten good logins has recovered', () => {
  assert.equal(adviceFor(account('++++++++++', { grade: 'CRITICAL' })).verdict, 'It has recovered')
  assert.equal(adviceFor(account('+++-', { grade: 'UNSTABLE' })).tone, 'warn')
})

test("an error type of the caller's own gets general advice", () => {
  const errors = [{ errorType: 'constructor', failed: 1, lastSeenAt: hour(20) }]
  assert.match(adviceFor(account('-+', {}, errors)).steps[0], /Read its errors/)
})

test('an account that never logged in is not called healthy', () => {
  assert.equal(adviceFor({ session: null, errors: [] }).tone, 'neutral')
})

test('good logins do not hide that an account is overdue, empty or paused', () => {
  const verdict = (fields) => adviceFor({ ...account('+++'), ...fields }).verdict
  assert.match(verdict({ health: 'SILENT' }), /has not run/)
  assert.match(verdict({ health: 'EMPTY' }), /brings back less/)
  assert.equal(verdict({ health: 'PAUSED', pausedUntil: '9999-12-31T00:00:00Z' }), 'It is paused for good')
})
