import { Random } from '../why/random.ts'
import { DAY, drawSchedule, type Family, HOUR, MINUTE, type Pattern, WEEK } from './schedules.ts'

export const BREAKAGES = [
  'fails',
  'fails mostly',
  'never worked',
  'stops',
  'returns nothing',
  'returns far less',
  'stops paging',
  'loses a field',
  'slows down',
] as const
export type Breakage = (typeof BREAKAGES)[number]

export interface Entry {
  at: number
  isLogin?: boolean
  isFailure: boolean
  willRetry: boolean
  durationMs: number
  items?: number
  emptyFields?: string[]
}

export interface Scraper {
  name: string
  family: Family
  pattern: Pattern
  /** In order of time. */
  entries: Entry[]
  broken?: { breakage: Breakage; at: number; deadline: number; hasOneCall: boolean }
}

interface Habits {
  calls: number
  callSpread: number
  failureRate: number
  /** How far a whole run's odds of failing, yield and speed stray, as the sigma of a log-normal factor. */
  runSpread: number
  retries: number
  durationMs: number
  durationSpread: number
  hiccupRate: number
  items: number
  itemSpread: number
  /** How far yield follows the time of day. */
  dailySwing: number
  replyEmptyRate: number
}

function drawHabits(random: Random, family: Family, isSteady: boolean, breakage?: Breakage): Habits {
  const isUntidy = family === 'untidy'
  const needsPages = breakage === 'fails mostly' || breakage === 'stops paging'
  // Where nothing is the usual answer, one more run of it cannot be told from health.
  const isOftenEmpty = !/returns|paging|field/.test(breakage ?? '') && random.next() < 0.3
  return {
    calls: isSteady ? 1 : needsPages ? random.scale(15, 40) : random.next() < 0.25 ? 1 : random.scale(4, 25),
    callSpread: isUntidy ? 0.2 : 0.05,
    failureRate: random.pick([0, 0.005, 0.02, 0.05, 0.14]),
    runSpread: random.between(0, isUntidy ? 0.25 : 0.12),
    retries: random.pick([0, 0, 2]),
    durationMs: random.scale(300, 15_000),
    durationSpread: random.between(0.15, isUntidy ? 0.7 : 0.45),
    hiccupRate: isUntidy ? 0.01 : 0,
    items: isOftenEmpty ? random.between(0.2, 2) : random.scale(15, 200),
    itemSpread: random.between(0, isUntidy ? 0.45 : 0.25),
    dailySwing: isUntidy ? random.between(0, isOftenEmpty ? 0.9 : 0.3) : 0,
    replyEmptyRate: random.pick([0, 0.2, 0.7]),
  }
}

export function poisson(random: Random, mean: number): number {
  if (mean > 30) return Math.round(mean * random.spread(1 / Math.sqrt(mean)))
  let count = 0
  for (let product = random.next(); product > Math.exp(-mean); product *= random.next()) count++
  return count
}

function drawRun(random: Random, habits: Habits, start: number, breakage?: Breakage): Entry[] {
  const brokenRates: Partial<Record<Breakage, number>> = { fails: 1, 'never worked': 1, 'fails mostly': 0.8 }
  // A run that fails more often than not is not a healthy one.
  const failureRate =
    (breakage && brokenRates[breakage]) ??
    Math.min(habits.failureRate * random.spread(3 * habits.runSpread), 0.4)
  const yieldFactor = breakage === 'returns nothing' ? 0 : breakage === 'returns far less' ? 0.1 : 1
  const clock = 1 + habits.dailySwing * Math.sin((2 * Math.PI * start) / DAY)
  const items = habits.items * yieldFactor * clock * random.spread(habits.runSpread)
  const durationMs = habits.durationMs * random.spread(habits.runSpread) * (breakage === 'slows down' ? 5 : 1)
  const calls =
    breakage === 'stops paging' ? 1 : Math.max(1, Math.round(habits.calls * random.spread(habits.callSpread)))

  const entries: Entry[] = []
  let at = start
  for (let call = 0; call < calls; call++) {
    for (let attempt = 0; attempt <= habits.retries; attempt++) {
      const hiccup = random.next() < habits.hiccupRate ? 8 : 1
      const took = Math.round(durationMs * hiccup * random.spread(habits.durationSpread))
      at += took
      if (random.next() < failureRate) {
        entries.push({ at, isFailure: true, willRetry: attempt < habits.retries, durationMs: took })
        continue
      }
      const count = poisson(random, items * random.spread(habits.itemSpread))
      const emptyFields = [
        ...(count > 0 && random.next() < habits.replyEmptyRate ? ['reply'] : []),
        ...(count > 0 && breakage === 'loses a field' ? ['text'] : []),
      ]
      entries.push({ at, isFailure: false, willRetry: false, durationMs: took, items: count, emptyFields })
      break
    }
  }
  return entries
}

/** How long it has run when its week begins: often only days. */
function historyMs(random: Random, pattern: Pattern): number {
  if (pattern === 'weekly') return random.between(5, 9) * WEEK
  return (
    random.between(
      ...((pattern === 'nightly' ? [6, 21] : pattern === 'continuous' ? [2, 5] : [4, 10]) as [
        number,
        number,
      ]),
    ) * DAY
  )
}

export const byTime = (a: Entry, b: Entry): number => a.at - b.at

/** A scraper with some history before `week`, which is healthy through that week or breaks within it. */
export function drawScraper(
  name: string,
  family: Family,
  pattern: Pattern,
  week: number,
  breakage?: Breakage,
): Scraper {
  const random = new Random(name)
  const from = week - historyMs(random, pattern)
  const { periodMs, starts } = drawSchedule(pattern, random, family, from, week + 4 * WEEK)
  const isSteady = periodMs <= 5 * MINUTE
  const habits = drawHabits(random, family, isSteady, breakage)
  const draw = (times: number[], fault?: Breakage): Entry[] =>
    times.flatMap((at) => drawRun(random, habits, at, fault))
  if (!breakage)
    return { name, family, pattern, entries: draw(starts.filter((at) => at < week + WEEK)).sort(byTime) }

  const breaksAfter = week + random.between(0, 4 * DAY)
  const first = starts.findIndex((at) => at >= breaksAfter)
  const hasOneCall = !isSteady && habits.calls === 1
  // Steady traffic has no runs, so an hour of it counts as one. A run of one call gets two periods.
  const badRuns = isSteady ? Math.ceil(HOUR / periodMs) : hasOneCall || breakage === 'stops' ? 2 : 1
  const bad = starts.slice(first, first + badRuns)
  const healthy = breakage === 'never worked' ? [] : draw(starts.slice(0, first))
  const after =
    breakage === 'stops'
      ? []
      : draw(bad, isSteady && breakage === 'stops paging' ? 'returns far less' : breakage)
  // A run is known to be over, or missed, only some time after.
  const deadline =
    (after.at(-1)?.at ?? (bad.at(-1) as number)) +
    (breakage === 'stops' ? Math.max(periodMs / 4, 10 * MINUTE) : 5 * MINUTE)
  const broken = { breakage, at: bad[0] as number, deadline, hasOneCall }
  return { name, family, pattern, entries: [...healthy, ...after].sort(byTime), broken }
}
