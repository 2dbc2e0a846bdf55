import assert from 'node:assert/strict'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { text } from 'node:stream/consumers'
import { setTimeout } from 'node:timers/promises'
import { Webhook } from 'standardwebhooks'
import { createReviewOps } from '../../../src/client/index.ts'
import { secretClient, sql } from '../../support/stack.ts'
import { request } from '../../support/tenant.ts'

export const makeRetriesDue = () =>
  sql('update private.webhook_deliveries set next_attempt_at = now() where next_attempt_at is not null')

export async function maintain() {
  const response = await request('maintenance', { method: 'POST', body: '{"jobs": ["alerts"]}' })
  const { done, jobs } = await response.json()
  assert.equal(jobs.alerts.error, undefined)
  if (!done) await maintain()
}

/** A webhook of the tenant's, or with `{}` of the fleet's, to a receiver that answers with `statuses` in turn and then with 200. */
export async function receive(
  t,
  { organizationId },
  { format = 'json', statuses = [], headers = {}, delayMs = 0 } = {},
) {
  const received = []
  const server = createServer(async (incoming, reply) => {
    received.push({
      path: incoming.url,
      headers: incoming.headers,
      body: await text(incoming),
      at: Date.now(),
    })
    await setTimeout(delayMs)
    reply
      .writeHead(statuses.shift() ?? 200, { location: '/elsewhere', connection: 'close', ...headers })
      .end()
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const { webhooks } = createReviewOps(secretClient())
  const url = `http://127.0.0.1:${server.address().port}/hooks/private-path`
  const { id, secret } = await webhooks.add({ url, format, organizationId })
  t.after(() => Promise.allSettled([webhooks.remove(id), server.close()]))
  return {
    id,
    server,
    received,
    verified: () => received.map(({ body, headers }) => new Webhook(secret).verify(body, headers)),
    state: async () => (await webhooks.list()).items.find((webhook) => webhook.id === id),
  }
}
