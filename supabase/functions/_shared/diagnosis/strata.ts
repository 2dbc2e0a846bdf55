import { type Cell, type CountedCells, isWithin, type Period, type Tally } from './cells.ts'
import type { Comparison } from './contrast.ts'
import type { Suspect } from './suspects.ts'

/** A suspect, during a period or, with none, throughout the range. */
export interface Hypothesis {
  suspect: Suspect
  period: Period | null
}

/** How much worse than usual a slice is presumed to be when looking for an incident's period. */
const INCIDENT_ODDS_RATIO = 6

/**
 * Groups cells by which known causes cover them, so that a suspect is compared only with operations
 * that are alike in those causes. This is what clears a bystander.
 */
export class Strata {
  readonly #counted: CountedCells
  readonly #stratumOf: Int32Array
  readonly #tallies: Tally[] = []

  constructor(counted: CountedCells, known: Hypothesis[]) {
    this.#counted = counted
    const masks = new Int32Array(counted.cells.length)
    for (const [bit, { suspect, period }] of known.entries()) {
      for (const member of suspect.members) {
        if (isWithin(period, this.#cell(member)[0])) masks[member] = (masks[member] as number) | (1 << bit)
      }
    }
    const strata = new Map<number, number>()
    this.#stratumOf = masks.map((mask, member) => {
      if (!strata.has(mask)) strata.set(mask, this.#tallies.push({ total: 0, failed: 0 }) - 1)
      const stratum = strata.get(mask) as number
      add(this.#tallies[stratum] as Tally, this.#cell(member))
      return stratum
    })
  }

  /** One comparison per stratum, in order, whether or not both of its sides have operations. */
  split({ suspect, period }: Hypothesis): Comparison[] {
    const insides = this.#tallies.map(() => ({ total: 0, failed: 0 }))
    for (const member of suspect.members) {
      const cell = this.#cell(member)
      if (isWithin(period, cell[0])) add(insides[this.#stratumOf[member] as number] as Tally, cell)
    }
    return insides.map((inside, stratum) => {
      const all = this.#tallies[stratum] as Tally
      return { inside, outside: { total: all.total - inside.total, failed: all.failed - inside.failed } }
    })
  }

  /** The run of slices in which the suspect looks worst, given its split over the whole range. */
  worstPeriod(suspect: Suspect, split: Comparison[]): Period | null {
    const costs = split.map(({ inside, outside }) => {
      const usual = outside.total > 0 ? outside : inside
      const rate = (usual.failed + 0.5) / (usual.total + 1)
      return Math.log(1 + rate * (INCIDENT_ODDS_RATIO - 1))
    })
    const reward = Math.log(INCIDENT_ODDS_RATIO)
    const gains = new Float64Array(this.#counted.sliceStarts.length)
    for (const member of suspect.members) {
      const cell = this.#cell(member)
      const cost = costs[this.#stratumOf[member] as number] as number
      gains[cell[0]] = (gains[cell[0]] as number) + cell[2] * reward - cell[1] * cost
    }
    return bestRun(gains)
  }

  #cell(member: number): Cell {
    return this.#counted.cells[member] as Cell
  }
}

function add(tally: Tally, cell: Cell): void {
  tally.total += cell[1]
  tally.failed += cell[2]
}

/** The run with the greatest sum (Kadane). */
function bestRun(gains: Float64Array): Period | null {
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
