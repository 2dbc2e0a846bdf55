import { cellsDuring, sumOver, type Table, type Value } from './cells.ts'
import { isIndividual } from './conditions.ts'
import { tallyOf, timesOdds } from './evidence.ts'
import type { Reading } from './reading.ts'

const PASSES = 3
const HOPELESS_RATE = 0.9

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

/**
 * Sets what `reading` expects of each cell. Traffic that has been all bad from the start is taken out: it cannot
 * get worse, and would dilute whatever it is a part of.
 */
export function expectUsual(table: Table, reading: Reading): void {
  const early = { first: 0, last: lastUsualSlice(table, reading.total) }
  const isAllBad = (cells: Int32Array): boolean => {
    const { total, bad } = tallyOf(reading, cells)
    return total >= 1 && timesOdds(bad / total, reading.oddsFactor) >= HOPELESS_RATE
  }
  const hopeless = lastingValues(table, reading.total).filter(
    ({ cells }) => isAllBad(cellsDuring(table, cells, early)) && isAllBad(cells),
  )
  for (const { cells } of hopeless) for (const cell of cells) reading.total[cell] = reading.bad[cell] = 0
  const logOdds = fit(table, reading.total, reading.bad, true)
  for (const cell of table.everyCell)
    reading.expected[cell] = reading.total[cell]! / (1 + Math.exp(-logOdds[cell]!))
}

/**
 * The values that can have a usual. A port or exit that is used a few times has only its luck, and fitting that
 * would explain the early failures away and make all later ones look new.
 */
function lastingValues(table: Table, totals: ArrayLike<number>): Value[] {
  const broad = sumOver(totals, table.everyCell) / 200
  return table.values.filter(({ condition, cells }) => {
    let slices = 1
    for (let at = 1; at < cells.length; at++)
      slices += Number(table.slice[cells[at]!] !== table.slice[cells[at - 1]!])
    return slices >= (isIndividual(condition) ? 3 : 12) || sumOver(totals, cells) >= broad
  })
}

/** For each cell, how many of the early entries are its account's: how well its usual is known. */
export function acquaintance(table: Table, totals: ArrayLike<number>): Float64Array {
  const early = { first: 0, last: lastUsualSlice(table, totals) }
  const known = new Float64Array(table.slice.length)
  for (const { condition, cells } of table.values) {
    if (condition.dimension !== 'accountId') continue
    const count = sumOver(totals, cellsDuring(table, cells, early))
    for (const cell of cells) known[cell] = count
  }
  return known
}

/** The usual mean in each cell, of a measure that is given as a sum. */
export function usualMeans(table: Table, totals: ArrayLike<number>, sums: ArrayLike<number>): Float64Array {
  return fit(table, Float64Array.from(totals), Float64Array.from(sums), false)
}

/**
 * Backfits an effect for every value on the early slices, so that a hard platform or account is
 * expected to be so wherever its traffic turns up later. A heavy-tailed prior shrinks small effects only.
 */
function fit(table: Table, totals: Float64Array, sums: Float64Array, isRate: boolean): Float64Array {
  const period = { first: 0, last: lastUsualSlice(table, totals) }
  const early = cellsDuring(table, table.everyCell, period)
  const [total, sum] = [sumOver(totals, early), sumOver(sums, early)]
  const overall = isRate ? Math.log((sum + 0.5) / (total - sum + 0.5)) : sum / total
  const values = lastingValues(table, totals)
  const terms = [early, ...values.map((value) => cellsDuring(table, value.cells, period))].map(
    (cells, index) => ({ cells, value: values[index - 1], total: sumOver(totals, cells), effect: 0 }),
  )
  // Broad values go first, so that what a platform's accounts share is the platform's.
  const fitted = terms.filter((term) => term.total > 0 && (!term.value || term.total < total))
  fitted.sort((a, b) => b.total - a.total)

  // Rates are kept as odds, which spares an exponential for every cell of every value.
  const predicted = new Float64Array(table.slice.length).fill(isRate ? Math.exp(overall) : overall)
  for (let pass = 0; pass < PASSES; pass++) {
    for (const term of fitted) {
      const isFree = !isRate && term.value && isIndividual(term.value.condition)
      const shrinkage = (isFree ? 1 : 4) / (1 + term.effect ** 2)
      const step = isRate ? stepOdds : stepMeans
      term.effect += step(predicted, term.cells, totals, sums, -shrinkage * term.effect, shrinkage)
    }
  }

  predicted.fill(overall)
  for (const { value, effect } of fitted) {
    const cells = value?.cells ?? table.everyCell
    for (let at = 0; at < cells.length; at++) predicted[cells[at]!]! += effect
  }
  return predicted
}

/** One of Newton's steps for the odds of `cells`, from the prior's slope and curvature. Returns its size. */
function stepOdds(
  odds: Float64Array,
  cells: Int32Array,
  totals: Float64Array,
  sums: Float64Array,
  slope: number,
  curvature: number,
): number {
  for (let at = 0; at < cells.length; at++) {
    const cell = cells[at]!
    const good = 1 / (1 + odds[cell]!)
    const expected = totals[cell]! * odds[cell]! * good
    slope += sums[cell]! - expected
    curvature += expected * good
  }
  // The plain step overshoots on the logistic curve, where rates are low.
  const step = Math.asinh(slope / curvature)
  const factor = Math.exp(step)
  for (let at = 0; at < cells.length; at++) odds[cells[at]!]! *= factor
  return step
}

function stepMeans(
  means: Float64Array,
  cells: Int32Array,
  totals: Float64Array,
  sums: Float64Array,
  slope: number,
  curvature: number,
): number {
  for (let at = 0; at < cells.length; at++) {
    const cell = cells[at]!
    slope += sums[cell]! - totals[cell]! * means[cell]!
    curvature += totals[cell]!
  }
  const step = slope / curvature
  for (let at = 0; at < cells.length; at++) means[cells[at]!]! += step
  return step
}
