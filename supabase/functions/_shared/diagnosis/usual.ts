import { cellsDuring, sumOver, type Table } from './cells.ts'

const PASSES = 3

/** The early slices show what is usual: half of the history, and at least 30% of the time and a tenth of the entries. */
export function lastUsualSlice(table: Table, weights: ArrayLike<number>): number {
  const { edges, rangeSlice, lastSlice, everyCell } = table
  const [start, end] = [edges[0]!, edges.at(-1)!]
  const until = start + Math.max((edges[rangeSlice]! - start) / 2, (end - start) * 0.3)
  let wanted = sumOver(weights, everyCell) / 10
  const enough = everyCell.find((cell) => {
    wanted -= weights[cell]!
    return wanted <= 0
  })
  return Math.min(
    lastSlice,
    Math.max(
      table.slice[enough ?? 0]!,
      edges.findLastIndex((edge) => edge < until),
    ),
  )
}

/** The usual chance of a bad entry in each cell. */
export function usualRates(table: Table, totals: ArrayLike<number>, bad: ArrayLike<number>): Float64Array {
  return fit(table, totals, bad, true).map((logOdds) => 1 / (1 + Math.exp(-logOdds)))
}

/** The usual mean in each cell, of a measure that is given as a sum. */
export function usualMeans(table: Table, totals: ArrayLike<number>, sums: ArrayLike<number>): Float64Array {
  return fit(table, totals, sums, false)
}

/**
 * Backfits an effect for every value on the early slices, so that a hard platform or a dead account is
 * expected to be so wherever its traffic turns up later. A heavy-tailed prior shrinks small effects only.
 */
function fit(
  table: Table,
  totals: ArrayLike<number>,
  sums: ArrayLike<number>,
  isRate: boolean,
): Float64Array {
  const period = { first: 0, last: lastUsualSlice(table, totals) }
  const early = cellsDuring(table, table.everyCell, period)
  const [total, sum] = [sumOver(totals, early), sumOver(sums, early)]
  const overall = isRate ? Math.log((sum + 0.5) / (total - sum + 0.5)) : sum / total
  const terms = [early, ...table.values.map((value) => cellsDuring(table, value.cells, period))].map(
    (cells, index) => ({ cells, value: table.values[index - 1], total: sumOver(totals, cells), effect: 0 }),
  )
  // Broad values go first, so that what a platform's accounts share is the platform's.
  const fitted = terms.filter((term) => term.total > 0 && (!term.value || term.total < total))
  fitted.sort((a, b) => b.total - a.total)

  const predicted = new Float64Array(table.slice.length).fill(overall)
  for (let pass = 0; pass < PASSES; pass++) {
    for (const term of fitted) {
      const { cells } = term
      const shrinkage = (isRate ? 4 : 1) / (1 + term.effect ** 2)
      let [slope, curvature] = [-shrinkage * term.effect, shrinkage]
      for (let at = 0; at < cells.length; at++) {
        const cell = cells[at]!
        const mean = isRate ? 1 / (1 + Math.exp(-predicted[cell]!)) : predicted[cell]!
        slope += sums[cell]! - totals[cell]! * mean
        curvature += totals[cell]! * (isRate ? mean * (1 - mean) : 1)
      }
      // Newton's step overshoots on the logistic curve, where rates are low.
      const step = isRate ? Math.asinh(slope / curvature) : slope / curvature
      for (let at = 0; at < cells.length; at++) predicted[cells[at]!]! += step
      term.effect += step
    }
  }

  predicted.fill(overall)
  for (const { value, effect } of fitted) {
    const cells = value?.cells ?? table.everyCell
    for (let at = 0; at < cells.length; at++) predicted[cells[at]!]! += effect
  }
  return predicted
}
