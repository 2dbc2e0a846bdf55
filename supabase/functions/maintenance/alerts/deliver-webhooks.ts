import { call, SERVICE } from '../../_shared/postgres/database.ts'
import { type Delivery, postMessage } from './post-message.ts'

export interface DeliveryCounts {
  delivered: number
  undelivered: number
  hasMore: boolean
}

const PER_WEBHOOK = 20

/** No request starts after this, so that the last has its answer within the minute of the lease. */
const DEADLINE_MS = 25_000

/** Slack takes one message a second. */
const PACE_MS: Record<Delivery['format'], number> = { json: 0, slack: 1000 }

/** Sends the messages that are due: to all receivers at once, and to each one at a time. */
export async function deliverWebhooks(): Promise<DeliveryCounts> {
  const webhookIds = await call<string>(SERVICE, 'private.lease_webhooks')
  const counts = { delivered: 0, undelivered: 0, hasMore: false }
  const deadline = Date.now() + DEADLINE_MS

  async function deliverTo(webhookId: string): Promise<void> {
    let isAnswering = false
    for (let sent = 0; sent < PER_WEBHOOK && Date.now() < deadline; sent++) {
      const next = { perWebhook: 1, onlyWebhook: webhookId }
      const [delivery] = await call<Delivery>(SERVICE, 'private.claim_webhook_deliveries', next)
      if (!delivery) return
      const outcome = await postMessage(delivery)
      await call(SERVICE, 'private.settle_webhook_delivery', { id: delivery.id, ...outcome })
      isAnswering = outcome.error === null
      counts[isAnswering ? 'delivered' : 'undelivered'] += 1
      // After the last one too, since the next run may begin at once.
      await new Promise((resolve) => setTimeout(resolve, PACE_MS[delivery.format]))
    }
    counts.hasMore ||= isAnswering
  }

  await Promise.all(
    webhookIds.map((id) => deliverTo(id).finally(() => call(SERVICE, 'private.release_webhook', { id }))),
  )
  return counts
}
