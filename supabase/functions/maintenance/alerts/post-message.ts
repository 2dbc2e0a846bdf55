import { Webhook } from 'standardwebhooks'
import type { WebhookMessage } from '../../_shared/contract/alerts.ts'
import { retryAfterSeconds } from './retry-after.ts'
import { slackMessage } from './slack-message.ts'

export interface Delivery {
  id: string
  url: string
  format: 'json' | 'slack'
  secret: string
  message: WebhookMessage
}

export interface Outcome {
  /** Null when it was delivered. */
  error: string | null
  status?: number
  retryAfterSeconds?: number
}

/** The longest that Standard Webhooks advises. */
const TIMEOUT_MS = 30_000

/** Posts one message, signed as Standard Webhooks says. It never rejects. */
export async function postMessage({ id, url, format, secret, message }: Delivery): Promise<Outcome> {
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
    const { ok, status, headers } = response
    if (ok) return { error: null }
    const wait = retryAfterSeconds(headers.get('retry-after'), Date.now())
    return { error: `The receiver answered ${status}.`, status, retryAfterSeconds: wait }
  } catch (error) {
    // A URL can be a secret, as Slack's are.
    const { message: problem, cause } = error as Error
    const reason = cause instanceof Error ? cause.message : problem
    return { error: `No answer: ${reason.replace(/https?:\/\/[^\s)]+/g, 'the URL')}` }
  }
}
