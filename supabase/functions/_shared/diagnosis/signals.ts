import { sumOver, type Table } from './cells.ts'
import type { Signal } from './conditions.ts'
import type { Reading } from './reading.ts'
import { acquaintance, usualMeans } from './usual.ts'

const MIN_ENTRIES = 20

/** The signals that the entries carry. Volume is no rate, and has a search of its own. */
export function readSignals(table: Table): Reading[] {
  const { cells, failureShare, successShare } = table.counted
  const reading = (signal: Signal, totals: number[], bad: ArrayLike<number>): Reading => ({
    signal,
    total: Float64Array.from(totals),
    bad: Float64Array.from(bad),
    expected: new Float64Array(totals.length),
    oddsFactor: signal === 'failures' ? successShare / failureShare : 1,
    minSeverity: signal === 'failures' ? 0 : 0.2,
    minPast: signal === 'failures' ? 0 : 10,
    baseCost: signal === 'failures' ? 9 : 12,
  })

  const readings = [reading('failures', cells.total, cells.failed)]
  if (sumOver(cells.counted, table.everyCell) >= MIN_ENTRIES) {
    const short = beyondUsual(table, cells.counted, cells.logItems, -Math.log(2.5))
    const gappy = beyondUsual(table, cells.counted, cells.emptyFields, 0.5)
    const poor = short.map((count, cell) => Math.max(count, gappy[cell]!, cells.empty[cell]!))
    readings.push(reading('yield', cells.counted, poor))
  }
  if (sumOver(cells.timed, table.everyCell) >= MIN_ENTRIES) {
    readings.push(reading('latency', cells.timed, beyondUsual(table, cells.timed, cells.logMs, Math.LN2)))
  }
  return readings
}

/**
 * How many of each cell's entries lie beyond their usual by more than `margin`, which is negative for below.
 * A cell of several entries has only their mean, and is taken to spread around it as the others do.
 */
function beyondUsual(table: Table, totals: number[], sums: number[], margin: number): Float64Array {
  if (sums.every((sum) => sum === 0)) return new Float64Array(sums.length)
  const offsets = usualMeans(table, totals, sums).map((usual, cell) =>
    totals[cell] ? Math.sign(margin) * (sums[cell]! / totals[cell]! - usual) : 0,
  )
  // From the cells on the good side only, which an incident does not reach.
  let [squares, count] = [0, 0]
  for (const [cell, offset] of offsets.entries()) {
    if (offset >= 0) continue
    squares += totals[cell]! * offset ** 2
    count++
  }
  const spread = Math.min(Math.sqrt(squares / (count || 1)), 1)
  const known = acquaintance(table, totals)
  return offsets.map((offset, cell) => {
    // The less an account's usual is known, the further off an entry must be.
    const beyond = offset - Math.abs(margin) * (1 + 0.8 / Math.sqrt(1 + known[cell]!))
    const total = totals[cell]!
    if (total <= 1) return beyond > 0 ? total : 0
    const z = beyond / (spread * Math.sqrt(1 - 1 / total) + 1e-9)
    // The logistic curve that is within 1% of the normal one.
    return total / (1 + Math.exp(-1.702 * z))
  })
}
