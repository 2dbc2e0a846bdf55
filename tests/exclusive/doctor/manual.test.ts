import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, test } from 'node:test'
import { ROOT } from '../../../scripts/stack/project.ts'
import { readInventory } from '../../../src/cli/doctor/inventory.ts'
import { withClient } from '../../../src/cli/environment/database.ts'
import { eventually } from '../../support/eventually.ts'
import { secretClient, sql, testStack } from '../../support/stack.ts'
import { createTenant, ingest, request } from '../../support/tenant.ts'
import { runOnOwnStack } from '../archive/fixture.ts'

runOnOwnStack()

/** Without the padding that a formatter gives tables. */
const page = (name) => readFileSync(join(ROOT, 'docs', name), 'utf8').replace(/ +\|/g, ' |')

/** A reader may have followed the page to the letter, so its names may be taken. */
const renamed = (text) => text.replace(/(platform[-_])e(?![a-z])/g, '$1zz').replace('GET_MENUS', 'GET_ZZ')

describe('the manual', () => {
  test('operating.md has every setting, with its default', async () => {
    const settings = await sql('select name, value::text from private.settings')
    assert.ok(settings.length > 0)
    const missing = settings.filter(
      ({ name, value }) => !page('operating.md').includes(`| \`${name}\` | \`${value}\` |`),
    )
    assert.deepEqual(missing, [])
  })

  test('adding a platform as schema.md says alters nothing shared, and the platform works', async () => {
    const inventory = async () => withClient((await testStack()).dbUrl, readInventory)
    const before = await inventory()
    const [section] = page('schema.md').match(/## Adding a platform.*?\n## /s)
    const blocks = [...section.matchAll(/```sql\n(.*?)```/gs)]
    assert.equal(blocks.length, 2)
    for (const [, statements] of blocks) await sql(renamed(statements))

    const shared = (await inventory()).filter(
      ({ name, parent }) => (parent ?? name) !== 'public.platform_zz_reviews',
    )
    assert.deepEqual(shared, before)
    assert.deepEqual(await sql('select * from private.schema_findings()'), [])

    const { owner, accountId, entry } = await createTenant('platform-zz')
    assert.equal((await ingest([entry({ operationType: 'GET_ZZ' })])).accepted, 1)
    const { items } = await (await request('api/reports/operations?platform=platform-zz')).json()
    assert.deepEqual(
      items.map(({ operationType, total }) => [operationType, total]),
      [['GET_ZZ', 1]],
    )

    const review = {
      accountId,
      externalShopId: 's',
      externalReviewId: 'r',
      rating: 5,
      content: 'Good',
      createdAt: new Date(),
    }
    await request('ingest/reviews', { method: 'POST', body: JSON.stringify({ reviews: [review] }) })
    const { data } = await secretClient()
      .from('review_metadata')
      .select('review_id')
      .eq('external_review_id', 'r')
      .single()
    // The Data API learns of a new table a moment later.
    await eventually(() =>
      secretClient()
        .from('platform_zz_reviews')
        .upsert({ ...data, visit_count: 3 })
        .throwOnError(),
    )
    const seenBy = async ({ supabase }) =>
      (await supabase.from('platform_zz_reviews').select('visit_count')).data
    assert.deepEqual(await seenBy(owner), [{ visit_count: 3 }])
    assert.deepEqual(await seenBy((await createTenant()).owner), [])
  })
})
