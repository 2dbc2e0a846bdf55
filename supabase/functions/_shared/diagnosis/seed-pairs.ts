import type { Table, Value } from './cells.ts'
import { bounded, divergence } from './evidence.ts'
import { MIN_BAD } from './localize.ts'
import type { Reading } from './reading.ts'

const BROAD_VALUES = 48
const PARTS = 12
const MAX_PAIRS = 6

/**
 * The pairs of broad values that have had the worst period beside their other ones. A fault in a pair can be
 * lost in the noise of either value, so the search cannot count on reaching it from one of them.
 */
export function seedPairs(table: Table, reading: Reading): Value[][] {
  const { slice, valuesStart, valuesOf, lastSlice } = table
  const broad = table.values
    .filter(({ cells }) => cells.length < slice.length)
    .sort((a, b) => b.cells.length - a.cells.length)
    .slice(0, BROAD_VALUES)
  const ranks = new Int8Array(table.values.length).fill(-1)
  for (const [rank, { index }] of broad.entries()) ranks[index] = rank
  const startOf = (a: number, b: number): number => (Math.min(a, b) * BROAD_VALUES + Math.max(a, b)) * PARTS

  const totals = new Float64Array(BROAD_VALUES ** 2 * PARTS)
  const bads = new Float64Array(totals.length)
  const own = new Int8Array(BROAD_VALUES)
  for (let cell = 0; cell < slice.length; cell++) {
    const total = reading.total[cell]!
    if (total === 0) continue
    const bad = reading.bad[cell]!
    // Parts count back from the newest slice, and grow with their age.
    const part = Math.floor(PARTS * Math.sqrt((lastSlice - slice[cell]!) / (lastSlice + 1)))
    let count = 0
    for (let entry = valuesStart[cell]!; entry < valuesStart[cell + 1]!; entry++) {
      const rank = ranks[valuesOf[entry]!]!
      if (rank < 0) continue
      // Paired with itself, a value gets its own counts.
      own[count++] = rank
      for (let other = 0; other < count; other++) {
        const at = startOf(rank, own[other]!) + part
        totals[at]! += total
        bads[at]! += bad
      }
    }
  }

  const riseAt = (start: number): number =>
    riseOf(totals.subarray(start, start + PARTS), bads.subarray(start, start + PARTS))
  const alone = broad.map((_, rank) => riseAt(startOf(rank, rank)))
  // A pair that says no more than one of its values is reached from that value.
  return broad
    .flatMap((value, a) =>
      broad.slice(0, a).flatMap((other, b) => {
        const rise = riseAt(startOf(a, b))
        return rise > Math.max(alone[a]!, alone[b]!) + 1 ? [{ values: [other, value], rise }] : []
      }),
    )
    .sort((a, b) => b.rise - a.rise)
    .slice(0, MAX_PAIRS)
    .map(({ values }) => values)
}

/** The greatest log-likelihood ratio for a higher rate in a run of parts than in the others. */
function riseOf(totals: Float64Array, bads: Float64Array): number {
  const [all, allBad] = [totals.reduce((a, b) => a + b), bads.reduce((a, b) => a + b)]
  const rate = bounded(allBad / all)
  let best = 0
  for (let first = 0; first < PARTS && allBad >= MIN_BAD; first++) {
    for (let [last, total, bad] = [first, 0, 0]; last < PARTS; last++) {
      total += totals[last]!
      bad += bads[last]!
      if (bad < MIN_BAD || total >= all || bad <= total * rate) continue
      const otherwise = (all - total) * divergence((allBad - bad) / (all - total), rate)
      // A run with an end is one of many more.
      best = Math.max(best, (total * divergence(bad / total, rate) + otherwise) * (first === 0 ? 1 : 0.75))
    }
  }
  return best
}
