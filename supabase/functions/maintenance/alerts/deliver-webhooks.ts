import { Webhook } from 'standardwebhooks'
import type { AlertEvent } from '../../_shared/contract/alerts.ts'
import { call, SERVICE } from '../../_shared/postgres/database.ts'
import { slackMessage } from './slack-message.ts'

interface Delivery {
  id: string
  webhookId: string
  url: string
  format: 'json' | 'slack'
  secret: string
  message: AlertEvent
}

export interface DeliveryCounts {
  delivered: number
  undelivered: number
  hasMore: boolean
}

const PER_WEBHOOK = 20
const TIMEOUT_MS = 10_000

/** No request starts after this, so that all are settled before the first retry is due, a minute on. */
const DEADLINE_MS = 30_000

/** Sends the deliveries that are due: to all receivers at once, and to each one at a time. */
export async function deliverWebhooks(): Promise<DeliveryCounts> {
  const due = await call<Delivery>(SERVICE, 'private.claim_webhook_deliveries', { perWebhook: PER_WEBHOOK })
  const counts = { delivered: 0, undelivered: due.length, hasMore: false }
  const deadline = Date.now() + DEADLINE_MS

  const queues = Map.groupBy(due, (delivery) => delivery.webhookId).values()
  await Promise.all(
    [...queues].map(async (queue) => {
      let delivered = 0
      for (const delivery of queue.toSorted((a, b) => Number(a.message.id) - Number(b.message.id))) {
        const error = Date.now() < deadline ? await send(delivery) : 'The receiver was too slow to get to it.'
        await call(SERVICE, 'private.settle_webhook_delivery', { id: delivery.id, error })
        if (error === null) delivered += 1
      }
      counts.delivered += delivered
      counts.undelivered -= delivered
      counts.hasMore ||= delivered === PER_WEBHOOK
    }),
  )
  return counts
}

/** Posts one delivery, signed as Standard Webhooks says. Resolves to what went wrong, or null. */
async function send({ id, url, format, secret, message }: Delivery): Promise<string | null> {
  try {
    const body = JSON.stringify(format === 'slack' ? slackMessage(message) : message)
    const now = new Date()
    const response = await fetch(url, {
      method: 'POST',
      body,
      headers: {
        'content-type': 'application/json',
        'webhook-id': id,
        'webhook-timestamp': String(Math.floor(now.getTime() / 1000)),
        'webhook-signature': new Webhook(secret).sign(id, now, body),
      },
      redirect: 'manual',
      signal: AbortSignal.timeout(TIMEOUT_MS),
    })
    await response.body?.cancel()
    return response.ok ? null : `The receiver answered ${response.status}.`
  } catch (error) {
    // A URL can be a secret, as Slack's are.
    const { message: problem, cause } = error as Error
    const reason = cause instanceof Error ? cause.message : problem
    return `No answer: ${reason.replace(/https?:\/\/[^\s)]+/g, 'the URL')}`
  }
}
