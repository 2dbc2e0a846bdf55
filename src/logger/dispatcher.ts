import { Backoff } from './backoff.ts'
import { type Courier, type Failure, isCrash } from './courier.ts'
import type { Ledger } from './ledger.ts'
import { inBackground, type Timer } from './lifecycle.ts'
import { MAX_DELAY_MS, type Settings } from './options.ts'
import type { Batch, Queue } from './queue.ts'

interface Flush {
  /** The last batch that it waits for. */
  upTo: number
  /** Notes progress, which earns it more time. */
  extend(): void
  end(isComplete: boolean): void
}

// A batch that crashes the function lets this many pass, so that it cannot block them.
const CRASH_SETBACK = 8

/**
 * Decides when batches go: at once when full, else after the flush interval, and after a pause when sending fails.
 * Its timers never keep a process alive. Only a request in flight or a pending flush does.
 */
export class Dispatcher {
  readonly #settings: Settings
  readonly #ledger: Ledger
  readonly #queue: Queue
  readonly #courier: Courier
  readonly #backoff = new Backoff()
  readonly #flushes = new Set<Flush>()
  #inFlight = 0
  #fillTimer: Timer | undefined
  #retryTimer: Timer | undefined
  /** The batch that is filling should go as soon as it can. Until then it keeps filling, so an outage makes few batches. */
  #isDue = false
  #isScheduled = false
  #isStopped = false

  constructor(settings: Settings, ledger: Ledger, queue: Queue, courier: Courier) {
    this.#settings = settings
    this.#ledger = ledger
    this.#queue = queue
    this.#courier = courier
  }

  /** Call after the queue has grown. The work happens later, off the caller's time. */
  wake(): void {
    this.#fillTimer ??= inBackground(setTimeout(() => this.#endInterval(), this.#settings.flushIntervalMs))
    if (this.#isScheduled || !this.#queue.hasWaiting || this.#retryTimer || !this.#hasFreeSlot()) return
    this.#isScheduled = true
    queueMicrotask(() => {
      this.#isScheduled = false
      this.#dispatch()
    })
  }

  /** Resolves to whether everything queued so far was answered for. */
  flush(timeoutMs: number, timeout: 'total' | 'withoutProgress'): Promise<boolean> {
    const upTo = this.#queue.newest
    if (this.#queue.isSettledUpTo(upTo)) return Promise.resolve(true)
    return new Promise((resolve) => {
      const startTimer = (): Timer => setTimeout(() => flush.end(false), Math.min(timeoutMs, MAX_DELAY_MS))
      let timer = startTimer()
      const flush: Flush = {
        upTo,
        extend: () => {
          if (timeout === 'total') return
          clearTimeout(timer)
          timer = startTimer()
        },
        end: (isComplete) => {
          clearTimeout(timer)
          this.#flushes.delete(flush)
          resolve(isComplete)
        },
      }
      this.#flushes.add(flush)
      this.#isDue = true
      this.#dispatch()
    })
  }

  /** Gives up on the requests in flight, so that they do not hold up an exit. Their batches stay queued. */
  interrupt(): void {
    this.#courier.interrupt()
  }

  stop(): void {
    this.#isStopped = true
    clearTimeout(this.#fillTimer)
    clearTimeout(this.#retryTimer)
    this.#courier.stop()
    for (const flush of this.#flushes) flush.end(false)
  }

  #endInterval(): void {
    this.#fillTimer = undefined
    this.#isDue = true
    this.#dispatch()
  }

  #hasFreeSlot(): boolean {
    return this.#inFlight < (this.#backoff.isFailing ? 1 : this.#settings.maxInFlight)
  }

  #dispatch(): void {
    clearTimeout(this.#retryTimer)
    this.#retryTimer = undefined
    if (this.#isStopped) return
    const pauseMs = this.#backoff.remainingMs(this.#flushes.size > 0)
    if (pauseMs > 0) {
      this.#retryTimer = inBackground(setTimeout(() => this.#dispatch(), Math.ceil(pauseMs)))
      return
    }
    while (this.#hasFreeSlot()) {
      if (this.#isDue && !this.#queue.hasWaiting) {
        this.#isDue = false
        this.#queue.seal()
      }
      const batch = this.#queue.next()
      if (!batch) return
      void this.#send(batch)
    }
  }

  async #send(batch: Batch): Promise<void> {
    this.#inFlight++
    const parts = await this.#queue.load(batch)
    const failure =
      parts.length > 0 && !this.#isStopped ? await this.#courier.sendPart(batch, parts) : undefined
    this.#inFlight--
    if (this.#isStopped) return

    if (parts.length === 0) this.#queue.settle(batch)
    else this.#queue.putBack(batch, failure && isCrash(failure) ? CRASH_SETBACK : 0)
    if (failure) this.#failed(failure)
    else this.#progressed()
    this.#dispatch()
  }

  #progressed(): void {
    this.#backoff.succeeded()
    for (const flush of this.#flushes) {
      if (this.#queue.isSettledUpTo(flush.upTo)) flush.end(true)
      else flush.extend()
    }
  }

  #failed(failure: Failure): void {
    const { error, retryAfterMs } = failure
    this.#backoff.failed(retryAfterMs)
    this.#ledger.counts.failedRequests++
    if (this.#isDue && isCrash(failure)) this.#queue.seal()
    // Waiting does not mend a wrong key or address. The entries stay, in case the server's side is mended.
    if (error.code === 'bad_key' || error.code === 'bad_url') {
      for (const flush of this.#flushes) flush.end(false)
    }
    this.#ledger.error(error)
  }
}
