import assert from 'node:assert/strict'
import { test } from 'node:test'
import { findTool } from '../../scripts/test/system-tools.ts'
import { eventually } from '../support/eventually.ts'
import { readMonitoringFile, startPrometheus } from '../support/prometheus.ts'
import { sql, testStack } from '../support/stack.ts'
import { createTenant, ingest, request } from '../support/tenant.ts'

const program = findTool('prometheus')

test('a real Prometheus scrapes the stack and answers every query', { skip: !program }, async (t) => {
  const instance = new URL((await testStack()).url).host
  const prometheus = await startPrometheus(program, instance)
  t.after(() => prometheus.stop())
  const { entry, organizationId } = await createTenant()
  await sql(`select private.set_alert('Scraped', '', true, 'Broken.', organization_id => $1)`, [
    organizationId,
  ])
  await (await request('maintenance', { method: 'POST', body: '{"jobs": ["partitions"]}' })).json()

  const variables = { $instance: instance, $platform: '.*', $__range: '4s', $__rate_interval: '4s' }
  const dashboard = readMonitoringFile('grafana-dashboard.json')
  const queries = dashboard.panels
    .flatMap((panel) => panel.targets ?? [])
    .map(({ expr }) => expr.replace(/\$\w+/g, (name) => variables[name]))
  assert.ok(queries.length >= 15)

  const unanswered = new Set(queries)
  await eventually(async () => {
    await ingest([
      entry({ executionTimeMs: 300, proxyUsed: 'proxy.example:8080' }),
      entry({ executionTimeMs: 900, status: 'FAILED', errorType: 'TIMEOUT', retryCount: 1 }),
    ])
    for (const query of unanswered) {
      const { result } = await prometheus.api('query', { query })
      if (result.some(({ value }) => Number.isFinite(Number(value[1])))) unanswered.delete(query)
    }
    assert.deepEqual([...unanswered], [])
  }, 500)

  const { groups } = await prometheus.api('rules')
  const names = await prometheus.api('label/__name__/values')
  const rules = groups.flatMap((group) => group.rules)
  assert.equal(rules.length, 10)
  for (const rule of rules) {
    assert.equal(rule.health, 'ok', rule.lastError)
    for (const name of rule.query.match(/reviewops_\w+/g) ?? []) assert.ok(names.includes(name), name)
  }
})
