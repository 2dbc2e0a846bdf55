import assert from 'node:assert/strict'
import { test } from 'node:test'
import { verdictOf } from './verdict.ts'

const NOW = Date.parse('2026-01-31T09:30:00Z')

function verdict(healths, severities = [], checkedAt = '2026-01-31T09:29:00Z') {
  const items = Object.entries(healths).map(([health, accounts]) => ({ health, accounts }))
  const alerts = severities.map((severity) => ({ severity }))
  return Object.values(verdictOf({ items, alerts, checkedAt, hasMoreAlerts: false }, NOW)).join(' | ')
}

test('open alerts are counted, and the worst gives the tone', () => {
  assert.equal(
    verdict({ SILENT: 1, OK: 4, PAUSED: 9 }, ['warning', 'critical']),
    'bad | 2 problems need attention | 1 of 5 accounts is not running as usual. Checked 1 min ago.',
  )
})

test('all is called well only when accounts were judged lately, and found so', () => {
  assert.match(verdict({ OK: 2, NEW: 1, PAUSED: 1 }), /^good \| Nothing is wrong \| 2 accounts run/)
  assert.match(verdict({ OK: 2, FAILING: 1 }), /^warn \| Nothing new is wrong/)
  assert.match(verdict({ NEW: 2 }), /^neutral \| Nothing is wrong so far/)
  assert.match(verdict({ OK: 2 }, [], '2026-01-31T06:30:00Z'), /^warn \| The last check was 3 h ago/)
  assert.match(verdict({ OK: 2 }, [], null), /^neutral \| Nothing has been checked yet/)
})
