import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { createImportingTenant } from '../support/importing.ts'

const RELEASED = readFileSync(join(import.meta.dirname, 'released-imports.ndjson'), 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line))

/** The reviews that 0.1 rejected or folded into one, which now come in. */
const RECOVERED = {
  'amazon-dates.csv': 1,
  'apify-amazon.json': 1,
  'booking-extranet.csv': 1,
  'business-profile-locations.json': 2,
  'rating-errors.csv': 1,
  'same-short-text.csv': 2,
}
/** What the import now stops to ask for. */
const ANSWERS = { 'scrapy-list-values.json': { ratingScale: 50 } }

async function afterReleasedImport({ reviews }) {
  const tenant = await createImportingTenant()
  await tenant.worker.reviews.ingest(reviews.map((review) => ({ ...review, accountId: tenant.accountId })))
  return tenant
}

for (const released of RELEASED) {
  const { file } = released
  const options = { ...released.options, ...ANSWERS[file] }
  test(`${file} ${JSON.stringify(options)}, imported by 0.1, adds nothing`, async () => {
    const { importFile, stored } = await afterReleasedImport(released)
    if (file === 'sparse-store.json' && !options.shop) return assert.rejects(importFile(file), /--shop/)
    const before = await stored()
    const { inserted, rejected } = await importFile(file, options)
    assert.deepEqual([inserted, rejected], [RECOVERED[file] ?? 0, []])

    const after = await stored()
    assert.equal(after.length, before.length + inserted)
    assert.ok(before.every(({ id }) => after.some((review) => review.id === id && !review.editedSinceReply)))
    assert.partialDeepStrictEqual(await importFile(file, options), { inserted: 0, updated: 0, rejected: [] })
  })
}

for (const [name, total] of [
  ['row-number-id', 4],
  ['day-shift', 3],
  ['play-console', 3],
]) {
  test(`the next ${name} file adds only its new reviews to what 0.1 imported`, async () => {
    const released = RELEASED.find(({ file }) => file === `${name}-1.csv`)
    const { importFile, stored } = await afterReleasedImport(released)
    assert.deepEqual((await importFile(`${name}-2.csv`, released.options)).rejected, [])
    assert.equal((await stored()).length, total)
  })
}

test('apps that 0.1 took for one shop are parted', async () => {
  const file = 'store-means-appstore.json'
  const released = RELEASED.find((each) => each.file === file && !each.options.shop)
  const { importFile, stored } = await afterReleasedImport(released)
  await importFile(file)
  assert.deepEqual(
    (await stored()).map((review) => review.externalShopId),
    ['111', '111', '222'],
  )
})
