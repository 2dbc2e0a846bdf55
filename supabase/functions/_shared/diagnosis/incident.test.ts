import assert from 'node:assert/strict'
import { test } from 'node:test'
import { measureIncident } from './incident.ts'

const counted = { sliceStarts: ['t0'], failed: 3000, failureShare: 0.5, successShare: 0.01 }
const comparisons = [{ inside: { failed: 500, total: 510 }, outside: { failed: 1000, total: 1380 } }]
const cause = { conditions: [{ dimension: 'proxyUsed', value: 'a:1' }], period: null, comparisons }
const finding = (evidence) => measureIncident({ call: async () => [evidence] }, {}, counted, cause)

test("the rest's rate is that of all its rows, not of a sample that is rich in failures", async () => {
  const figures = await finding({ total: 2000, failed: 1000, usualError: { errorType: 'PROXY' } })
  assert.deepEqual(
    [figures.failureRate, figures.restFailureRate, figures.excessFailures, figures.shareOfFailures],
    [50, 5, 900, 30],
  )
})

test('a cause whose rows have gone since they were counted gives no finding', async () => {
  assert.equal(await finding({ total: 0, failed: 0, usualError: null }), null)
})
