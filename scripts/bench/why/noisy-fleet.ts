import type { Entry } from './count-cells.ts'
import type { Random } from './random.ts'

export const DAY_MS = 86_400_000
const BURST_MS = 20 * 60_000

/** An operation before it is known how it went. Faults change these. */
export interface Run extends Pick<Entry, 'at' | 'values'> {
  risk: number
  durationMs: number
  itemCount?: number
}

export interface NoisyShape {
  /** A day. */
  operations: number
  accounts: number
  days: number
  /** `fixed`: a pool of addresses. `ports` and `exits`: a new port, or address, for each request. */
  proxies: 'fixed' | 'ports' | 'exits'
}

const PLATFORMS = ['platform-a', 'platform-b', 'platform-c', 'platform-d']
const OPERATIONS = ['GET_REVIEWS', 'CHECK_LOGIN', 'VALIDATE_SESSION', 'ADD_REPLY', 'GET_STORES']
const COUNTRIES = ['kr', 'de', 'us', 'jp', 'br']

/**
 * A fleet with no incident, and all that makes it hard to see one: a platform that always fails about 14%,
 * harder logins, two long-dead accounts, uneven accounts, bursts, day and night, and a release along the way.
 */
export function noisyRuns(random: Random, shape: NoisyShape, to: number): Run[] {
  const baseRisk = random.between(0.015, 0.05)
  const hardPlatform = random.pick(PLATFORMS)
  const loginFactor = random.between(2, 3.5)
  const unevenness = random.between(0.4, 0.8)
  const pool = random.scale(8, 30)
  const stickiness = random.pick([0, 0.9])
  const agents = Array.from({ length: random.scale(3, 8) }, (_, index) => `Chrome/${120 + index}.0`)
  const paces = new Map([...PLATFORMS, ...OPERATIONS].map((name) => [name, random.spread(0.4)]))
  const [night, peak, jitter] = [random.between(0.3, 0.8), random.next(), random.between(0.3, 0.7)]
  const start = to - shape.days * DAY_MS
  const releasedAt = random.between(start, to + DAY_MS)

  const accounts = Array.from({ length: shape.accounts }, (_, index) => {
    const platform = random.pickSkewed(PLATFORMS)
    const odds = platform === hardPlatform ? 0.11 : baseRisk
    return {
      accountId: `account-${index}`,
      platform,
      authTypeDetected: random.next() < 0.3 ? '2FA' : 'NORMAL',
      country: random.pickSkewed(COUNTRIES),
      agent: random.pickSkewed(agents),
      proxy: Math.floor(random.next() * pool),
      odds: odds * random.spread(unevenness),
      pace: random.spread(0.25),
      items: 12 * random.spread(0.8),
    }
  })
  for (const dead of [random.pickSkewed(accounts), random.pick(accounts)]) dead.odds = 200

  const proxyOf = (index: number): string => {
    const draw = (count: number): number => Math.floor(random.next() * count)
    if (shape.proxies === 'ports') return `gate.vendor-${index % 5}.example:${10_000 + draw(50_000)}`
    if (shape.proxies === 'exits') return `10.${index % 3}.${index}.${draw(250)}:${3000 + draw(100)}`
    return `proxy-${index}.example:8080`
  }

  const runs: Run[] = []
  while (runs.length < shape.operations * shape.days) {
    const at = Math.floor(random.between(start, to))
    const daylight = Math.cos(2 * Math.PI * ((at - start) / DAY_MS - peak))
    if (random.next() * (1 + night) > 1 + night * daylight) continue
    const account = random.pickSkewed(accounts)
    const { accountId, platform, authTypeDetected } = account
    const operationType = random.pickSkewed(OPERATIONS)
    const odds = account.odds * (operationType === 'CHECK_LOGIN' ? loginFactor : 1) * (1 + 0.2 * daylight)
    const pace = paces.get(platform)! * paces.get(operationType)! * account.pace * (1 + 0.1 * daylight)
    runs.push({
      at,
      values: {
        accountId,
        platform,
        operationType,
        authTypeDetected,
        proxyUsed: proxyOf(random.next() < stickiness ? account.proxy : Math.floor(random.next() * pool)),
        userAgent: random.next() < 0.8 ? account.agent : random.pick(agents),
        resourceId: `shop-${accountId.slice(8)}-${Math.floor(random.next() * 3)}`,
        'tag.country': account.country,
        'tag.version': at < releasedAt ? '1.4.0' : '1.4.1',
      },
      risk: odds / (1 + odds),
      durationMs: 900 * pace * random.spread(jitter),
      itemCount: operationType === 'GET_REVIEWS' ? Math.floor(account.items * random.spread(0.5)) : undefined,
    })
  }
  addBursts(random, runs, start, to)
  return runs
}

/** Every 20 minutes each platform or account has a mood, and now and then something has a bad 20 minutes. */
function addBursts(random: Random, runs: Run[], start: number, to: number): void {
  const moody = random.pick(['platform', 'accountId', 'tag.country'] as const)
  const moodiness = random.between(0.2, 0.6)
  const moods = new Map<string, number>()
  for (const run of runs) {
    const key = `${run.values[moody]} ${Math.floor((run.at - start) / BURST_MS)}`
    const mood = moods.get(key) ?? moods.set(key, random.spread(moodiness)).get(key)!
    run.risk = (run.risk * mood) / (1 - run.risk + run.risk * mood)
  }
  for (let count = (random.scale(3, 30) * (to - start)) / DAY_MS; count > 0; count--) {
    const { at, values } = random.pick(runs)
    const dimension = random.pick(['accountId', 'accountId', 'proxyUsed', 'proxyUsed', 'platform'] as const)
    const severity = random.between(0.2, dimension === 'platform' ? 0.4 : 0.9)
    for (const run of runs) {
      if (Math.abs(run.at - at) < BURST_MS / 2 && run.values[dimension] === values[dimension]) {
        run.risk += (1 - run.risk) * severity
      }
    }
  }
}

/** Plays the runs out. A failure may be retried twice, is logged each time, and mostly fails again. */
export function play(random: Random, runs: Run[]): Entry[] {
  const retrying = random.between(0.3, 0.9)
  return runs.flatMap(({ at, values, risk, durationMs, itemCount }) => {
    const entries: Entry[] = []
    for (let attempt = 0; attempt < 3; attempt++) {
      const failed = Number(random.next() < (attempt === 0 ? risk : Math.max(risk, 0.6)))
      const outcome = {
        failed,
        durationMs: Math.round(durationMs),
        itemCount: failed ? undefined : itemCount,
      }
      entries.push({ at: at + attempt * 5000, values, total: 1, ...outcome })
      if (!failed || random.next() > retrying) break
    }
    return entries
  })
}
