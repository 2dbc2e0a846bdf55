import type { Signal } from './conditions.ts'
import type { Tallies } from './evidence.ts'

/** A signal as the search sees it: every entry that it applies to is good or bad. */
export interface Reading extends Tallies {
  signal: Signal
  /** What the odds in the cells are multiplied by to undo the sampling. */
  oddsFactor: number
  /** The least share of the otherwise good entries that a change must spoil to be worth telling. */
  minSeverity: number
  /** The evidence, in nats, that any claim of a change needs. */
  baseCost: number
  /** How many entries some traffic needs outside a period for its usual to be known. */
  minPast: number
}

/** A search changes the reading that it is given. */
export function copyOf(reading: Reading): Reading {
  const { total, bad, expected } = reading
  return { ...reading, total: total.slice(), bad: bad.slice(), expected: expected.slice() }
}
