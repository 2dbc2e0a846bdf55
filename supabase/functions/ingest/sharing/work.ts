import { Budget } from './budget.ts'
import { borrowBuffer, returnBuffer } from './spare-buffers.ts'

/** A body up to this size takes about a millisecond, and never pauses. */
export const SMALL_BYTES = 32 * 1024

/**
 * Slices are shortest while smaller requests are about.
 * They are timed by Date, since on Deno performance.now() costs as much as an entry's parsing.
 */
const SLICE_MS = { shared: 1, alone: 5 }
const SHARED_FOR_MS = 5000

/** The most that one pause waits for smaller requests, so that they cannot starve a large one. */
const MAX_PAUSE_MS = 8

const running = new Set<Work>()
let lastSmallAt = Number.NEGATIVE_INFINITY

const NOTHING = new Uint8Array()

/** Waits for another thread, and so reads the sockets. A timer takes six times as long, and `setImmediate` can skip them. */
function letInRequests(): Promise<unknown> {
  return crypto.subtle.digest('SHA-256', NOTHING)
}

function nextTick(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve))
}

/** One request's use of the isolate's only thread: a large one works in slices, and lets smaller ones go first. */
export class Work extends Budget {
  /** The size of the body so far, unzipped. */
  bytes = 0
  #sliceEndsAt = 0
  readonly #borrowed: ArrayBuffer[] = []

  /** At least this many bytes, not zeroed, which are this request's until `run` ends. */
  readonly allocate = (size: number): Uint8Array<ArrayBuffer> => {
    const buffer = borrowBuffer(size)
    this.#borrowed.push(buffer)
    return new Uint8Array(buffer)
  }

  /** Runs `task`, during which larger requests give way to this one. */
  async run(task: () => Promise<void>): Promise<void> {
    running.add(this)
    try {
      await task()
    } finally {
      running.delete(this)
      for (const buffer of this.#borrowed.splice(0)) returnBuffer(buffer)
      if (this.bytes <= 8 * SMALL_BYTES) lastSmallAt = Date.now()
    }
  }

  /** Waits without being given way to. */
  async standAside<T>(until: Promise<T>): Promise<T> {
    running.delete(this)
    const result = await until
    running.add(this)
    return result
  }

  /** Await it between any two steps. It is undefined until the slice is over. */
  pause(): Promise<void> | undefined {
    return this.bytes > SMALL_BYTES && Date.now() > this.#sliceEndsAt ? this.#giveWay() : undefined
  }

  async #giveWay(): Promise<void> {
    const until = Date.now() + MAX_PAUSE_MS
    // The first slice starts at once.
    if (this.#sliceEndsAt > 0) await letInRequests()
    while (Date.now() < until && [...running].some((other) => 2 * other.bytes < this.bytes)) await nextTick()
    const now = Date.now()
    this.#sliceEndsAt = now + SLICE_MS[now - lastSmallAt < SHARED_FOR_MS ? 'shared' : 'alone']
  }
}
