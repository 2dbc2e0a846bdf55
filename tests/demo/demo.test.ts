import assert from 'node:assert/strict'
import { randomUUID } from 'node:crypto'
import { test } from 'node:test'
import { runDemo } from '../../scripts/demo/run-demo.ts'
import { BAD_PROXY } from '../../scripts/demo/scrape.ts'
import { sql, testStack } from '../support/stack.ts'

test("the demo's report shows each planted fault, from logs that went through", async () => {
  const printed = []
  const { organizationId, logged, report } = await runDemo(
    await testStack(),
    (text) => printed.push(text),
    randomUUID(),
  )

  const rows = await sql(
    `select platform, error_type, request_payload from public.operation_logs
     where organization_id = $1 and proxy_used like 'proxy-%'`,
    [organizationId],
  )
  assert.equal(rows.length, logged)
  assert.equal(report.overview.current.total, logged)
  assert.doesNotMatch(JSON.stringify(rows), /correct horse/)

  const platformsWith = (type) => [
    ...new Set(rows.filter((row) => row.error_type === type).map((row) => row.platform)),
  ]
  assert.deepEqual(platformsWith('SELECTOR_NOT_FOUND'), ['platform-c'])
  assert.deepEqual(platformsWith('RATE_LIMIT'), ['platform-b'])
  assert.equal(report.proxies.items.at(-1).proxyUsed, BAD_PROXY)
  const score = (authType) => report.sessions.items.find((line) => line.authType === authType).avgScore
  assert.ok(score('2FA') < score('NORMAL'))
  const stale = report.sessions.needsRefresh.map((account) => account.externalId)
  assert.ok(stale.includes('harbour-a') && stale.includes('harbour-d') && !stale.includes('uptown-a'))
  for (const type of ['PROXY', 'TIMEOUT', 'AUTH_REQUIRED', 'RATE_LIMIT', 'SELECTOR_NOT_FOUND']) {
    assert.match(printed.join('\n'), new RegExp(` ${type} `))
  }
  assert.match(printed.join('\n'), /\d\. GET_REVIEWS on platform-c failed/)
})
