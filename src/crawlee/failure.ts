import type { Reply } from '../../supabase/functions/_shared/errors/pages/reply.ts'
import type { TrackedOperation } from '../logger/outcome.ts'
import { failureOfError } from '../logger/outcome.ts'
import { type Failure, judgePage, judgeStatus } from '../logger/replies/judge-reply.ts'

export type Thrown = { error: unknown } | undefined

// Crawlee calls every 401, 403 and 429 "blocked", whoever sent it.
const REFUSED_BY_STATUS = /Request blocked - received|Blocked by status code|Received blocked status code/
// Reports group failures by a message's first line, and this one names no cause.
const ROTATION_NOTICE = /Detected a session error, rotating session\.\.\.\s+(?=\S)/

/** Crawlee puts proxy-chain in front of a browser, and it answers a failed connection with a page of its own. */
const RELAY_STATUSES: Record<number, { errorMessage: string; blamesProxy: boolean }> = {
  590: { errorMessage: 'The proxy refused the request', blamesProxy: true },
  593: { errorMessage: 'Host not found', blamesProxy: true },
  594: { errorMessage: 'Connection refused', blamesProxy: true },
  595: { errorMessage: 'Connection reset', blamesProxy: false },
  596: { errorMessage: 'Broken pipe', blamesProxy: false },
  597: { errorMessage: 'The proxy refused its credentials', blamesProxy: true },
}

function judgeRelay({ status = 200 }: Reply, { proxyUsed }: TrackedOperation): Failure | undefined {
  const known = RELAY_STATUSES[status]
  const errorType = known?.blamesProxy && proxyUsed ? 'PROXY' : 'NETWORK'
  return known && { errorType, errorCode: `${status}`, errorMessage: known.errorMessage }
}

/** Crawlee's verdict on an attempt, unless it took a wall or a failed connection for the page. */
export function failureOf(entry: TrackedOperation, thrown: Thrown, landing: Reply = {}): Failure | undefined {
  const relay = judgeRelay(landing, entry)
  const page = judgePage(landing, entry)
  if (relay || !thrown) return relay ?? page
  const failure = failureOfError(entry, thrown.error, landing)
  const refusal = !page && REFUSED_BY_STATUS.test(failure.errorMessage) ? judgeStatus(landing) : undefined
  return { ...(refusal ?? failure), errorMessage: failure.errorMessage.replace(ROTATION_NOTICE, '') }
}
