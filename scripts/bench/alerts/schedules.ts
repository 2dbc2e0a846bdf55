import type { Random } from '../why/random.ts'

export const MINUTE = 60_000
export const HOUR = 60 * MINUTE
export const DAY = 24 * HOUR
export const WEEK = 7 * DAY

export const PATTERNS = ['continuous', 'hourly', 'nightly', 'weekly', 'office hours'] as const
export type Pattern = (typeof PATTERNS)[number]

/** The first two come from scrapers.ts, and `shops` from shop-scrapers.ts. */
export type Family = 'ordinary' | 'untidy' | 'shops'

export interface Schedule {
  periodMs: number
  /** When each run starts, in order. */
  starts: number[]
}

function periodOf(pattern: Pattern, random: Random, family: Family): number {
  const isUntidy = family === 'untidy'
  const choices = {
    continuous: [2 * MINUTE, 3 * MINUTE, 5 * MINUTE],
    hourly: isUntidy ? [30 * MINUTE, HOUR, 2 * HOUR, 6 * HOUR] : [HOUR],
    nightly: isUntidy ? [12 * HOUR, DAY, DAY, 2 * DAY] : [DAY],
    weekly: [WEEK],
    'office hours': [5 * MINUTE, 15 * MINUTE, 30 * MINUTE, HOUR],
  }
  return random.pick(choices[pattern])
}

/** Runs in a time zone of their own, with jitter and perhaps weekends off. Untidy ones also skip, or come at random. */
export function drawSchedule(
  pattern: Pattern,
  random: Random,
  family: Family,
  from: number,
  to: number,
): Schedule {
  const isUntidy = family === 'untidy'
  const periodMs = periodOf(pattern, random, family)
  const zoneMs = Math.round(random.between(-8, 10)) * HOUR
  const jitterMs = Math.min(
    periodMs * random.between(0, isUntidy ? 0.2 : 0.08),
    isUntidy ? 90 * MINUTE : 30 * MINUTE,
  )
  const hasWeekendsOff = pattern === 'office hours' || (periodMs === DAY && random.next() < 0.3)
  const skipRate = isUntidy && periodMs <= HOUR && random.next() < 0.3 ? 0.005 : 0
  const isRandom = isUntidy && pattern === 'continuous'
  const [opens, closes] = [random.pick([7, 8, 9]), random.pick([17, 18, 20])]

  const starts: number[] = []
  const step = (): number => (isRandom ? -Math.log(1 - random.next()) * periodMs : periodMs)
  for (let time = from + random.next() * periodMs; time < to; time += step()) {
    const local = new Date(time + zoneMs)
    if (hasWeekendsOff && [0, 6].includes(local.getUTCDay())) continue
    if (pattern === 'office hours' && (local.getUTCHours() < opens || local.getUTCHours() >= closes)) continue
    if (random.next() >= skipRate) starts.push(Math.round(time + random.between(-jitterMs, jitterMs)))
  }
  return { periodMs, starts: starts.toSorted((a, b) => a - b) }
}
