import type { Candidate } from './candidates.ts'
import { type CellTable, isWithin, type Period, type Tally } from './cells.ts'
import type { Comparison } from './contrast.ts'

/** A candidate, during a period or, with none, throughout the range. */
export interface Hypothesis {
  candidate: Candidate
  period: Period | null
}

/** How much worse than usual a slice is presumed to be when looking for an incident's period. */
const INCIDENT_ODDS_RATIO = 6

/**
 * Groups cells by which known causes cover them, so that a candidate is compared only with operations
 * that are alike in those causes. This is what clears a bystander.
 */
export class Strata {
  readonly #table: CellTable
  readonly #stratumOf: Int32Array
  readonly #tallies: Tally[] = [{ total: 0, failed: 0 }]

  constructor(table: CellTable, known: Hypothesis[]) {
    this.#table = table
    this.#stratumOf = new Int32Array(table.total.length)
    // Each cause moves the cells that it covers out of their stratum, into a new one beside it.
    for (const { candidate, period } of known) {
      const moves: number[] = []
      for (const member of candidate.members) {
        if (!isWithin(period, table.slice[member] as number)) continue
        const stratum = this.#stratumOf[member] as number
        moves[stratum] ??= this.#tallies.push({ total: 0, failed: 0 }) - 1
        this.#stratumOf[member] = moves[stratum]
      }
    }
    for (let member = 0; member < table.total.length; member++) this.#count(member, this.#tallies)
  }

  /** One comparison per stratum, even if a side has no operations. No known cause covers the first. */
  split({ candidate, period }: Hypothesis): Comparison[] {
    const insides = this.#tallies.map(() => ({ total: 0, failed: 0 }))
    const { slice } = this.#table
    for (const member of candidate.members) {
      if (isWithin(period, slice[member] as number)) this.#count(member, insides)
    }
    return insides.map((inside, stratum) => {
      const all = this.#tallies[stratum] as Tally
      return { inside, outside: { total: all.total - inside.total, failed: all.failed - inside.failed } }
    })
  }

  /** The run of slices in which the candidate looks worst, given its split over the whole range. */
  worstPeriod(candidate: Candidate, split: Comparison[]): Period | null {
    const costs = split.map(({ inside, outside }) => {
      if (inside.total === 0) return 0
      const usual = outside.total > 0 ? outside : inside
      const rate = (usual.failed + 0.5) / (usual.total + 1)
      return Math.log(1 + rate * (INCIDENT_ODDS_RATIO - 1))
    })
    const reward = Math.log(INCIDENT_ODDS_RATIO)
    const { slice, total, failed, sliceStarts } = this.#table
    const gains = sliceStarts.map(() => 0)
    for (const member of candidate.members) {
      const cost = costs[this.#stratumOf[member] as number] as number
      const gain = (failed[member] as number) * reward - (total[member] as number) * cost
      const at = slice[member] as number
      gains[at] = (gains[at] as number) + gain
    }
    return bestRun(gains)
  }

  #count(member: number, tallies: Tally[]): void {
    const tally = tallies[this.#stratumOf[member] as number] as Tally
    tally.total += this.#table.total[member] as number
    tally.failed += this.#table.failed[member] as number
  }
}

/** The run with the greatest sum (Kadane). */
function bestRun(gains: number[]): Period | null {
  let best: Period | null = null
  let bestSum = 0
  let first = 0
  let sum = 0
  for (let last = 0; last < gains.length; last++) {
    if (sum <= 0) {
      first = last
      sum = 0
    }
    sum += gains[last] as number
    if (sum > 0 && sum >= bestSum) {
      best = { first, last }
      bestSum = sum
    }
  }
  return best
}
