import { createHash } from 'node:crypto'
import { seededRandom } from '../workload.ts'

/** Seeded draws, so that a scenario is the same on every run. */
export class Random {
  /** Uniform in [0, 1). */
  readonly next: () => number

  constructor(seed: string) {
    this.next = seededRandom(createHash('sha256').update(seed).digest().readUInt32LE())
  }

  between(low: number, high: number): number {
    return low + this.next() * (high - low)
  }

  /** A whole number, with each order of magnitude as likely as the next. */
  scale(low: number, high: number): number {
    return Math.round(low * (high / low) ** this.next())
  }

  /** A log-normal factor around 1. */
  spread(sigma: number): number {
    const normal = Math.sqrt(-2 * Math.log(1 - this.next())) * Math.cos(2 * Math.PI * this.next())
    return Math.exp(sigma * normal)
  }

  pick<T>(items: readonly T[]): T {
    return items[Math.floor(this.next() * items.length)] as T
  }

  /** Favours early items: the first tenth of them gets about a third of the draws. */
  pickSkewed<T>(items: readonly T[]): T {
    return items[Math.floor(this.next() ** 2 * items.length)] as T
  }
}
