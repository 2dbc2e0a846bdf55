const FIRST_WAIT_MS = 1000
// Each function call is billed. At this pace a logger makes 268,000 in 31 days, and the free plan has 500,000.
const STEADY_INTERVAL_MS = 10_000
// Whoever asked the program to stop may soon kill it.
const HURRIED_WAIT_MS = 200
const HURRY_MS = 30_000

/** How long the first entry of a batch waits for more. */
export class Pace {
  readonly #fixedMs: number | undefined
  /** When the batches so far would have gone, at the steady pace. */
  #steadyAt = -Infinity
  #hurriedUntil = -Infinity

  constructor(fixedMs: number | undefined) {
    this.#fixedMs = fixedMs
  }

  get isHurried(): boolean {
    return performance.now() < this.#hurriedUntil
  }

  hurry(): void {
    this.#hurriedUntil = performance.now() + HURRY_MS
  }

  /** After a quiet spell, two batches go promptly. The rest keep the steady pace. */
  nextWaitMs(): number {
    if (this.isHurried) return Math.min(this.#fixedMs ?? Infinity, HURRIED_WAIT_MS)
    if (this.#fixedMs !== undefined) return this.#fixedMs
    const now = performance.now()
    const waitMs = Math.min(Math.max(this.#steadyAt - now, FIRST_WAIT_MS), STEADY_INTERVAL_MS)
    this.#steadyAt = Math.max(this.#steadyAt + STEADY_INTERVAL_MS, now + waitMs)
    return waitMs
  }
}
