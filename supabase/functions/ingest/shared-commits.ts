import { setTimeout as sleep } from 'node:timers/promises'
import { ApiError } from '../_shared/contract/api-error.ts'

/** One transaction. It answers each request in order. One that is put off has left no trace. */
export type Commit<Request, Result> = (
  requests: Request[],
  lockTimeoutMs: number,
) => Promise<(Result & { isPutOff: boolean })[]>

interface Waiting<Request, Result> {
  request: Request
  resolve(result: Result | Promise<Result>): void
}

/** The longest that a shared commit waits for a lock, and that the next one waits for it to end. */
const PATIENCE_MS = 250

/** The pause before each further try of a request that was put off, and how long that try waits for a lock. */
const BACKOFF_MS = [20, 50, 100, 200, 400, 800, 1000, 1000, 1000, 1000]

/**
 * Requests that arrive while a transaction runs share the next one, so a lone request never waits.
 * Each is answered only once it is committed. When a shared commit fails or is put off, its requests are
 * tried alone, one at a time, so that the one at fault neither fails the others nor takes every connection.
 */
export class SharedCommits<Request, Result> {
  readonly #commit: Commit<Request, Result>
  readonly #shareOf: (request: Request) => number
  readonly #waiting: Waiting<Request, Result>[] = []
  #isRunning = false
  #lastAlone: Promise<unknown> = Promise.resolve()

  /** `shareOf` says how much of one commit a request takes, from 0 to 1. */
  constructor(commit: Commit<Request, Result>, shareOf: (request: Request) => number) {
    this.#commit = commit
    this.#shareOf = shareOf
  }

  together(request: Request): Promise<Result> {
    return new Promise((resolve) => {
      this.#waiting.push({ request, resolve })
      if (!this.#isRunning) void this.#run()
    })
  }

  /** For a request that may well fail or be put off. */
  alone(request: Request): Promise<Result> {
    return untilDone((lockTimeoutMs) => {
      const results = this.#lastAlone.then(() => this.#commit([request], lockTimeoutMs))
      this.#lastAlone = results.catch(() => {})
      return results
    })
  }

  async #run(): Promise<void> {
    this.#isRunning = true
    while (this.#waiting.length > 0) {
      await new Promise<void>((next) => {
        const timer = setTimeout(next, PATIENCE_MS)
        void this.#settle(this.#takeGroup()).then(() => {
          clearTimeout(timer)
          next()
        })
      })
    }
    this.#isRunning = false
  }

  #takeGroup(): Waiting<Request, Result>[] {
    let taken = 0
    const last = this.#waiting.findIndex(({ request }) => {
      taken += this.#shareOf(request)
      return taken >= 1
    })
    return this.#waiting.splice(0, last + 1 || this.#waiting.length)
  }

  async #settle(group: Waiting<Request, Result>[]): Promise<void> {
    try {
      const requests = group.map(({ request }) => request)
      const results = await this.#commit(requests, PATIENCE_MS)
      for (const [i, { request, resolve }] of group.entries()) {
        const result = results[i]
        resolve(result && !result.isPutOff ? result : this.alone(request))
      }
    } catch (error) {
      const isOutage = error instanceof ApiError && error.code === 'DATABASE_UNAVAILABLE'
      for (const { request, resolve } of group) {
        resolve(isOutage || group.length === 1 ? Promise.reject(error) : this.alone(request))
      }
    }
  }
}

/** Tries one request until it is no longer put off. It holds no connection in between. */
export async function untilDone<Result>(
  attempt: (lockTimeoutMs: number) => Promise<(Result & { isPutOff: boolean })[]>,
): Promise<Result> {
  for (const waitMs of BACKOFF_MS) {
    const [result] = await attempt(waitMs)
    if (result && !result.isPutOff) return result
    await sleep(waitMs)
  }
  const message = "This request's organization is being deleted, or its rows are locked. Try again shortly."
  throw new ApiError('DATABASE_UNAVAILABLE', message, 1)
}
