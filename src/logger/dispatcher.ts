import { Backoff } from './backoff.ts'
import type { BlockingFetch } from './exit/blocking-fetch.ts'
import { MAX_DELAY_MS, type Settings } from './options.ts'
import { Pace } from './pace.ts'
import type { Batch, Queue } from './queue.ts'
import { IS_WORKERD, inBackground, type Timer } from './runtime.ts'
import { type Failure, isCrash, isMisconfigured, type Sender } from './sender.ts'
import { loggerError, type Stats } from './stats.ts'

export type Timeout = 'total' | 'withoutProgress'

interface Flush {
  /** The last batch that it waits for. */
  upTo: number
  /** Notes progress, which earns it more time. */
  extend(): void
  end(isComplete: boolean): void
}

// A batch that crashes the function lets this many pass, so that it cannot block them.
const CRASH_SETBACK = 8
// After giving up: time for a busy process to end before a retry would hold it again.
const REST_MS = 10_000
const LAST_RETRY_DELAYS_MS = [100, 300]
// On workerd: how often a flush looks, and a request in flight shows that it still runs.
const POLL_MS = 20
const SILENCE_MS = 1000

/**
 * Decides when batches go: at once when full, else after the flush interval, and after a pause when sending fails.
 * Its timers never keep a process alive. Only a request in flight or a pending flush does.
 */
export class Dispatcher {
  readonly #settings: Settings
  readonly #stats: Stats
  readonly #queue: Queue
  readonly #sender: Sender
  readonly #backoff = new Backoff()
  readonly #flushes = new Set<Flush>()
  readonly #pace: Pace
  readonly #inFlight = new Map<Batch, { aliveAt: number }>()
  #fillTimer: Timer | undefined
  #fillEndsAt = 0
  #restsUntil = 0
  #polledAt = -Infinity
  #retryTimer: Timer | undefined
  /** The batch that is filling should go as soon as it can. Until then it keeps filling, so an outage makes few batches. */
  #isDue = false
  #isScheduled = false
  #isStopped = false

  constructor(settings: Settings, stats: Stats, queue: Queue, sender: Sender) {
    this.#settings = settings
    this.#stats = stats
    this.#queue = queue
    this.#sender = sender
    this.#pace = new Pace(settings.flushIntervalMs)
  }

  get isHurried(): boolean {
    return this.#pace.isHurried
  }

  /** Call after the queue has grown. The work happens later, off the caller's time. */
  wake(): void {
    if (IS_WORKERD) this.#recover()
    if (this.#fillTimer === undefined) this.#beginInterval()
    if (this.#isScheduled || !this.#queue.hasWaiting || this.#retryTimer || !this.#hasFreeSlot()) return
    this.#isScheduled = true
    queueMicrotask(() => {
      this.#isScheduled = false
      this.#dispatch()
    })
  }

  /** Resolves to whether everything queued so far was answered for. */
  flush(timeoutMs: number, timeout: Timeout): Promise<boolean> {
    const upTo = this.#queue.newest
    if (this.#queue.isSettledUpTo(upTo)) return Promise.resolve(true)
    if (IS_WORKERD) return this.#flushWithinRequest(upTo, timeoutMs, timeout)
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

  /** From now on, entries wait only briefly for their batch to fill. */
  hurry(): void {
    this.#pace.hurry()
    clearTimeout(this.#fillTimer)
    this.#fillTimer = undefined
  }

  /** Sends what is in memory, what is in flight included, with no help from the event loop. */
  sendBlocking(thread: BlockingFetch, which: 'all' | 'unspooled'): void {
    this.#queue.seal()
    const { held } = this.#queue
    const spooled = which === 'all' ? held.filter((batch) => batch.segment) : []
    const batches = [...held.filter((batch) => !batch.segment), ...spooled]
    const send = (batch: Batch | undefined, failures = 0): void => {
      if (!batch?.parts) return
      if (batch.parts.length === 0) {
        this.#queue.settle(batch)
        send(batches.shift())
        return
      }
      this.#sender.forget(batch)
      const { request, conclude } = this.#sender.attempt(batch, batch.parts)
      thread.post(request, LAST_RETRY_DELAYS_MS[failures - 1] ?? 0, (reply) => {
        const failure = conclude(reply)
        if (!failure) return send(batch)
        const mayRecover = failure.retryAfterMs === 0 && !isMisconfigured(failure)
        if (mayRecover && failures < LAST_RETRY_DELAYS_MS.length) send(batch, failures + 1)
        else this.#stats.error(failure.error)
      })
    }
    for (const batch of batches.splice(0, this.#settings.maxInFlight)) send(batch)
  }

  /** Gives up on requests that no flush waits for, so that they do not hold up an exit. Their batches stay queued. */
  interrupt(): void {
    if (this.#flushes.size > 0) return
    this.#restsUntil = performance.now() + REST_MS
    this.#sender.interrupt()
  }

  stop(): void {
    this.#isStopped = true
    clearTimeout(this.#fillTimer)
    clearTimeout(this.#retryTimer)
    // On workerd, only the request that began a fetch may end it.
    if (!IS_WORKERD) this.#sender.interrupt()
    for (const batch of this.#inFlight.keys()) this.#sender.forget(batch)
    for (const flush of this.#flushes) flush.end(false)
  }

  /** Waits on timers of the caller's own request, and outlasts every fetch that it begins. */
  async #flushWithinRequest(upTo: number, timeoutMs: number, timeout: Timeout): Promise<boolean> {
    let deadline = performance.now() + timeoutMs
    let result: boolean | undefined
    const flush: Flush = {
      upTo,
      extend: () => {
        if (timeout === 'withoutProgress') deadline = performance.now() + timeoutMs
      },
      end: (isComplete) => {
        this.#flushes.delete(flush)
        result = isComplete
      },
    }
    this.#flushes.add(flush)
    const begun = new Set<Promise<void>>()
    while (performance.now() < deadline && (result === undefined || begun.size > 0)) {
      if (result === undefined) {
        this.#polledAt = performance.now()
        this.#recover()
        this.#isDue ||= this.#queue.isFilling && this.#queue.newest <= upTo
        for (const send of this.#dispatch()) {
          begun.add(send)
          void send.then(() => begun.delete(send))
        }
      }
      await new Promise((resolve) => setTimeout(resolve, POLL_MS))
    }
    this.#flushes.delete(flush)
    return result ?? false
  }

  /** Takes up the timers and fetches that ended with their requests. */
  #recover(): void {
    const now = performance.now()
    if (this.#fillTimer !== undefined && now > this.#fillEndsAt) {
      this.#fillTimer = undefined
      this.#queue.seal()
    }
    this.#retryTimer = undefined
    for (const [batch, { aliveAt }] of this.#inFlight) {
      if (now - aliveAt < SILENCE_MS) continue
      this.#inFlight.delete(batch)
      this.#sender.forget(batch)
      this.#queue.putBack(batch, 0)
      const message =
        'a request ended while entries were being sent. Call ctx.waitUntil(logger.flush()) in each'
      this.#stats.error(loggerError('unreachable', message))
    }
  }

  #beginInterval(): void {
    const waitMs = this.#pace.nextWaitMs()
    this.#fillEndsAt = performance.now() + waitMs
    this.#fillTimer = inBackground(setTimeout(() => this.#endInterval(), waitMs))
  }

  #endInterval(): void {
    this.#fillTimer = undefined
    this.#isDue = true
    this.#dispatch()
  }

  #hasFreeSlot(): boolean {
    return this.#inFlight.size < (this.#backoff.isFailing ? 1 : this.#settings.maxInFlight)
  }

  /** Returns the sends that it began. */
  #dispatch(): Promise<void>[] {
    clearTimeout(this.#retryTimer)
    this.#retryTimer = undefined
    const begun: Promise<void>[] = []
    if (this.#isStopped) return begun
    const isUrgent = this.#flushes.size > 0
    const restMs = isUrgent ? 0 : this.#restsUntil - performance.now()
    const pauseMs = Math.max(this.#backoff.remainingMs(isUrgent), restMs)
    if (pauseMs > 0) {
      this.#retryTimer = inBackground(setTimeout(() => this.#dispatch(), Math.ceil(pauseMs)))
      return begun
    }
    while (this.#hasFreeSlot()) {
      if (this.#isDue && !this.#queue.hasWaiting) {
        this.#isDue = false
        this.#queue.seal()
      }
      const batch = this.#queue.next()
      if (!batch) break
      begun.push(this.#send(batch))
    }
    return begun
  }

  async #send(batch: Batch): Promise<void> {
    const flight = { aliveAt: performance.now() }
    const beat = (): void => {
      flight.aliveAt = performance.now()
    }
    const heartbeat = IS_WORKERD ? setInterval(beat, POLL_MS) : undefined
    this.#inFlight.set(batch, flight)
    const parts = await this.#queue.load(batch)
    const failure =
      parts.length > 0 && !this.#isStopped ? await this.#sender.sendPart(batch, parts) : undefined
    if (heartbeat) clearInterval(heartbeat)
    if (this.#isStopped || this.#inFlight.get(batch) !== flight) return
    this.#inFlight.delete(batch)

    if (parts.length === 0) this.#queue.settle(batch)
    else this.#queue.putBack(batch, failure && isCrash(failure) ? CRASH_SETBACK : 0)
    if (failure) this.#failed(failure)
    else this.#progressed()
    // On workerd this request may be about to end, so a flush that is waiting sends the next in its own.
    if (this.#flushes.size === 0 || performance.now() - this.#polledAt > SILENCE_MS) this.#dispatch()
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
    if (this.#isDue && isCrash(failure)) this.#queue.seal()
    // The entries stay, in case the server's side is fixed.
    if (isMisconfigured(failure)) {
      for (const flush of this.#flushes) flush.end(false)
    }
    this.#stats.error(error)
  }
}
