import assert from 'node:assert/strict'
import { test } from 'node:test'
import * as fc from 'fast-check'
import { createFleet, withDatabase } from '../../../scripts/bench/fleet.ts'
import { recount } from '../../../scripts/bench/recount.ts'
import { withScratchDatabase } from '../../../scripts/db/scratch.ts'
import { encodeEntries } from '../../../supabase/functions/ingest/logs/encode-entries.ts'

const now = new Date()
const lastMonthStart = Date.UTC(now.getUTCFullYear(), now.getUTCMonth() - 1)
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined })

/** Few accounts and times, around the edge of a month, with mostly failed logins: ties and long runs are common. */
function entries(accountIds) {
  const entry = fc.record({
    id: fc.uuid(),
    accountId: fc.constantFrom(...accountIds),
    createdAt: fc
      .integer({ min: -20, max: 20 })
      .map((step) => new Date(lastMonthStart + step * 270_000).toISOString()),
    operationType: fc.constantFrom('CHECK_LOGIN', 'CHECK_LOGIN', 'CHECK_LOGIN', 'GET_REVIEWS'),
    status: fc.integer({ min: 0, max: 9 }).map((n) => (n === 5 ? 'SUCCESS' : 'FAILED')),
    authTypeDetected: maybe(fc.constantFrom('2FA', 'NORMAL')),
    executionTimeMs: maybe(fc.nat()),
    retryCount: maybe(fc.nat()),
    proxyUsed: maybe(fc.constantFrom('a:1', 'b:2')),
    errorType: maybe(fc.constantFrom('TIMEOUT', 'UNKNOWN')),
    willRetry: maybe(fc.boolean()),
    itemCount: maybe(fc.oneof(fc.constant(0), fc.nat())),
    emptyFields: maybe(fc.array(fc.constantFrom('text', 'rating'), { maxLength: 3 })),
  })
  return fc.uniqueArray(entry, { selector: ({ id }) => id, minLength: 30, maxLength: 90, size: 'max' })
}

/** The entries with some repeated, shuffled, and cut into batches. */
function deliveries(all) {
  return fc
    .subarray(all)
    .map((repeats) => [...all, ...repeats])
    .chain((sent) =>
      fc.tuple(fc.shuffledSubarray(sent, { minLength: sent.length }), fc.integer({ min: 3, max: 40 })),
    )
    .map(([sent, size]) => Object.values(Object.groupBy(sent, (_, i) => Math.floor(i / size))))
}

async function stateAfter(db, batches) {
  await db.query('begin')
  for (const batch of batches) {
    await db.query('select private.ingest_logs($1)', [
      encodeEntries(batch.map((entry, index) => ({ index, entry }))),
    ])
  }
  const differences = await recount(db)
  const { rows } = await db.query(`select
    array(select p::text from public.session_profiles p order by 1) as profiles,
    array(select r::text from private.log_rollups r order by 1) as rollups`)
  await db.query('rollback')
  return { differences, ...rows[0] }
}

test('any order, batching and repetition gives the same profiles and rollups', () =>
  withScratchDatabase('migrations', async (url) => {
    const cases = entries(await createFleet(url, 2)).chain((all) =>
      fc.tuple(fc.constant(all), deliveries(all)),
    )
    await withDatabase(url, async (db) => {
      const property = fc.asyncProperty(cases, async ([all, batches]) => {
        const atOnce = await stateAfter(db, [all])
        assert.deepEqual(atOnce.differences, { profiles: 0, rollups: 0 })
        assert.notEqual(atOnce.profiles.length, 0)
        assert.deepEqual(await stateAfter(db, batches), atOnce)
      })
      await fc.assert(property, { seed: 7, numRuns: 25, endOnFailure: true })
    })
  }))
