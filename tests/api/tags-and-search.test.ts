import assert from 'node:assert/strict'
import { test } from 'node:test'
import { ago, createTenant, ingest, request } from '../support/tenant.ts'

const [{ ops, entry, organizationId }, neighbour] = await Promise.all([createTenant(), createTenant()])
const failed = (errorMessage, fields) =>
  entry({ status: 'FAILED', errorType: 'PROXY', errorMessage, ...fields })
const de = { country: 'de', job_name: 'a&b=c d' }

await ingest([
  failed('100% of the quota is used', { tags: de, willRetry: true }),
  failed('1000 of the quota', { tags: { country: 'kr' } }),
  failed('Échec: no_route at C:\\tmp'),
  failed('noXroute\n로그인 실패', { tags: de }),
  entry({ resourceId: 'Shop-42', tags: de, itemCount: 7, emptyFields: ['owner_reply'] }),
  entry({ tags: de, createdAt: ago(30 * 3_600_000) }),
  neighbour.entry({ resourceId: 'Shop-42', tags: de }),
])

async function found(query) {
  const { items } = await ops.logs.list({ from: ago(3_600_000), ...query })
  return items.map((log) => log.errorMessage ?? log.resourceId).toSorted()
}

test('a search is for plain text, in any case, in messages and resource ids', async () => {
  assert.deepEqual(await found({ q: '100%' }), ['100% of the quota is used'])
  for (const q of ['no_route', 'éCHEC', '\\'])
    assert.deepEqual(await found({ q }), ['Échec: no_route at C:\\tmp'])
  assert.deepEqual(await found({ q: '실패' }), ['noXroute\n로그인 실패'])
  assert.deepEqual(await found({ q: 'shop-4' }), ['Shop-42'])
  assert.deepEqual(await found({ q: '.*' }), [])
})

test('an entry must have every tag that is asked for', async () => {
  assert.equal((await found({ tags: de })).length, 3)
  assert.deepEqual(await found({ tags: { ...de, country: 'kr' } }), [])
  assert.deepEqual(await found({ tags: { country: 'kr' }, q: 'quota' }), ['1000 of the quota'])
})

test('a tag is a parameter of its own, and an empty one is absent', async () => {
  const get = async (query) => (await request(`api/logs?organizationId=${organizationId}&${query}`)).json()
  assert.equal((await get('tag.country=kr')).items.length, 1)
  assert.equal((await get('tag.country=')).items.length, 6)
  assert.match((await get('tag.country=%00')).error.message, /country: must not hold a NUL/)
})

test('every report on the log takes tags', async () => {
  const query = { tags: de }
  const { current, previous, timeline } = await ops.reports.overview(query)
  assert.partialDeepStrictEqual(current, { total: 3, successRate: 33.33, finalSuccessRate: 50, itemCount: 7 })
  assert.deepEqual([previous.total, timeline[0].total], [1, 3])
  assert.equal((await ops.reports.operations(query)).items[0].total, 3)
  assert.equal((await ops.reports.proxies(query)).items[0].total, 3)
  assert.partialDeepStrictEqual((await ops.reports.errors(query)).items, [{ failed: 2, retried: 1 }])
  assert.equal((await ops.reports.messages(query)).items[0].sampled, 2)
  assert.equal((await ops.reports.why(query)).total, 3)
  assert.deepEqual((await ops.reports.fields(query)).items, [
    { operationType: 'GET_REVIEWS', field: 'owner_reply', runs: 1 },
  ])
  assert.deepEqual((await ops.reports.fields({ tags: { country: 'kr' } })).items, [])
})
