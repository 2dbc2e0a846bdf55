import type { LogEntry } from '../../../supabase/functions/_shared/contract/log-entry.ts'
import type { SampleAccount } from './fleet.ts'
import { BAD_PROXY, type Fault, INCIDENTS, LOCKED_OUT_ACCOUNT, type Operation, yieldOf } from './incidents.ts'
import { OPERATIONS, seededRandom, USER_AGENTS } from './sampling.ts'

const MINUTE = 60_000
const HOUR = 60 * MINUTE
const MEAN_PER_MINUTE = 4.5
const RETRY_LOGIN_MINUTES = 20
const MOST_RETRIES = 2
const RETRY_DELAY_MS = 5000
const NEW_VERSION_HOURS_AGO = 52

/** Each with how much it slows a request. */
const PROXIES: [string, number][] = [
  ['ams-1.proxy.example.net:8080', 0.85],
  ['fra-1.proxy.example.net:8080', 0.9],
  [BAD_PROXY, 0.95],
  ['icn-1.proxy.example.net:8080', 1],
  ['icn-2.proxy.example.net:8080', 1.05],
  ['nrt-1.proxy.example.net:8080', 1],
  ['iad-1.proxy.example.net:8080', 1.15],
  ['gru-1.proxy.example.net:8080', 1.4],
]

const USUAL_MS: Record<string, number> = {
  CHECK_LOGIN: 1250,
  VALIDATE_SESSION: 380,
  GET_REVIEWS: 900,
  GET_STORES: 560,
}

const JOBS: Record<string, string> = {
  CHECK_LOGIN: 'sessions',
  VALIDATE_SESSION: 'sessions',
  GET_REVIEWS: 'collect',
  GET_STORES: 'collect',
}

export type SampleEntry = LogEntry & { accountId: string; createdAt: string }

/** Busy in the afternoon and quiet before dawn, on this machine's clock, and a little busier at weekends. */
function busyness(time: number): number {
  const date = new Date(time)
  const hour = date.getHours() + date.getMinutes() / 60
  const weekend = date.getDay() % 6 === 0 ? 1.12 : 1
  return weekend * (1 + 0.5 * Math.cos(((hour - 15) / 24) * 2 * Math.PI))
}

function pick<T>(choices: T[], random: () => number): T {
  return choices[Math.floor(random() * choices.length)] as T
}

function failure(fault: Fault, retryCount: number, random: () => number): Partial<SampleEntry> {
  return {
    status: 'FAILED',
    errorType: fault.errorType,
    errorCode: fault.errorCode,
    errorMessage: fault.message.replace('#', String(Math.floor(1000 + random() * 9000))),
    willRetry: fault.isRetried && retryCount < MOST_RETRIES,
    screenshotPath: fault.screenshot,
  }
}

/** An operation's first attempt, and the retries that follow it. */
function attemptsOf(
  account: SampleAccount,
  operationType: string,
  time: number,
  now: number,
  random: () => number,
  retryCount = 0,
): SampleEntry[] {
  const [proxyUsed, distance] = pick(PROXIES, random)
  const operation: Operation = { account, operationType, proxyUsed, hoursAgo: (now - time) / HOUR }
  const fault = INCIDENTS.find((incident) => random() < incident.chance(operation))
  const jitter = Math.exp(0.5 * (random() + random() - 1))
  const usualMs = (USUAL_MS[operationType] ?? 820) * distance * (0.8 + 0.2 * busyness(time))
  const isFetch = operationType === 'GET_REVIEWS'
  const entry: SampleEntry = {
    accountId: account.id,
    operationType,
    status: 'SUCCESS',
    createdAt: new Date(time).toISOString(),
    executionTimeMs: Math.round(usualMs * jitter * (fault?.slowdown ?? 1)),
    authTypeDetected: account.authType,
    proxyUsed,
    userAgent: pick(USER_AGENTS, random),
    requestPayload: isFetch ? { page: 1 + Math.floor(random() * 4), sort: 'newest' } : undefined,
    resourceId: isFetch ? `shop-${account.name.slice(0, -2)}` : undefined,
    retryCount,
    tags: {
      job: JOBS[operationType] ?? 'replies',
      version: operation.hoursAgo < NEW_VERSION_HOURS_AGO ? '2.4.0' : '2.3.1',
    },
    ...(isFetch && !fault && yieldOf(operation, random)),
    ...(operationType === 'GET_STORES' && !fault && { itemCount: 1 + (account.name.length % 3) }),
    ...(fault && failure(fault, retryCount, random)),
  }
  if (!entry.willRetry) return [entry]
  return [entry, ...attemptsOf(account, operationType, time + RETRY_DELAY_MS, now, random, retryCount + 1)]
}

/** The fleet's entries after one time and up to `now`, oldest first. A `screenshotPath` names a local file. */
export function trafficBetween(accounts: SampleAccount[], after: number, now: number): SampleEntry[] {
  const byWeight = accounts.flatMap((account) =>
    Array<SampleAccount>(Math.round(account.weight * 20)).fill(account),
  )
  const lockedOut = accounts.find((account) => account.name === LOCKED_OUT_ACCOUNT) as SampleAccount
  const entries: SampleEntry[] = []

  // From a minute early, since its retries may fall after `after`.
  for (let minute = Math.floor(after / MINUTE) - 1; minute * MINUTE <= now; minute++) {
    // Seeded by the clock, so that a later run continues this one.
    const random = seededRandom(minute)
    const start = minute * MINUTE
    if (minute % RETRY_LOGIN_MINUTES === 0)
      entries.push(...attemptsOf(lockedOut, 'CHECK_LOGIN', start, now, random))

    const count = Math.floor(MEAN_PER_MINUTE * busyness(start) + random())
    for (let slot = 0; slot < count; slot++) {
      const own = seededRandom(random() * 2 ** 32)
      const time = start + 1 + Math.floor(((slot + own()) / count) * (MINUTE - 1))
      entries.push(...attemptsOf(pick(byWeight, own), pick(OPERATIONS, own), time, now, own))
    }
  }
  return entries
    .filter(({ createdAt }) => Date.parse(createdAt) > after && Date.parse(createdAt) <= now)
    .toSorted((a, b) => Date.parse(a.createdAt) - Date.parse(b.createdAt))
}
