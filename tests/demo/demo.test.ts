import assert from 'node:assert/strict'
import { randomUUID } from 'node:crypto'
import { test } from 'node:test'
import { runDemo } from '../../scripts/demo/run-demo.ts'
import { sql, testStack } from '../support/stack.ts'
import { faultsIn } from './faults.ts'

test("the demo's report shows each planted fault, with the right counts", async () => {
  const printed = []
  const { organizationId, logged, scrape, report } = await runDemo(
    await testStack(),
    (text) => printed.push(text),
    randomUUID(),
  )

  // 16 accounts, 3 pages of 3 reviews each, 6 days. Crawlee itself sees nothing wrong.
  const requests = 16 * 3 * 6
  assert.partialDeepStrictEqual(scrape, { finished: requests, failed: 0 })
  const [challenged, loggedOut, redesigned, firstOnDeadProxy] = [
    4 * 1 * 6,
    2 * 3 * 5,
    4 * 3 * 4,
    requests / 3,
  ]
  assert.deepEqual(faultsIn(report, scrape.deadProxy), {
    CAPTCHA: challenged,
    AUTH_REQUIRED: loggedOut,
    PROXY: firstOnDeadProxy,
    deadProxy: { total: firstOnDeadProxy, failed: firstOnDeadProxy },
    retried: firstOnDeadProxy,
    emptyRuns: redesigned,
    itemCount: 3 * (requests - challenged - loggedOut - redesigned),
  })
  assert.equal(report.overview.current.total, logged)
  assert.equal(logged, requests + firstOnDeadProxy + 16 * 6)

  const stale = report.sessions.needsRefresh.map((account) => account.externalId)
  assert.deepEqual(stale.toSorted(), ['harbour-a', 'harbour-d'])
  const payloads = await sql('select request_payload from public.operation_logs where organization_id = $1', [
    organizationId,
  ])
  assert.doesNotMatch(JSON.stringify(payloads), /correct horse/)

  const text = printed.join('\n')
  assert.match(text, new RegExp(`CAPTCHA +${challenged} `))
  assert.match(text, new RegExp(`AUTH_REQUIRED +${loggedOut} `))
  assert.match(text, new RegExp(`${scrape.deadProxy} +${firstOnDeadProxy} +${firstOnDeadProxy} `))
  assert.match(text, new RegExp(`returned nothing\\n +GET_REVIEWS .* ${redesigned}\\n`))
})
