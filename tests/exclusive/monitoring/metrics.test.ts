import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { test } from 'node:test'
import { findTool } from '../../../scripts/test/system-tools.ts'
import { METRICS_TOKEN } from '../../support/prometheus.ts'
import { testStack } from '../../support/stack.ts'
import { createTenant, ingest, request } from '../../support/tenant.ts'

const promtool = findTool('promtool')
const bearer = (token) => ({ authorization: `Bearer ${token}` })

async function status(path, method, headers) {
  const response = await fetch(`${(await testStack()).url}/${path}`, { method, headers })
  await response.arrayBuffer()
  return response.status
}

async function scrape() {
  const lines = (await (await request('metrics')).text()).trim().split('\n')
  const samples = lines.filter((line) => !line.startsWith('#')).map((line) => line.split(/ (?=\S+$)/))
  return new Map(samples.map(([series, value]) => [series.replace('reviewops_', ''), Number(value)]))
}

test('a batch moves each counter by what it held, once', async () => {
  const { entry } = await createTenant('platform-c')
  const stamped = (fields) =>
    entry({ id: crypto.randomUUID(), createdAt: new Date().toISOString(), ...fields })
  const batch = [
    stamped({ executionTimeMs: 80 }),
    stamped({ executionTimeMs: 7000, status: 'FAILED', errorType: 'TIMEOUT', retryCount: 2 }),
    stamped({ status: 'FAILED', errorType: 'OUR_OWN' }),
  ]
  const before = await scrape()
  await ingest(batch)
  await ingest(batch)
  const after = await scrape()

  const rise = (name, label = '') => {
    const series = `${name}{platform="platform-c",operation="GET_REVIEWS"${label && `,${label}`}}`
    return after.get(series) - before.get(series)
  }
  assert.deepEqual(
    [rise('operations_total', 'status="SUCCESS"'), rise('operations_total', 'status="FAILED"')],
    [1, 2],
  )
  assert.deepEqual(
    [rise('errors_total', 'error_type="TIMEOUT"'), rise('errors_total', 'error_type="OTHER"')],
    [1, 1],
  )
  assert.equal(rise('retries_total'), 2)
  assert.deepEqual([rise('operation_duration_ms_count'), rise('operation_duration_ms_sum')], [2, 7080])
  const buckets = [50, 100, 5000, 10000, '+Inf'].map((le) =>
    rise('operation_duration_ms_bucket', `le="${le}"`),
  )
  assert.deepEqual(buckets, [0, 1, 1, 2, 2])
})

test('values that callers choose add a bounded number of series', async () => {
  const { entry } = await createTenant()
  const notOfProxies = (series) => [...series.keys()].filter((name) => !name.startsWith('proxy_'))
  const before = await scrape()
  await ingest(
    Array.from({ length: 300 }, (_, n) =>
      entry({ status: 'FAILED', errorType: `E${n}`, proxyUsed: `p${n}:80` }),
    ),
  )
  const after = await scrape()
  assert.deepEqual(notOfProxies(after).sort(), notOfProxies(before).sort())
  assert.equal(after.size - notOfProxies(after).length, 2 * 26)
})

test('promtool reads the text, and objects only to the unit in a name', { skip: !promtool }, async () => {
  const input = await (await request('metrics')).text()
  const { stdout, stderr } = spawnSync(promtool, ['check', 'metrics'], { input, encoding: 'utf8' })
  const complaints = (stdout + stderr)
    .split('\n')
    .filter((line) => line && !line.includes('abbreviated units'))
  assert.deepEqual(complaints, [])
})

test("Prometheus's token reads the metrics and nothing else", async () => {
  assert.equal(await status('functions/v1/metrics', 'GET', bearer(METRICS_TOKEN)), 200)
  for (const [method, path] of [
    ['GET', 'functions/v1/api/logs'],
    ['POST', 'functions/v1/ingest/logs'],
    ['POST', 'functions/v1/maintenance'],
    ['GET', 'rest/v1/operation_logs'],
  ]) {
    assert.equal(await status(path, method, { apikey: METRICS_TOKEN, ...bearer(METRICS_TOKEN) }), 401, path)
  }
})

test("no credential, a wrong token, the publishable key and a person's token are refused", async () => {
  const { publishableKey } = await testStack()
  const { owner } = await createTenant()
  const asPerson = { apikey: publishableKey, ...bearer(owner.token) }
  for (const headers of [{}, bearer(''), bearer(`${METRICS_TOKEN}0`), { apikey: publishableKey }, asPerson]) {
    assert.equal(await status('functions/v1/metrics', 'GET', headers), 401)
  }
})
