import type { Cause } from './cause.ts'
import { cellsDuring, cellsWithAll, type Period, type Table, type Value } from './cells.ts'
import { isIndividual } from './conditions.ts'
import {
  type Contrast,
  contrastOf,
  divergence,
  evidenceOf,
  MIN_ODDS_RATIO,
  NOTHING,
  odds,
  oddsRatioOf,
  plus,
  type Tally,
  TOLERATED_ODDS_RATIO,
  tallyOf,
  timesOdds,
} from './evidence.ts'
import { localize, MIN_BAD, type Question, severityOf, splitByValue, splitOf } from './localize.ts'
import type { Reading } from './reading.ts'
import { seedPairs } from './seed-pairs.ts'
import {
  commonDispersion,
  ownDispersion,
  steadyPart,
  sumOf,
  type Timeline,
  timelineOf,
  withoutSpikes,
  worstPeriod,
} from './timeline.ts'
import { expectUsual, lastUsualSlice } from './usual.ts'

/** A period in which some traffic was worse than its own usual. */
export interface Episode extends Cause {
  period: Period
  /** False for a burst like the others that this fleet has, and for what began too long ago. */
  isNew: boolean
  /** Whether it took place in the range and did not last from before it. */
  isInRange: boolean
  /** In nats, before allowing for how much this traffic usually swings. */
  evidence: number
  /** Evidence less the cost of the search, in nats. Above zero, chance is an unlikely explanation. */
  score: number
}

interface Measured extends Omit<Episode, 'isNew'> {
  isSlight: boolean
  duration: number
  /** Too short, for the range that was asked about, to be told from a burst unless it is glaring. */
  isBrief: boolean
}

/** How many times the binomial variance retries can make. */
const MAX_REPEATS = 3
const MAX_EPISODES = 20
const DAY_MS = 86_400_000

// In nats: the cost of any claim, and more for each condition and for an end as well as a beginning.
const CONDITION_COST = 1.5
const END_COST = 3
const SEED_ALLOWANCE = 6

const MIN_LONG_SLICES = 8
const BRIEF_MS = 45 * 60_000
const BRIEF_COST_FACTOR = 3

// How many bad entries' worth of trust the model gets.
const PRIOR = 8
const PRIOR_OF_INDIVIDUAL = 1
/** A new release or proxy carries accounts and operations whose past is known. */
const PRIOR_OF_NEWCOMER = 50

/** An incident is over once this many bad entries that it would have caused have not come. */
const MIN_SPARED = 5
/** In nats. */
const PLAIN_RECOVERY = 15

/**
 * Finds where and when a signal got worse than its own usual: takes the value and period with the most
 * evidence, localizes it, takes its entries out of `reading`, and looks again.
 */
export function findChanges(table: Table, reading: Reading): Episode[] {
  expectUsual(table, reading)
  const search = new ChangeSearch(table, reading)
  const episodes = search.run()
  const span = table.edges.at(-1)! - table.edges[0]!
  const bursts = episodes.filter(({ isOngoing, duration }) => !isOngoing && duration < span / 12)
  return episodes.map((episode) => ({
    ...episode,
    isNew: episode.isInRange && episode.score > 0 && !isLikeOthers(episode, bursts),
  }))
}

/** Where bursts come and go all day, one more is no news until it outlasts them or dwarfs them. */
function isLikeOthers(episode: Measured, bursts: Measured[]): boolean {
  const peers = bursts.filter(
    (burst) =>
      burst !== episode && burst.duration * 2.5 >= episode.duration && burst.evidence * 4 >= episode.evidence,
  )
  // A fault that flaps is its own peer a few times before it counts as a habit.
  const isKin = ({ values }: Measured): boolean =>
    values.length > 0 && episode.values.length > 0
      ? values.some((value) => episode.values.includes(value))
      : values.length === episode.values.length
  const count = peers.length - peers.filter(isKin).length * 0.75
  return count >= (episode.isBrief ? 1 : 2)
}

class ChangeSearch {
  readonly #table: Table
  readonly #reading: Reading
  readonly #traffic: Timeline
  readonly #total: number
  readonly #dispersion: number
  readonly #seeds: { values: Value[]; period?: Period; score: number; round: number }[]
  /** What began before this slice is no longer new. */
  readonly #newFrom: number

  constructor(table: Table, reading: Reading) {
    this.#table = table
    this.#reading = reading
    this.#traffic = timelineOf(table, reading, table.everyCell)
    this.#total = sumOf(this.#traffic).total
    const suspects = table.values.filter(({ cells }) => {
      const { total, bad } = tallyOf(reading, cells)
      return bad >= MIN_BAD && total < this.#total
    })
    const timelines = [this.#traffic, ...suspects.map(({ cells }) => timelineOf(table, reading, cells))]
    this.#dispersion = commonDispersion(timelines)
    const pairs = reading.signal === 'failures' ? seedPairs(table, reading) : []
    this.#seeds = [[], ...suspects.map((value) => [value]), ...pairs].map((values, index) => ({
      values,
      round: 0,
      ...this.#scan(values, timelines[index]),
    }))
    const dayAgo = table.edges.findIndex((edge) => edge >= Date.parse(table.counted.to) - DAY_MS)
    const sinceUsual = Math.max(dayAgo, lastUsualSlice(table, reading.total) + 1)
    this.#newFrom = Math.max(1, Math.min(table.rangeSlice, sinceUsual))
  }

  run(): Measured[] {
    const episodes: Measured[] = []
    for (let round = 0; round < MAX_EPISODES; round++) {
      const seed = this.#strongestSeed(round)
      if (!seed?.period) break
      let { values, period } = seed
      for (let pass = 0; pass < 2; pass++) {
        values = localize(this.#question(period, values), values)
        const refitted = this.#scan(values).period ?? period
        if (refitted.first === period.first && refitted.last === period.last) break
        period = refitted
      }
      const episode = this.#measure(values, period)
      if (!episode.isSlight) episodes.push({ ...episode, values: this.#withArrival(values, period) })
      const explained = cellsDuring(this.#table, cellsWithAll(this.#table, values), episode.period)
      if (tallyOf(this.#reading, explained).total === 0) seed.score = -Infinity
      const { total, bad, expected } = this.#reading
      // A slight drift is added to what is expected, so that it hides nothing.
      const drift = episode.isSlight ? odds(episode.rate) / odds(episode.usualRate) : undefined
      if (drift && values.length <= seed.values.length) seed.score = -Infinity
      for (const cell of explained) {
        if (drift && total[cell])
          expected[cell] = total[cell]! * timesOdds(expected[cell]! / total[cell]!, drift)
        else total[cell] = bad[cell] = expected[cell] = 0
      }
    }
    return episodes
  }

  /** Taking entries out seldom raises a score, so only the leaders are scanned again. */
  #strongestSeed(round: number): { values: Value[]; period?: Period; score: number } | undefined {
    for (;;) {
      const seed = this.#seeds.reduce((best, each) => (each.score > best.score + 1e-6 ? each : best))
      // A pair can be plain while neither of its values is, so a seed may fall a little short.
      if (seed.score < -SEED_ALLOWANCE) return undefined
      if (seed.round === round) return seed
      Object.assign(seed, { round }, this.#scan(seed.values))
    }
  }

  #timeline(values: Value[]): Timeline {
    return timelineOf(this.#table, this.#reading, cellsWithAll(this.#table, values))
  }

  #scan(values: Value[], timeline = this.#timeline(values)): { period?: Period; score: number } {
    const { total } = sumOf(timeline)
    const last = timeline.at(-1)?.slice
    const worst = worstPeriod(
      timeline,
      withoutSpikes(timeline, this.#dispersion),
      (during, otherwise, period) => {
        if (!this.#hasUsual(values, timeline, otherwise)) return 0
        const evidence = evidenceOf(
          contrastOf(during, otherwise, this.#dispersion, priorOf(values, otherwise)),
        )
        return evidence - (period.last === last ? 0 : END_COST)
      },
    )
    return { period: worst?.period, score: worst ? worst.weight - this.#cost(values, total) : -Infinity }
  }

  /** Traffic with no past is judged by the model, unless it is so thin that it may just have been missed. */
  #hasUsual(values: Value[], timeline: Timeline, past: Tally): boolean {
    const { minPast } = this.#reading
    if (past.total >= 0.5) return past.total >= minPast
    if (minPast > 0 && hasIndividual(values)) return false
    const { total } = sumOf(timeline)
    const earlier = sumOf(this.#traffic.filter(({ slice }) => slice < timeline[0]!.slice)).total
    return (total * earlier) / (this.#total - earlier) >= 8 && earlier > this.#total / 20
  }

  #cost(values: Value[], total: number): number {
    return (
      this.#reading.baseCost + CONDITION_COST * values.length + Math.log(this.#total / Math.max(total, 1))
    )
  }

  #question(period: Period, suspect: Value[]): Question {
    const { first, last } = period
    const outside = this.#timeline(suspect).filter(({ slice }) => slice < first || slice > last)
    const isUnusual = new Uint8Array(this.#table.lastSlice + 2)
    for (const { slice } of outside) isUnusual[slice] = 1
    for (const { slice } of withoutSpikes(outside, this.#dispersion)) isUnusual[slice] = 0
    // An incident seldom begins on the edge of a slice, so the slices beside it show neither it nor the usual.
    isUnusual[last + 1] = 1
    if (first > 1) isUnusual[first - 1] = 1
    // Retries repeat failures within a period. The rest of the dispersion moves all its parts together.
    const dispersion = Math.min(this.#dispersion, MAX_REPEATS)
    return {
      table: this.#table,
      reading: this.#reading,
      period,
      isUnusual,
      contrast: ({ during, otherwise }) => contrastOf(during, otherwise, dispersion, PRIOR),
      // The usual is taken as known here, or a new release would lose to whatever has a longer past.
      fit: ({ size, rate, usual }) => (rate > usual ? size * divergence(rate, usual) : 0),
      mayBeEverything: true,
    }
  }

  /** A release or user agent that took the traffic over just as it went bad spares nothing, and is to blame. */
  #withArrival(values: Value[], period: Period): Value[] {
    const question = this.#question(period, values)
    const cells = cellsWithAll(this.#table, values)
    const whole = splitOf(question, cells)
    const arrival = splitByValue(question, cells).find(
      ({ value: { condition }, split }) =>
        (condition.dimension === 'userAgent' || condition.dimension.startsWith('tag.')) &&
        split.during.bad >= whole.during.bad * 0.9 &&
        whole.otherwise.total > 0 &&
        split.otherwise.total - split.otherwise.bad <=
          Math.min(whole.otherwise.total, split.during.total) * 0.01,
    )
    const isAllOfIt =
      arrival && splitOf(question, arrival.value.cells).during.total < whole.during.total * 1.2
    return isAllOfIt ? [arrival.value] : values
  }

  #measure(values: Value[], worst: Period): Measured {
    const table = this.#table
    const reading = this.#reading
    const timeline = this.#timeline(values)
    const inside = timeline.filter(({ slice }) => slice >= worst.first && slice <= worst.last)
    const during = sumOf(inside)
    const outside = withoutSpikes(
      timeline.filter(({ slice }) => slice < worst.first || slice > worst.last),
      this.#dispersion,
    )
    const otherwise = sumOf(outside)
    const prior = priorOf(values, otherwise)
    const dispersion = ownDispersion(outside, this.#dispersion)
    const contrast = contrastOf(during, otherwise, dispersion, prior)
    const isOngoing = this.#isOngoing(timeline, worst, contrast)
    const period = { first: worst.first, last: isOngoing ? table.lastSlice : worst.last }
    // The usual leaves bursts out, so a long period must be worse without its own.
    const steady = inside.length < MIN_LONG_SLICES ? during : steadyPart(inside, this.#dispersion)
    const evidence = this.#hasUsual(values, timeline, otherwise)
      ? evidenceOf(contrastOf(steady, otherwise, dispersion, prior), TOLERATED_ODDS_RATIO)
      : 0
    const duration = table.edges[worst.last + 1]! - table.edges[worst.first]!
    const isBrief =
      duration < Math.min(BRIEF_MS, (table.edges.at(-1)! - table.edges[table.rangeSlice]!) / 12) &&
      duration > 60_000
    const cost =
      this.#cost(values, sumOf(timeline).total) * (isBrief ? BRIEF_COST_FACTOR : 1) +
      (isOngoing ? 0 : END_COST)
    const share = reading.signal === 'failures' ? table.counted.failureShare : table.counted.successShare
    return {
      signal: reading.signal,
      values,
      period,
      isOngoing,
      isInRange: period.last >= table.rangeSlice && (!isOngoing || period.first >= this.#newFrom),
      rate: timesOdds(contrast.rate, reading.oddsFactor),
      usualRate: timesOdds(contrast.usual, reading.oddsFactor),
      harm: (during.bad - during.total * contrast.usual) / share,
      score: evidence - cost,
      evidence: evidenceOf(contrastOf(during, otherwise, Math.min(this.#dispersion, MAX_REPEATS), PRIOR)),
      isSlight: oddsRatioOf(contrast) < MIN_ODDS_RATIO || severityOf(reading, contrast) < reading.minSeverity,
      duration,
      isBrief,
    }
  }

  /** It has ended if enough has gone well since, or if its traffic has left while other traffic went on. */
  #isOngoing(timeline: Timeline, period: Period, { rate, usual }: Contrast): boolean {
    const recovered = usual + (rate - usual) / 3
    let after = NOTHING
    for (const point of timeline.filter(({ slice }) => slice > period.last)) {
      after = plus(after, point)
      // What plainly recovered has ended, even if it broke again later.
      const share = after.bad / after.total
      if (share < recovered && (after.total * divergence(share, rate)) / this.#dispersion > PLAIN_RECOVERY)
        return false
    }
    if (after.total * rate - after.bad >= MIN_SPARED && after.bad / after.total < recovered) return false
    const lastSeen = timeline.at(-1)?.slice ?? 0
    const { edges } = this.#table
    const meanwhile = this.#traffic.filter(({ slice }) => slice >= period.first && slice <= lastSeen)
    const share = sumOf(timeline.filter(({ slice }) => slice >= period.first)).total / sumOf(meanwhile).total
    const missed = share * sumOf(this.#traffic.filter(({ slice }) => slice > lastSeen)).total
    return missed < 8 || edges.at(-1)! - edges[lastSeen + 1]! < (edges.at(-1)! - edges[period.first]!) / 4
  }
}

function hasIndividual(values: Value[]): boolean {
  return values.some(({ condition }) => isIndividual(condition))
}

function priorOf(values: Value[], past: Tally): number {
  if (hasIndividual(values)) return PRIOR_OF_INDIVIDUAL
  return past.total < 0.5 ? PRIOR_OF_NEWCOMER : PRIOR
}
