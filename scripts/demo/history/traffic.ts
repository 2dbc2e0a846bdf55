import type { LogEntry } from '../../../supabase/functions/_shared/log-entry.ts'
import { OPERATIONS, seededRandom, USER_AGENTS } from '../../bench/workload.ts'
import type { SampleAccount } from './fleet.ts'
import { BAD_PROXY, type Fault, INCIDENTS, LOCKED_OUT_ACCOUNT, type Operation } from './incidents.ts'

const MINUTE = 60_000
const HOUR = 60 * MINUTE
const MEAN_PER_MINUTE = 4.5
const RETRY_LOGIN_MINUTES = 20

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

function failure(fault: Fault, random: () => number): Partial<SampleEntry> {
  return {
    status: 'FAILED',
    errorType: fault.errorType,
    errorCode: fault.errorCode,
    errorMessage: fault.message.replace('#', String(Math.floor(1000 + random() * 9000))),
    retryCount: Math.floor(random() * 3),
    screenshotPath: fault.screenshot,
  }
}

function entryOf(
  account: SampleAccount,
  operationType: string,
  time: number,
  now: number,
  random: () => number,
): SampleEntry {
  const [proxyUsed, distance] = pick(PROXIES, random)
  const operation: Operation = { account, operationType, proxyUsed, hoursAgo: (now - time) / HOUR }
  const fault = INCIDENTS.find((incident) => random() < incident.chance(operation))
  const jitter = Math.exp(0.5 * (random() + random() - 1))
  const usualMs = (USUAL_MS[operationType] ?? 820) * distance * (0.8 + 0.2 * busyness(time))
  const isFetch = operationType === 'GET_REVIEWS'
  return {
    accountId: account.id,
    operationType,
    status: 'SUCCESS',
    createdAt: new Date(time).toISOString(),
    executionTimeMs: Math.round(usualMs * jitter * (fault?.slowdown ?? 1)),
    authTypeDetected: account.authType,
    proxyUsed,
    userAgent: pick(USER_AGENTS, random),
    requestPayload: isFetch ? { page: 1 + Math.floor(random() * 4), sort: 'newest' } : undefined,
    responseSummary: isFetch && !fault ? { reviews: Math.floor(random() * 20) } : undefined,
    ...(fault && failure(fault, random)),
  }
}

/** The fleet's entries after one time and up to `now`, oldest first. A `screenshotPath` names a local file. */
export function trafficBetween(accounts: SampleAccount[], after: number, now: number): SampleEntry[] {
  const byWeight = accounts.flatMap((account) =>
    Array<SampleAccount>(Math.round(account.weight * 20)).fill(account),
  )
  const lockedOut = accounts.find((account) => account.name === LOCKED_OUT_ACCOUNT) as SampleAccount
  const entries: SampleEntry[] = []

  for (let minute = Math.floor(after / MINUTE); minute * MINUTE <= now; minute++) {
    // Seeded by the clock, so that a later run continues this one.
    const random = seededRandom(minute)
    const start = minute * MINUTE
    if (minute % RETRY_LOGIN_MINUTES === 0)
      entries.push(entryOf(lockedOut, 'CHECK_LOGIN', start, now, random))

    const count = Math.floor(MEAN_PER_MINUTE * busyness(start) + random())
    for (let slot = 0; slot < count; slot++) {
      const own = seededRandom(random() * 2 ** 32)
      const time = start + 1 + Math.floor(((slot + own()) / count) * (MINUTE - 1))
      entries.push(entryOf(pick(byWeight, own), pick(OPERATIONS, own), time, now, own))
    }
  }
  return entries.filter(({ createdAt }) => Date.parse(createdAt) > after && Date.parse(createdAt) <= now)
}
