import assert from 'node:assert/strict'
import { test } from 'node:test'
import { setImmediate as turn } from 'node:timers/promises'
import { CRON_JOBS } from '../../src/cli/maintenance/schedule-jobs.ts'
import { ENTRY, testLogger } from './loggers.ts'

const FREE_CALLS = 500_000
const MINUTES_A_MONTH = 31 * 24 * 60
const STEP_MS = 100

/** A logger on a simulated clock. `calls` gets the time of each request. */
function simulate(t, flushIntervalMs) {
  t.mock.timers.enable({ apis: ['setTimeout', 'Date'] })
  t.mock.method(performance, 'now', () => Date.now())
  const calls = []
  const fetch = async () => {
    calls.push(Date.now())
    return { status: 200, headers: new Headers(), text: async () => '{"accepted": 1}' }
  }
  const { logger } = testLogger(t, { url: 'http://127.0.0.1', fetch, flushIntervalMs })
  async function pass(ms, everyMs) {
    for (let passed = 0; passed < ms; passed += STEP_MS) {
      if (passed % everyMs === 0) logger.log(ENTRY)
      t.mock.timers.tick(STEP_MS)
      await turn()
    }
  }
  return { calls, pass }
}

for (const everyMs of [100, 1500, 6000, 11_000]) {
  test(`a scraper that logs every ${everyMs} ms and the schedule use under two thirds of the free calls`, async (t) => {
    const { calls, pass } = simulate(t, undefined)
    await pass(10 * 60_000, everyMs)
    // The job that runs every 10 seconds calls only while a run has work left.
    const eachMinute = CRON_JOBS.filter(({ schedule }) => schedule === '* * * * *').length
    const monthly = (calls.length / 10 + eachMinute) * MINUTES_A_MONTH
    t.diagnostic(`${Math.round(monthly)} calls a month`)
    assert.ok(eachMinute > 0 && calls.length > 50 && monthly < (FREE_CALLS * 2) / 3, `${monthly}`)
  })
}

test('a first entry, and one after a quiet spell, go in a second, and none waits over ten', async (t) => {
  const { calls, pass } = simulate(t, undefined)
  await pass(30_000, 100)
  await pass(11_000, Number.NaN)
  await pass(2000, Infinity)
  assert.deepEqual(calls, [1000, 2000, 11_000, 21_000, 31_000, 42_000])
})

test('an interval that is given is kept to', async (t) => {
  const { calls, pass } = simulate(t, 3000)
  await pass(12_000, 100)
  assert.deepEqual(calls, [3000, 6000, 9000, 12_000])
})
