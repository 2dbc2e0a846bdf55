import assert from 'node:assert/strict'
import { test } from 'node:test'
import { FIELDS } from '../../supabase/functions/_shared/contract/entry-fields.ts'
import { createTenant, request } from '../support/tenant.ts'

function anyValue(value) {
  if (Array.isArray(value)) return { arrayValue: { values: value.map(anyValue) } }
  if (typeof value === 'object') return { kvlistValue: { values: attributes(value) } }
  if (typeof value === 'bigint') return { intValue: String(value) }
  return { [{ string: 'stringValue', number: 'intValue', boolean: 'boolValue' }[typeof value]]: value }
}

function attributes(values) {
  return Object.entries(values).map(([key, value]) => ({ key, value: anyValue(value) }))
}

/** Exports the same log records, all of one instant, from each resource. */
async function exportLogs(resources, records) {
  const timeUnixNano = `${Date.now()}000000`
  const logRecords = records.map((own) => ({
    timeUnixNano,
    attributes: attributes({ 'reviewops.operation.type': 'GET_REVIEWS', ...own }),
  }))
  const resourceLogs = resources.map((shared) => ({
    resource: { attributes: attributes(shared) },
    scopeLogs: [{ logRecords }],
  }))
  const replies = []
  for (const resource of resourceLogs) {
    const body = JSON.stringify({ resourceLogs: [resource] })
    const headers = { 'content-type': 'application/json' }
    replies.push(await (await request('ingest/v1/logs', { method: 'POST', body, headers })).json())
  }
  return replies
}

test("every field that a scraper sets has an attribute, but for the record's own id and time", () => {
  const without = FIELDS.filter((field) => !field.otlp && field.name !== 'writtenWith')
  assert.deepEqual(
    without.map(({ name }) => name),
    ['id', 'createdAt'],
  )
})

test('names, tags, yield and the older HTTP attributes are read', async () => {
  const { ops, organizationId } = await createTenant()
  const resource = (name) => ({
    'reviewops.organization.id': organizationId,
    'reviewops.platform': 'platform-b',
    'reviewops.account.name': name,
    'reviewops.tag.version': '1.4',
    'reviewops.tag.country': 'kr',
  })
  const record = {
    'reviewops.status': 'FAILED',
    'reviewops.tags': { job: 'nightly' },
    'reviewops.tag.country': 'de',
    'reviewops.item.count': 0,
    'reviewops.empty_fields': ['text'],
    'reviewops.will_retry': true,
    'http.status_code': 429,
    'http.user_agent': 'curl/8',
    'http.resend_count': 2,
  }
  assert.deepEqual(await exportLogs([resource('bakery'), resource('cafe')], [record]), [{}, {}])

  const { items } = await ops.logs.list()
  assert.equal(new Set(items.map((log) => log.accountId)).size, 2, 'equal records of two accounts are two')
  assert.partialDeepStrictEqual(items[0], {
    platform: 'platform-b',
    tags: { version: '1.4', country: 'de', job: 'nightly' },
    itemCount: 0,
    emptyFields: ['text'],
    willRetry: true,
    errorCode: '429',
    userAgent: 'curl/8',
    retryCount: 2,
  })
})

test('a 64-bit resource id is exact, and one that JSON has rounded is refused', async () => {
  const { ops, accountId } = await createTenant()
  const records = [1234567890123456789n, 2 ** 62].map((id) => ({ 'reviewops.resource.id': id }))
  const [{ partialSuccess }] = await exportLogs([{ 'reviewops.account.id': accountId }], records)
  assert.match(partialSuccess.errorMessage, /^1 rejected: resourceId: .*keep its digits/)
  assert.deepEqual(
    (await ops.logs.list()).items.map((log) => log.resourceId),
    ['1234567890123456789'],
  )
})
