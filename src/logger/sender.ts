import { type Clock, shiftTimes } from './clock.ts'
import { fromLines, halve, LARGE_BATCH_BYTES, type Lines, recycle } from './lines.ts'
import type { Settings } from './options.ts'
import type { Batch } from './queue.ts'
import { IS_NODE } from './runtime.ts'
import type { Spool } from './spool/spool.ts'
import type { Stats } from './stats.ts'
import {
  interpret,
  type Outcome,
  post,
  type Rejection,
  type Reply,
  type Request,
  toRequest,
} from './transport.ts'

export type Failure = Extract<Outcome, { kind: 'failed' }>

/** One request for the first of a batch's parts. */
interface Attempt {
  request: Request
  /** Acts on the reply, and leaves in the batch's parts whatever must still be sent. */
  conclude(reply: Reply): Failure | undefined
}

const CRASHES_BEFORE_SPLIT = 3

/** An error inside the function (500), or its CPU or memory limit (546): the batch itself may be the cause. */
export function isCrash({ error }: Failure): boolean {
  return error.status === 500 || error.status === 546
}

/** A wrong key or address, which waiting does not fix. */
export function isMisconfigured({ error }: Failure): boolean {
  return error.code === 'bad_key' || error.code === 'bad_url'
}

/** Sends the parts of a batch and acts on the server's answers: counts, splits, and keeps what is rejected. */
export class Sender {
  readonly #settings: Settings
  readonly #stats: Stats
  readonly #spool: Spool | undefined
  readonly #clock: Clock
  readonly #requests = new Map<Batch, AbortController>()
  readonly #crashes = new WeakMap<Lines, { count: number; answered: number }>()
  #answered = 0
  #lastSucceeded = false
  #tooLargeBytes = Infinity

  constructor(settings: Settings, stats: Stats, spool: Spool | undefined, clock: Clock) {
    this.#clock = clock
    this.#settings = settings
    this.#stats = stats
    this.#spool = spool
  }

  attempt(batch: Batch, parts: Lines[]): Attempt {
    let part = parts[0] as Lines
    while (part.count > 1 && part.bytes.length >= this.#tooLargeBytes) {
      parts.splice(0, 1, ...halve(part))
      part = parts[0] as Lines
    }
    const { shiftMs, unchecked } = this.#clock.settle(batch.dating)
    const sent = shiftTimes(part, shiftMs)
    const startedAt = performance.now()
    return {
      request: toRequest(sent, unchecked, this.#settings),
      conclude: (reply) => {
        const outcome = interpret(reply, this.#settings)
        if (outcome.serverTime) this.#clock.measure(outcome.serverTime, performance.now() - startedAt)
        return this.#conclude(batch, parts, sent, outcome)
      },
    }
  }

  async sendPart(batch: Batch, parts: Lines[]): Promise<Failure | undefined> {
    const { request, conclude } = this.attempt(batch, parts)
    const abort = new AbortController()
    this.#requests.set(batch, abort)
    const isStreamed = this.#mayStream(request)
    const [part] = parts
    const reply = await post(request, this.#settings, abort, isStreamed)
    if (this.#requests.get(batch) !== abort) return undefined
    this.#requests.delete(batch)
    const failure = conclude(reply)
    // Another `fetch` may keep the bytes that it is given. A stream has been read by now.
    if (isStreamed && part && parts.length === 0 && this.#lastSucceeded) recycle(part)
    return failure
  }

  /** Only after a success, since the refusal of a stream may come as a network error that does not say why. */
  #mayStream({ body }: Request): boolean {
    const { fetch, destination, gzip } = this.#settings
    return (
      IS_NODE && this.#lastSucceeded && !(fetch || destination || gzip) && body.length > LARGE_BATCH_BYTES
    )
  }

  /** Ends the requests in flight, as failures. */
  interrupt(): void {
    for (const request of this.#requests.values()) request.abort(new Error('no reply in time'))
  }

  /** Ignores whatever comes of this batch's request, as its entries are now accounted for in another way. */
  forget(batch: Batch): void {
    this.#requests.delete(batch)
  }

  #conclude(batch: Batch, parts: Lines[], sent: Lines, outcome: Outcome): Failure | undefined {
    this.#lastSucceeded = outcome.kind === 'stored'
    if (outcome.kind === 'misdated') return undefined
    const part = parts.shift() as Lines
    if (outcome.kind === 'failed') {
      this.#stats.counts.failedRequests++
      parts.push(...(isCrash(outcome) && this.#keepsCrashing(part) ? halve(part) : [part]))
      return outcome
    }
    this.#answered++
    if (outcome.kind === 'stored') {
      this.#stats.counts.duplicates += outcome.duplicates
      this.#account(batch, sent, outcome.rejected)
    } else if (part.count === 1) {
      this.#account(batch, sent, [{ index: 0, code: outcome.code, message: outcome.message }])
    } else {
      if (outcome.isTooLarge) this.#tooLargeBytes = Math.min(this.#tooLargeBytes, part.bytes.length)
      parts.unshift(...halve(part))
    }
    return undefined
  }

  /** Only crashes between other batches' successes count: in an outage everything fails, and splitting would not help. */
  #keepsCrashing(part: Lines): boolean {
    const before = this.#crashes.get(part) ?? { count: 0, answered: -1 }
    const count = before.count + (before.answered === this.#answered ? 0 : 1)
    this.#crashes.set(part, { count, answered: this.#answered })
    return count >= CRASHES_BEFORE_SPLIT && part.count > 1
  }

  #account(batch: Batch, part: Lines, rejections: Rejection[]): void {
    const lines = rejections.length > 0 ? fromLines(part) : []
    const rejected = rejections.flatMap((rejection) => {
      const line = lines[rejection?.index]
      return line ? [{ code: rejection.code, message: rejection.message, entry: JSON.parse(line) }] : []
    })
    batch.count = (batch.count ?? part.count) - part.count
    this.#stats.counts.delivered += part.count - rejected.length
    if (rejected.length > 0) this.#spool?.keepRejected(rejected)
    for (const { code, message, entry } of rejected) {
      this.#stats.drop({ reason: 'rejected', count: 1, code, message, entry })
    }
  }
}
