import type { Period, Value } from './cells.ts'
import type { Signal } from './conditions.ts'

export interface Cause {
  signal: Signal
  /** Up to three conditions. None means all traffic. */
  values: Value[]
  /** Null for what held throughout the range. */
  period: Period | null
  isNew: boolean
  isOngoing: boolean
  /** The share of its entries that is bad, and the share that usually is or, if long-standing, is elsewhere. */
  rate: number
  usualRate: number
  /** An estimate of how many entries it has spoiled or kept away. */
  harm: number
}

export function isPartOf(part: Value[], whole: Value[]): boolean {
  return whole.every((value) => part.includes(value))
}
