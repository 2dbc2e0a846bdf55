import type { Period, Table } from './cells.ts'
import {
  bounded,
  divergence,
  median,
  minus,
  NOTHING,
  plus,
  type Tallies,
  type Tally,
  timesOdds,
} from './evidence.ts'

/** Some traffic's tally in each slice in which it has entries, oldest first. */
export type Timeline = (Tally & { slice: number })[]

export function timelineOf(table: Table, tallies: Tallies, cells: Int32Array): Timeline {
  const timeline: Timeline = []
  let point: Timeline[number] | undefined
  for (let at = 0; at < cells.length; at++) {
    const cell = cells[at]!
    if (tallies.total[cell] === 0) continue
    const slice = table.slice[cell]!
    if (point?.slice !== slice) {
      point = { total: 0, bad: 0, expected: 0, slice }
      timeline.push(point)
    }
    point.total += tallies.total[cell]!
    point.bad += tallies.bad[cell]!
    point.expected += tallies.expected[cell]!
  }
  return timeline
}

export function sumOf(timeline: Timeline): Tally {
  return timeline.reduce(plus, NOTHING)
}

/**
 * Its worst period by `weigh`: the best of every tail, and of the run that stands out most from the rest.
 * Each is set against the part of `calm` that lies outside it.
 */
export function worstPeriod(
  timeline: Timeline,
  calm: Timeline,
  weigh: (during: Tally, otherwise: Tally, period: Period) => number,
): { period: Period; weight: number } | undefined {
  const whole = sumOf(timeline)
  const calmBefore = [NOTHING]
  for (let at = 0, next = 0; at < timeline.length; at++) {
    calmBefore.push(timeline[at] === calm[next] ? plus(calmBefore[at]!, calm[next++]!) : calmBefore[at]!)
  }
  let best: { period: Period; weight: number } | undefined
  const consider = (during: Tally, start: number, end: number): void => {
    const period = { first: timeline[start]!.slice, last: timeline[end]!.slice }
    const weight = weigh(
      during,
      plus(calmBefore[start]!, minus(calmBefore.at(-1)!, calmBefore[end + 1]!)),
      period,
    )
    if (weight > (best?.weight ?? 0)) best = { period, weight }
  }

  let tail = NOTHING
  for (let start = timeline.length - 1; start >= 0; start--) {
    tail = plus(tail, timeline[start]!)
    if (timeline[start]!.bad > 0 || start === 0) consider(tail, start, timeline.length - 1)
  }

  // Each pass finds the run above a dividing rate, and the run gives a better dividing rate.
  let dividing = whole.bad / whole.total
  for (let pass = 0; pass < 3; pass++) {
    const run = bestRun(timeline.map(({ bad, total }) => bad - total * dividing))
    if (!run) break
    const during = sumOf(timeline.slice(run.first, run.last + 1))
    consider(during, run.first, run.last)
    dividing = dividingRate(
      during.bad / during.total,
      (whole.bad - during.bad) / (whole.total - during.total),
    )
  }
  return best
}

/** The rate at which a run of entries is as likely under the high rate as under the low. */
export function dividingRate(high: number, low: number): number {
  const [bad, good] = [Math.min(high, 0.99), Math.max(low, high / 100)]
  const perSuccess = Math.log((1 - good) / (1 - bad))
  return bad > good ? perSuccess / (perSuccess + Math.log(bad / good)) : good
}

/** The run with the greatest sum (Kadane). */
function bestRun(gains: number[]): Period | undefined {
  let best: Period | undefined
  let [bestSum, first, sum] = [1e-9, 0, 0]
  for (let last = 0; last < gains.length; last++) {
    if (sum <= 0) [first, sum] = [last, 0]
    sum += gains[last]!
    if (sum > bestSum) [best, bestSum] = [{ first, last }, sum]
  }
  return best
}

/** A timeline with fewer bad entries than this says little about its dispersion. */
const MIN_BAD_FOR_DISPERSION = 10

/**
 * How many times the binomial variance the signal has from one slice to the next, as retries and bursts
 * make it. Differences are blind to a lasting step, and the median to the few values that have an incident.
 */
export function commonDispersion(timelines: Timeline[]): number {
  const estimates = timelines.flatMap((timeline) => {
    if (timeline.length < 3 || sumOf(timeline).bad < MIN_BAD_FOR_DISPERSION) return []
    const terms = timeline.slice(1).map((point, index) => {
      const previous = timeline[index]!
      const rate = (point.bad + previous.bad) / (point.total + previous.total)
      const size = (point.total * previous.total) / (point.total + previous.total)
      const difference = point.bad / point.total - previous.bad / previous.total
      return { square: size * difference ** 2, variance: rate * (1 - rate) }
    })
    // The two largest may be an incident's edges.
    const kept = terms.sort((a, b) => b.square - a.square).slice(2)
    const variance = kept.reduce((sum, term) => sum + term.variance, 0)
    return variance > 0 ? [kept.reduce((sum, term) => sum + term.square, 0) / variance] : []
  })
  return Math.max(1, median(estimates) ?? 1)
}

/** Without the slices of earlier incidents, which are no part of what is usual. */
export function withoutSpikes(timeline: Timeline, dispersion: number): Timeline {
  const levels = timeline.map(({ bad, expected }) => (bad + 1) / (expected + 1))
  const level = levels.toSorted((a, b) => a - b)[Math.floor(levels.length * 0.4)]!
  return timeline.filter(({ total, bad, expected }, index) => {
    if (levels[index]! <= level) return true
    const usual = bounded((level * expected) / total)
    return bad / total < timesOdds(usual, 2) || (total * divergence(bad / total, usual)) / dispersion < 8
  })
}

/** The tally of a period without the slices that are far worse than the period itself. */
export function steadyPart(timeline: Timeline, dispersion: number): Tally {
  const { bad, total } = sumOf(timeline)
  const levelled = timeline.map((point) => ({ ...point, expected: (point.total * bad) / total }))
  const kept = new Set(withoutSpikes(levelled, dispersion).map(({ slice }) => slice))
  return sumOf(timeline.filter(({ slice }) => kept.has(slice)))
}

/** Pearson's dispersion of one timeline around its own level, drawn towards the common one. */
export function ownDispersion(timeline: Timeline, common: number): number {
  const whole = sumOf(timeline)
  if (whole.bad === 0) return common
  const level = whole.bad / whole.expected
  let [squares, variance] = [0, 0]
  for (const { total, bad, expected } of timeline) {
    const rate = bounded((level * expected) / total)
    squares += (bad - total * rate) ** 2
    variance += total * rate * (1 - rate)
  }
  const trust = Math.min(timeline.length - 1, whole.bad)
  return Math.max(common, ((trust * squares) / variance + 4 * common) / (trust + 4))
}
