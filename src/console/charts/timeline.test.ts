import assert from 'node:assert/strict'
import { test } from 'node:test'
import { isMidnight, timeTicks } from './time-ticks.ts'
import { burstCeiling, coarsen, stepsOf } from './timeline.ts'

const point = (hour, total, failed) => ({
  startsAt: `2026-01-10T0${hour}:00:00Z`,
  stepSeconds: 3600,
  total,
  failed,
  successRate: (100 * (total - failed)) / total,
})
const range = { from: '2026-01-10T00:30:00Z', to: '2026-01-10T06:00:00Z' }
const steps = stepsOf([point(2, 1, 1), point(3, 99, 0), point(5, 10, 5)], range)

test('an hour with no operations is a gap, not a rate of zero', () => {
  assert.deepEqual(
    steps.map((step) => step.successRate),
    [null, null, 0, 100, null, 50],
  )
})

test('joined steps weigh their rates by their counts', () => {
  assert.deepEqual(
    coarsen(steps, 3).map((step) => step.successRate),
    [null, 99, 50],
  )
})

test('joined steps weigh their yield by the runs that counted items', () => {
  const counted = [
    { ...point(2, 9, 0), countedRuns: 1, itemCount: 0 },
    { ...point(3, 9, 0), countedRuns: 3, itemCount: 60 },
  ]
  assert.deepEqual(
    coarsen(stepsOf(counted, range), 3).map((step) => step.itemsPerRun),
    [null, 15, null],
  )
})

test('the newest joined step is a whole one', () => {
  assert.deepEqual(
    coarsen(steps.slice(1), 3).map((step) => step.successRate),
    [null, 99, 50],
  )
})

test('joined steps are evenly spaced, even when the oldest is short', () => {
  assert.deepEqual(
    coarsen(steps.slice(1), 3).map((step) => new Date(step.startsAt).getUTCHours()),
    [0, 2, 4],
  )
})

test('daily ticks stay on midnight when the clocks change', () => {
  process.env.TZ = 'Europe/Berlin'
  const ticks = timeTicks(Date.parse('2026-03-26T12:00:00Z'), Date.parse('2026-04-02T12:00:00Z'))
  assert.equal(ticks.length, 7)
  assert.ok(ticks.every((time) => new Date(time).getHours() === 0 && isMidnight(time)))
})

test('a burst is cut to a little over the other steps, but a wave or a few runs are drawn whole', () => {
  const ceiling = (...totals) => burstCeiling(totals.map((succeeded) => ({ succeeded, failed: 0 })))
  assert.equal(ceiling(...Array(20).fill(100), 900), 125)
  assert.equal(ceiling(...Array(20).fill(100), 700, 900, 700), undefined)
  assert.equal(ceiling(...Array(20).fill(0), 10, 10, 10, 900), undefined)
})
