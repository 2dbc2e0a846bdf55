import assert from 'node:assert/strict'
import { test } from 'node:test'
import { listCandidates } from './candidates.ts'
import { toTable } from './cells.ts'
import { reclaimPeaks } from './periods.ts'
import { scoreHypothesis } from './score.ts'
import { Strata } from './strata.ts'

// Ten slices. One proxy fails a fifth of its operations, and nearly all from the sixth slice on.
const slices = [...Array(10).keys()]
const table = toTable({
  minFailures: 4,
  sliceStarts: slices.map(String),
  values: { proxyUsed: ['bad', 'good'] },
  cells: slices.flatMap((slice) => [
    [slice, 20, slice < 5 ? 4 : 19, 0, -1, -1, -1, -1, -1],
    [slice, 80, 2, 1, -1, -1, -1, -1, -1],
  ]),
})
const [everything, bad] = listCandidates(table)
const PEAK = { first: 5, last: 9 }

function reclaimed(...hypotheses) {
  const causes = hypotheses.map(([candidate, period]) =>
    scoreHypothesis(new Strata(table, []), { candidate, period }),
  )
  return reclaimPeaks(table, causes).map(({ candidate, period }) => [
    candidate === bad ? 'bad' : 'all',
    period,
  ])
}

test("an outage that is only a cause's peak is given to that cause", () => {
  assert.deepEqual(reclaimed([bad, null], [everything, PEAK]), [
    ['bad', null],
    ['bad', PEAK],
  ])
})

test('a cause keeps its own peak, beside an outage that touches it', () => {
  const causes = reclaimed([bad, null], [bad, PEAK], [everything, { first: 3, last: 5 }])
  assert.deepEqual(
    causes.filter(([, period]) => period === PEAK),
    [['bad', PEAK]],
  )
})
