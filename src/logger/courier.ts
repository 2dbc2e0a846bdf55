import type { Ledger } from './ledger.ts'
import { fromLines, halve, type Lines } from './lines.ts'
import type { Settings } from './options.ts'
import type { Batch } from './queue.ts'
import type { Spool } from './spool/spool.ts'
import { type Outcome, type Rejection, send } from './transport.ts'

export type Failure = Extract<Outcome, { kind: 'failed' }>

const CRASHES_BEFORE_SPLIT = 3

/** An error inside the function (500), or its CPU or memory limit (546): the batch itself may be the cause. */
export function isCrash({ error }: Failure): boolean {
  return error.status === 500 || error.status === 546
}

/** Sends the parts of a batch and acts on the server's answers: counts, splits, and keeps what is rejected. */
export class Courier {
  readonly #settings: Settings
  readonly #ledger: Ledger
  readonly #spool: Spool | undefined
  readonly #requests = new Set<AbortController>()
  readonly #crashes = new WeakMap<Lines, { count: number; answered: number }>()
  #answered = 0
  #tooLargeBytes = Infinity

  constructor(settings: Settings, ledger: Ledger, spool: Spool | undefined) {
    this.#settings = settings
    this.#ledger = ledger
    this.#spool = spool
  }

  /** Sends the first of `parts`, and leaves in `parts` whatever must still be sent. */
  async sendPart(batch: Batch, parts: Lines[]): Promise<Failure | undefined> {
    let part = parts.shift() as Lines
    while (part.count > 1 && part.bytes.length >= this.#tooLargeBytes) {
      const [first, second] = halve(part)
      parts.unshift(second)
      part = first
    }

    const request = new AbortController()
    this.#requests.add(request)
    const outcome = await send(part, this.#settings, request)
    // After `stop()` these entries are already accounted for.
    if (!this.#requests.delete(request)) return undefined

    if (outcome.kind === 'failed') {
      parts.push(...(isCrash(outcome) && this.#keepsCrashing(part) ? halve(part) : [part]))
      return outcome
    }
    this.#answered++
    if (outcome.kind === 'stored') {
      this.#ledger.counts.duplicates += outcome.duplicates
      this.#account(batch, part, outcome.rejected)
    } else if (part.count === 1) {
      this.#account(batch, part, [{ index: 0, code: outcome.code, message: outcome.message }])
    } else {
      if (outcome.isTooLarge) this.#tooLargeBytes = Math.min(this.#tooLargeBytes, part.bytes.length)
      parts.unshift(...halve(part))
    }
    return undefined
  }

  interrupt(): void {
    for (const request of this.#requests) request.abort(new Error('no reply in time'))
  }

  stop(): void {
    this.interrupt()
    this.#requests.clear()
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
    this.#ledger.counts.delivered += part.count - rejected.length
    if (rejected.length > 0) this.#spool?.keepRejected(rejected)
    for (const { code, message, entry } of rejected) {
      this.#ledger.drop({ reason: 'rejected', count: 1, code, message, entry })
    }
  }
}
