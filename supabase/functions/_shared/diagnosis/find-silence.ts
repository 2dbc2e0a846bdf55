import type { Cause } from './cause.ts'
import { cellsWithAll, type Table, type Value } from './cells.ts'
import { MAX_CONDITIONS } from './localize.ts'

// The most that may be left of some traffic, and of all traffic, which has nothing to show its nights.
const MAX_LEFT = 1 / 3
const MAX_LEFT_OF_EVERYTHING = 0.1

/** In nats, besides the log of how many values like it there could be. */
const BASE_COST = 9
const MIN_SILENCE_MS = 15 * 60_000
const MIN_SHARE_OF_RANGE = 0.04

/** Values that stop and are succeeded by others, as proxies and releases are, have not gone missing. */
const NEVER_SUCCEEDED = new Set(['accountId', 'platform', 'operationType'])

interface Silence {
  values: Value[]
  first: number
  total: number
  expected: number
  evidence: number
  score: number
}

/** Finds the traffic that has dried up and not come back, if any has. */
export function findSilence(table: Table): Cause | undefined {
  const search = new SilenceSearch(table)
  const silences = [[], ...table.values.map((value) => [value])].flatMap(
    (values) => search.measure(values) ?? [],
  )
  let best = strongest(silences.filter((silence) => !search.isSucceeded(silence)))
  // An operation that stops on one platform takes only a part of either's traffic away.
  for (const seed of search.seeds()) {
    let values = [seed]
    while (values.length < MAX_CONDITIONS) {
      const narrowed = search.narrow(values)
      if (!narrowed) break
      values = narrowed
      const silence = search.measure(values)
      if (silence && !search.isSucceeded(silence)) best = strongest(best ? [best, silence] : [silence])
    }
  }
  if (!best || best.score <= 0 || search.isRoutine(best, silences)) return undefined

  const { values, first, total, expected } = best
  return {
    signal: 'volume',
    values,
    period: { first, last: table.lastSlice + 1 },
    isNew: true,
    isOngoing: true,
    rate: 1 - total / expected,
    usualRate: 0,
    harm: (expected - total) / table.counted.successShare,
  }
}

function strongest(silences: Silence[]): Silence | undefined {
  return silences.reduce<Silence | undefined>(
    (best, each) => (!best || each.score > best.score + 1e-6 ? each : best),
    undefined,
  )
}

class SilenceSearch {
  readonly #table: Table
  /** The slices' edges, with one more slice from the newest entry to the end of the range. */
  readonly #edges: number[]
  /** Each cell's entries, as if everything were sampled as the range's successes are. */
  readonly #weights: Float64Array
  readonly #traffic: Float64Array
  readonly #onsets: number[]

  constructor(table: Table) {
    const { from, to, cells, failureShare, successShare, historyShare } = table.counted
    this.#table = table
    this.#edges = [...table.edges, Math.max(Math.min(Date.parse(to), Date.now()), table.edges.at(-1)!)]
    this.#weights = Float64Array.from(cells.total, (total, cell) => {
      const weight = total + cells.failed[cell]! * (successShare / failureShare - 1)
      return table.slice[cell]! < table.rangeSlice ? weight / historyShare : weight
    })
    this.#traffic = this.#cumulate(table.everyCell)
    const [start, end] = [this.#edges[0]!, this.#edges.at(-1)!]
    const range = end - Date.parse(from)
    const shortest = Math.max(range * MIN_SHARE_OF_RANGE, Math.min(MIN_SILENCE_MS, range / 2))
    this.#onsets = [...table.edges.keys()].filter((slice) => {
      const onset = this.#edges[slice]!
      const isRecent = slice >= table.rangeSlice || end - onset < 86_400_000
      return isRecent && end - onset >= shortest && onset - start >= (end - start) / 5
    })
  }

  /** The entries before each edge. */
  #cumulate(cells: Int32Array): Float64Array {
    const sums = new Float64Array(this.#edges.length)
    for (let at = 0; at < cells.length; at++)
      sums[this.#table.slice[cells[at]!]! + 1]! += this.#weights[cells[at]!]!
    for (let edge = 1; edge < sums.length; edge++) sums[edge]! += sums[edge - 1]!
    return sums
  }

  /** The onset after which it falls shortest of its share of the traffic, or all traffic of its pace. */
  #steepestFall(
    sums: Float64Array,
    isEverything: boolean,
  ): (Omit<Silence, 'values' | 'score'> & { ruler: number[] }) | undefined {
    const ruler = isEverything ? this.#edges : Array.from(this.#traffic, (sum, edge) => sum - sums[edge]!)
    let best: Omit<Silence, 'values' | 'score'> | undefined
    for (const first of this.#onsets) {
      const [before, after] = [ruler[first]! - ruler[0]!, ruler.at(-1)! - ruler[first]!]
      const total = sums.at(-1)! - sums[first]!
      const expected = (sums[first]! * after) / before
      if (!(before > 0 && total < expected)) continue
      const evidence = shortfall(total, expected, sums[first]!)
      if (evidence > (best?.evidence ?? 0)) best = { first, total, expected, evidence }
    }
    return best && { ...best, ruler }
  }

  measure(values: Value[]): Silence | undefined {
    const cells = cellsWithAll(this.#table, values)
    if (values.some(({ condition }) => condition.dimension === 'resourceId')) return undefined
    const sums = this.#cumulate(cells)
    if (sums.at(-1)! < 15) return undefined
    const fall = this.#steepestFall(sums, values.length === 0)
    const maxLeft = values.length === 0 ? MAX_LEFT_OF_EVERYTHING : MAX_LEFT
    if (!fall || fall.total > fall.expected * maxLeft) return undefined

    const { first, total, ruler } = fall
    const lull = quietest(sums, ruler, first)
    if (lull === 0 || total > lull * maxLeft * 1.5) return undefined
    // Its share also falls when other traffic surges, so its own pace must have fallen too.
    const edges = this.#edges
    const atOwnPace = (sums[first]! * (edges.at(-1)! - edges[first]!)) / (edges[first]! - edges[0]!)
    const expected = Math.min(fall.expected, 2 * lull, 2 * atOwnPace)
    if (total > Math.min(expected, atOwnPace) * maxLeft) return undefined
    const evidence = shortfall(total, expected, sums[first]!) / dispersionOf(sums, ruler, first)
    const cost = BASE_COST + 2 * values.length + Math.log(this.#traffic[first]! / sums[first]!)
    if (evidence < cost / 2) return undefined
    // Ranked without the dispersion, which differs between a cause and its parts.
    return {
      values,
      first,
      total,
      expected,
      evidence,
      score: evidence > cost ? fall.evidence - cost + BASE_COST : 0,
    }
  }

  /** The platform, operation and tag whose shares have fallen most plainly. */
  seeds(): Value[] {
    return this.#table.values
      .filter(
        ({ condition: { dimension } }) =>
          ['platform', 'operationType'].includes(dimension) || dimension.startsWith('tag.'),
      )
      .map((value) => ({
        value,
        evidence: this.#steepestFall(this.#cumulate(value.cells), false)?.evidence ?? 0,
      }))
      .filter(({ evidence }) => evidence > BASE_COST / 2)
      .sort((a, b) => b.evidence - a.evidence)
      .slice(0, 3)
      .map(({ value }) => value)
  }

  /** With the further value that holds most of its fall. */
  narrow(values: Value[]): Value[] | undefined {
    const { slice, valuesStart, valuesOf } = this.#table
    const cells = cellsWithAll(this.#table, values)
    const fall = this.#steepestFall(this.#cumulate(cells), false)
    if (!fall) return undefined
    const before = new Float64Array(this.#table.values.length)
    const after = new Float64Array(before.length)
    for (const cell of cells) {
      const sums = slice[cell]! < fall.first ? before : after
      for (let at = valuesStart[cell]!; at < valuesStart[cell + 1]!; at++)
        sums[valuesOf[at]!]! += this.#weights[cell]!
    }
    const pace = fall.expected / before[values[0]!.index]!
    let [best, most] = [undefined as Value | undefined, fall.evidence + 3]
    for (const value of this.#table.values) {
      const evidence = shortfall(after[value.index]!, before[value.index]! * pace, before[value.index]!)
      if (evidence > most) [best, most] = [value, evidence]
    }
    return best && [...values, best]
  }

  /** Whether another proxy or release has taken its traffic over. */
  isSucceeded({ values, first, total }: Silence): boolean {
    const lasting = values.filter(({ condition }) => NEVER_SUCCEEDED.has(condition.dimension))
    if (lasting.length === values.length) return false
    const passing = values.filter((value) => !lasting.includes(value))
    const successors = this.#table.values
      .filter((other) => passing.some(({ axis }) => axis === other.axis))
      .map(({ cells }) => this.#cumulate(cells))
      .filter(
        (sums) =>
          sums[first]! / this.#traffic[first]! <
          (sums.at(-1)! - sums[first]!) / (this.#traffic.at(-1)! - this.#traffic[first]!) / 2,
      )
      .reduce((sum, sums) => sum + sums.at(-1)! - sums[first]!, 0)
    const share = this.#cumulate(cellsWithAll(this.#table, values))[first]! / this.#traffic[first]!
    return successors > (share * (this.#traffic.at(-1)! - this.#traffic[first]!) - total) / 2
  }

  /** Whether others of its kind stopped at other times, as accounts with working hours do. */
  isRoutine({ values, first }: Silence, silences: Silence[]): boolean {
    if (values.length !== 1) return false
    const peers = silences.filter((other) => other.values[0]?.axis === values[0]!.axis)
    return peers.filter((other) => Math.abs(other.first - first) > 2).length >= 3
  }
}

/** The log-likelihood ratio for `total` entries where `expected` were due, going by `seen` earlier ones. */
function shortfall(total: number, expected: number, seen: number): number {
  if (!(total < expected)) return 0
  const share = expected / (expected + seen)
  const term = (count: number, due: number): number => (count > 0 ? count * Math.log(count / due) : 0)
  return term(total, (total + seen) * share) + term(seen, (total + seen) * (1 - share))
}

/** How many times the Poisson variance its entries had before the onset: runs come in batches. */
function dispersionOf(sums: Float64Array, ruler: number[], first: number): number {
  const pace = sums[first]! / (ruler[first]! - ruler[0]!)
  let squares = 0
  for (let slice = 0; slice < first; slice++) {
    squares += (sums[slice + 1]! - sums[slice]! - pace * (ruler[slice + 1]! - ruler[slice]!)) ** 2
  }
  return Math.max(1, squares / sums[first]!)
}

/** Its fewest entries in as long a stretch of `ruler` before the onset, which for a nightly job is none. */
function quietest(sums: Float64Array, ruler: number[], first: number): number {
  const silence = ruler.at(-1)! - ruler[first]!
  const length = Math.min(silence, (ruler[first]! - ruler[0]!) / 2)
  let fewest = Infinity
  for (let start = 0, end = 0; start < first; start++) {
    // Three quarters of the length will do, since slices blur the edges of a gap.
    while (end < first && ruler[end]! - ruler[start]! < length * 0.75) end++
    const span = ruler[end]! - ruler[start]!
    if (span >= length * 0.75) fewest = Math.min(fewest, ((sums[end]! - sums[start]!) * silence) / span)
  }
  return fewest
}
