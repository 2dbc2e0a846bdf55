import assert from 'node:assert/strict'
import { test } from 'node:test'
import { runFaults } from '../../../scripts/bench/faults/fault-run.ts'
import { FAULTS } from '../../../scripts/bench/faults/faults.ts'
import { withOwnStack } from '../../../scripts/test/own-stack.ts'

// A stack of its own, since the recount covers the whole fleet and holds only while nothing is archived.
test('through every kind of fault each entry is stored once, and profiles and rollups equal a recount', async () => {
  const plan = { entries: 6000, accounts: 40, rounds: 1, seconds: 5, seed: 7 }
  const result = await withOwnStack((stack) => runFaults(stack, plan))

  assert.deepEqual(Object.keys(result.faults).sort(), FAULTS.toSorted())
  assert.ok(result.resentAndIgnored > 0)
  assert.partialDeepStrictEqual(result, {
    rows: plan.entries + result.loggedAsKilled,
    lost: 0,
    storedTwice: 0,
    strays: 0,
    differFromRecount: { profiles: 0, rollups: 0 },
    spool: { waitingFiles: 0, rejected: 0, tornFilesReported: 1 },
  })
})
