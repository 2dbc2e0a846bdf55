import { areSameCells, cellsOf, cellsWithAll, type Period, type Table, type Value } from './cells.ts'
import {
  type Contrast,
  divergence,
  evidenceOf,
  minus,
  NOTHING,
  plus,
  type Tally,
  TOLERATED_ODDS_RATIO,
  timesOdds,
} from './evidence.ts'
import type { Reading } from './reading.ts'

/** Some traffic's entries in a period, and outside it. */
export interface Split {
  during: Tally
  otherwise: Tally
}

/** The question that a search asks: of which period, and against what. */
export interface Question {
  table: Table
  reading: Reading
  period: Period
  /** Set for the slices outside the period that do not show what is usual. */
  isUnusual?: Uint8Array
  /** Sets traffic against its usual, which owes nothing to `suspect`, the wider traffic under suspicion. */
  contrast(traffic: Split, suspect: Split): Contrast
  /** How well the traffic explains the bad entries, in nats. */
  fit(contrast: Contrast): number
  /** Whether the answer can be all traffic. */
  mayBeEverything: boolean
}

/** Values of one axis that are all hit, the worst first. Each of the others will be a cause of its own. */
type Group = Value[]

export const MAX_CONDITIONS = 3
const MAX_GROUP = 3

/** In nats, besides the log of how much it narrows the traffic. */
const CONDITION_COST = 3

// A remainder is hit too if it rose by this share of the rise beside it. Within one value's traffic a lesser
// rise will do, if it is too great to be drift and the whole explains nearly as much as the part.
const LIKE_RISE = 0.4
const LESSER_RISE = 0.1
const MIN_WIDER_FIT = 0.6
const SURE = 2

/** A condition that spares less of the traffic than this is not worth its words. */
const MIN_SPARED_SHARE = 0.04

/**
 * From a value that looks bad, or from all traffic, finds the conditions to blame. There is one rule: a
 * condition belongs if it parts traffic that is hit from traffic that is spared. Worse is not enough.
 */
export function localize(question: Question, start: Value[]): Value[] {
  let groups = start.map((value) => [value])
  for (let pass = 0; pass < 3; pass++) {
    const narrowed = narrow(question, groups)
    groups = widen(question, narrowed)
    if (groups.length === narrowed.length) break
  }
  // Beside a single value, a group only lists where that value's fault shows.
  const singles = groups.filter((group) => group.length === 1)
  const values = singles.length > 0 ? simplify(question, singles.flat()) : (groups[0]?.slice(0, 1) ?? [])
  return [...new Set(values.map((value) => firstTwin(question.table, value)))]
}

/** Of values that cover the same entries, the one with precedence, whichever of them the search came by. */
function firstTwin(table: Table, { cells }: Value): Value {
  return table.values.find((other) => areSameCells(other.cells, cells))!
}

/** Several conditions may only spell out one other value, as a platform and a proxy can an account. */
function simplify(question: Question, values: Value[]): Value[] {
  if (values.length === 1) return values
  const cells = cellsWithAll(question.table, values)
  const whole = splitOf(question, cells)
  const [best] = splitByValue(question, cells)
    .filter(({ value, split }) => !values.includes(value) && split.during.bad >= whole.during.bad * 0.8)
    .map(({ value }) => ({ value, fit: fitOf(question, splitOf(question, value.cells)) }))
    .sort((a, b) => b.fit - a.fit)
  return best && best.fit >= fitOf(question, whole) - CONDITION_COST ? [best.value] : values
}

function narrow(question: Question, groups: Group[]): Group[] {
  // One more than is kept, since a later condition can make the first one needless.
  if (groups.length > MAX_CONDITIONS) return groups
  const cells = cellsOf(question.table, groups)
  const whole = splitOf(question, cells)
  const axes = Map.groupBy(splitByValue(question, cells), ({ value }) => value.axis)

  let best: { group: Group; gain: number } | undefined
  for (const parts of axes.values()) {
    const ranked = parts
      .map((part) => ({ ...part, fit: fitOf(question, part.split), cost: costOf(part.split, whole) }))
      .filter(({ fit, cost }) => fit > cost)
      .sort((a, b) => b.fit - a.fit)
    let hit: Split = { during: NOTHING, otherwise: NOTHING }
    let cost = 0
    for (const [rank, part] of ranked.slice(0, MAX_GROUP).entries()) {
      if (rank > 0 && part.fit < ranked[0]!.fit / 5) break
      hit = combine(hit, part.split, plus)
      cost += part.cost
      const gain = gainOf(question, hit, whole, groups.length === 0) - cost
      if (gain > (best?.gain ?? 0) + 1e-6) {
        best = { group: ranked.slice(0, rank + 1).map(({ value }) => value), gain }
      }
      if (gain > 0) break
    }
  }
  return best ? narrow(question, [...groups, best.group]) : groups
}

function widen(question: Question, groups: Group[]): Group[] {
  if (groups.length <= (question.mayBeEverything ? 0 : 1)) return groups
  const hit = splitOf(question, cellsOf(question.table, groups))
  const options = groups.map((group, index) => {
    const others = groups.toSpliced(index, 1)
    const whole = splitOf(question, cellsOf(question.table, others))
    const cost = costOf(hit, whole) + (group.length - 1) * CONDITION_COST
    const gain = gainOf(question, hit, whole, others.length === 0)
    return { others, gain: gain - cost, fit: fitOf(question, whole) }
  })
  const needless = options.filter(({ gain }) => gain <= 0 || groups.length > MAX_CONDITIONS)
  const [best] = needless.reverse().sort((a, b) => b.fit - a.fit)
  return best ? widen(question, best.others) : groups
}

/** The evidence that `whole` is better told as `hit` and a remainder. There is none unless the remainder is spared. */
function gainOf(question: Question, hit: Split, whole: Split, isFleet: boolean): number {
  const remainder = combine(whole, hit, minus)
  if (remainder.during.total < whole.during.total * MIN_SPARED_SHARE) return 0
  const [own, rest] = [question.contrast(hit, whole), question.contrast(remainder, whole)]
  const [hitFit, wholeFit] = [fitOf(question, hit), fitOf(question, whole)]
  const rise = severityOf(question.reading, rest) / severityOf(question.reading, own)
  if (rise > LIKE_RISE && evidenceOf(rest) > SURE) return 0
  const isOneFault = !isFleet && wholeFit >= hitFit * MIN_WIDER_FIT
  if (isOneFault && rise > LESSER_RISE && evidenceOf(rest, TOLERATED_ODDS_RATIO) > SURE) return 0
  // A thin remainder cannot show that it was spared.
  const ifHit = rest.usual + ((own.rate - own.usual) / (1 - own.usual)) * (1 - rest.usual)
  const spared = rest.rate < ifHit ? rest.size * divergence(rest.rate, ifHit) : 0
  return Math.min(spared, hitFit + (question.mayBeEverything ? question.fit(rest) : 0) - wholeFit)
}

function fitOf(question: Question, traffic: Split): number {
  return question.fit(question.contrast(traffic, traffic))
}

/** The share of the otherwise good entries that went bad. */
export function severityOf({ oddsFactor }: Reading, contrast: Contrast): number {
  const [rate, usual] = [timesOdds(contrast.rate, oddsFactor), timesOdds(contrast.usual, oddsFactor)]
  return (rate - usual) / (1 - usual)
}

/** The price of being picked from so many: a value with a hundredth of the traffic is one of a hundred. */
function costOf(part: Split, whole: Split): number {
  return CONDITION_COST + Math.log((whole.during.total + 1) / (part.during.total + 1))
}

function combine(a: Split, b: Split, operation: typeof plus): Split {
  return { during: operation(a.during, b.during), otherwise: operation(a.otherwise, b.otherwise) }
}

export function splitOf({ table, reading, period, isUnusual }: Question, cells: Int32Array): Split {
  const split = { during: { ...NOTHING }, otherwise: { ...NOTHING } }
  for (let at = 0; at < cells.length; at++) {
    const cell = cells[at]!
    const slice = table.slice[cell]!
    if (isUnusual?.[slice]) continue
    const tally = slice >= period.first && slice <= period.last ? split.during : split.otherwise
    tally.total += reading.total[cell]!
    tally.bad += reading.bad[cell]!
    tally.expected += reading.expected[cell]!
  }
  return split
}

/** The cells' tallies for each value that has a few bad entries among them in the period. */
export function splitByValue(
  { table, reading, period, isUnusual }: Question,
  cells: Int32Array,
): { value: Value; split: Split }[] {
  const { valuesStart, valuesOf } = table
  const sums = new Float64Array(table.values.length * 6)
  for (let at = 0; at < cells.length; at++) {
    const cell = cells[at]!
    const total = reading.total[cell]!
    if (total === 0 || isUnusual?.[table.slice[cell]!]) continue
    const bad = reading.bad[cell]!
    const expected = reading.expected[cell]!
    const side = table.slice[cell]! >= period.first && table.slice[cell]! <= period.last ? 0 : 3
    for (let entry = valuesStart[cell]!; entry < valuesStart[cell + 1]!; entry++) {
      const start = valuesOf[entry]! * 6 + side
      sums[start]! += total
      sums[start + 1]! += bad
      sums[start + 2]! += expected
    }
  }
  const tally = (start: number): Tally => ({
    total: sums[start]!,
    bad: sums[start + 1]!,
    expected: sums[start + 2]!,
  })
  return table.values
    .filter(({ index }) => sums[index * 6 + 1]! >= MIN_BAD)
    .map((value) => ({
      value,
      split: { during: tally(value.index * 6), otherwise: tally(value.index * 6 + 3) },
    }))
}

/** Fewer bad entries than this explain nothing. */
export const MIN_BAD = 4
