import { sumOver, type Table } from './cells.ts'
import type { Signal } from './conditions.ts'
import type { Tallies } from './evidence.ts'
import { usualMeans, usualRates } from './usual.ts'

/** A signal as the search sees it: every entry that it applies to is good or bad. */
export interface Reading extends Tallies {
  signal: Signal
  /** What the odds in the cells are multiplied by to undo the sampling. */
  oddsFactor: number
  /** The least share of the otherwise good entries that a change must spoil to be worth telling. */
  minSeverity: number
  /** The evidence, in nats, that any claim of a change needs. */
  baseCost: number
}

const MIN_ENTRIES = 20

/** The signals that the entries carry. Volume is no rate, and has a search of its own. */
export function readSignals(table: Table): Reading[] {
  const { cells, failureShare, successShare } = table.counted
  const reading = (signal: Signal, totals: number[], bad: ArrayLike<number>): Reading => ({
    signal,
    total: Float64Array.from(totals),
    bad: Float64Array.from(bad),
    expected: usualRates(table, totals, bad).map((rate, cell) => rate * totals[cell]!),
    oddsFactor: signal === 'failures' ? successShare / failureShare : 1,
    minSeverity: signal === 'failures' ? 0 : 0.2,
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
  return offsets.map((offset, cell) => {
    const total = totals[cell]!
    if (total <= 1) return offset > Math.abs(margin) ? total : 0
    const z = (offset - Math.abs(margin)) / (spread * Math.sqrt(1 - 1 / total) + 1e-9)
    // The logistic curve that is within 1% of the normal one.
    return total / (1 + Math.exp(-1.702 * z))
  })
}

/** A search changes the reading that it is given. */
export function copyOf(reading: Reading): Reading {
  const { total, bad, expected } = reading
  return { ...reading, total: total.slice(), bad: bad.slice(), expected: expected.slice() }
}
