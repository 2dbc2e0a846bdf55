import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createReviewTenant } from '../../support/reviews.ts'
import { maintain } from './receiver.ts'

test("a shop's gap opens an alert when it grows, until the scraper catches up", async () => {
  const { ops, collect } = await createReviewTenant()
  const scrape = async (found, platformReviewCount) => {
    await collect(
      ...Array.from({ length: found }, (_, n) => ({ externalReviewId: `r${n}`, platformReviewCount })),
    )
    await maintain()
    return (await ops.alerts.list({ kind: 'ReviewsMissing', state: 'open' })).items
  }
  assert.deepEqual(await scrape(31, 33), [])
  assert.partialDeepStrictEqual(await scrape(31, 43), [{ details: { value: 12, usual: 2 }, diagnosis: [] }])
  assert.deepEqual(await scrape(41, 43), [])
})
