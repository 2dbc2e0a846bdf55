import assert from 'node:assert/strict'
import { test } from 'node:test'
import { isDeepStrictEqual } from 'node:util'
import { diagnoseLog } from './answers.ts'
import { createNoisyScenario, NOISY_INCIDENTS, QUIET_DAY } from './noisy-scenarios.ts'

const END = Date.UTC(2026, 0, 1)
const SMALL = { operations: 5000, days: 1 }

function timesRight(kind, seeds) {
  const scenarios = Array.from({ length: seeds }, (_, seed) =>
    createNoisyScenario(kind, `test-${seed}`, END, SMALL),
  )
  return scenarios.filter(({ log, truth }) => isDeepStrictEqual(diagnoseLog(log).headline, truth)).length
}

for (const kind of Object.keys(NOISY_INCIDENTS)) {
  test(`among old problems and bursts, the headline is the new fault: ${kind}`, () => {
    assert.ok(timesRight(kind, 4) >= 3)
  })
}

test('a noisy day with no incident has no headline', () => {
  assert.ok(timesRight(QUIET_DAY, 20) >= 19)
})

test('the order of the entries does not change the answer', () => {
  const { log } = createNoisyScenario('a fault in a pair', 'test', END, SMALL)
  const entries = log.entries.map((entry) => ({ ...entry, at: entry.at - (entry.at % 3_600_000) }))
  assert.deepEqual(diagnoseLog({ ...log, entries: entries.toReversed() }), diagnoseLog({ ...log, entries }))
})
