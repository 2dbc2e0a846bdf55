const FIRST_DELAY_MS = 250
const MAX_DELAY_MS = 30_000
// Someone is waiting for a flush, so a server that is back should be found soon.
const MAX_URGENT_DELAY_MS = 2000

/** When the next request may go. All batches share one, so an outage costs the server one probe at a time. */
export class Backoff {
  #failures = 0
  #failedAt = 0
  #notBefore = 0
  #jitter = 1

  get isFailing(): boolean {
    return this.#failures > 0
  }

  succeeded(): void {
    this.#failures = 0
  }

  failed(retryAfterMs: number): void {
    this.#failures++
    this.#failedAt = performance.now()
    this.#jitter = 0.5 + Math.random() / 2
    // Loggers that were all told the same time must not all come back at it.
    const asked = retryAfterMs * (1 + Math.random() / 10)
    this.#notBefore = Math.max(this.#notBefore, this.#failedAt + asked)
  }

  remainingMs(isUrgent: boolean): number {
    const longest = isUrgent ? MAX_URGENT_DELAY_MS : MAX_DELAY_MS
    const delay = this.isFailing ? Math.min(FIRST_DELAY_MS * 2 ** (this.#failures - 1), longest) : 0
    return Math.max(this.#failedAt + delay * this.#jitter, this.#notBefore) - performance.now()
  }
}
