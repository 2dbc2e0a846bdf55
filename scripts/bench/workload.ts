import type { LogEntry } from '../../supabase/functions/_shared/contract/log-entry.ts'
import { OPERATIONS, seededRandom, USER_AGENTS } from '../demo/history/sampling.ts'

export { OPERATIONS, seededRandom, USER_AGENTS }

export const ACCOUNTS = 3500
export const ACCOUNTS_PER_ORGANIZATION = 7
export const FAILURE_RATE = 0.08
export const PROXIES = 20

/** An error type, and a message to which a number is added. */
export const ERRORS: [type: string, message: string][] = [
  ['TIMEOUT', 'page.goto: Timeout 30000ms exceeded while loading the reviews of shop '],
  ['AUTH_REQUIRED', 'Request failed with status code 401 for session '],
  ['RATE_LIMIT', 'Request failed with status code 429, request '],
  ['SELECTOR_NOT_FOUND', 'No element found for selector .review-card on page '],
  ['PROXY', 'Proxy response (502) when tunnelling, connection '],
]

/** Makes entries as a scraper logs them, with no id or time. Each is about 400 bytes as a row. */
export function entryMaker(accountIds: string[], seed = 1): () => LogEntry {
  const random = seededRandom(seed)
  const below = (limit: number): number => Math.floor(random() * limit)
  const pick = <T>(choices: T[]): T => choices[below(choices.length)] as T

  return () => {
    const account = below(accountIds.length)
    const shop = 100_000 + account
    const normal = Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random())
    const entry: LogEntry = {
      accountId: accountIds[account] as string,
      operationType: pick(OPERATIONS),
      status: 'SUCCESS',
      resourceId: `shop-${shop}`,
      executionTimeMs: Math.round(800 * Math.exp(0.7 * normal)),
      authTypeDetected: account % 4 === 0 ? '2FA' : 'NORMAL',
      proxyUsed: `proxy-${below(PROXIES)}.example.net:8080`,
      userAgent: pick(USER_AGENTS),
      requestPayload: { page: 1 + below(20), sort: 'newest' },
    }
    if (random() >= FAILURE_RATE) return { ...entry, responseSummary: { reviews: below(50), cached: false } }
    const [errorType, message] = pick(ERRORS)
    return { ...entry, status: 'FAILED', errorType, errorMessage: message + below(1e6), retryCount: below(3) }
  }
}

/** Thirty days whose ends fall on no whole day, hour or ten minutes, as a real question's do. */
export function lastThirtyDays(): { from: Date; to: Date } {
  const to = new Date()
  to.setUTCHours(-10, 25, 0, 0)
  return { from: new Date(to.getTime() - 30 * 86_400_000), to }
}
