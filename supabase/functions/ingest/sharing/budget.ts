import { ApiError } from '../../_shared/contract/api-error.ts'

/**
 * What a body's size does not bound: the cost of each step in microseconds, and how a refusal names it.
 * Steps are counted, not timed, so that a busy machine refuses nothing that a quiet one takes.
 */
const STEPS = {
  newKey: { micros: 1.7, tooMany: 'different keys' },
  container: { micros: 0.2, tooMany: 'objects and lists' },
  protobufField: { micros: 0.25, tooMany: 'attributes and values' },
  otlpPart: { micros: 6, tooMany: 'records' },
  inheritedByte: { micros: 0.008, tooMany: 'bytes from their resource' },
  redaction: { micros: 0.2, tooMany: 'secrets and names to look through' },
  // Most of this one is the database's, which writes a rollup for each.
  emptyField: { micros: 15, tooMany: 'different empty fields, counted for each hour and operation' },
  fault: { micros: 5, tooMany: 'invalid fields' },
}

type Step = keyof typeof STEPS

/** With what any 5 MB costs, this keeps a request to about a quarter of a hosted isolate's 2 s. */
const MAX_MICROS = 300_000

/** A fifth over the body's limit, for the marks that redaction leaves. */
export const MAX_STORED_BYTES = 6 * 1024 * 1024

export function tooLarge(reason: string): ApiError {
  return new ApiError('PAYLOAD_TOO_LARGE', `${reason} Send fewer at once.`)
}

let budgets = 0

/** The CPU that one batch may use. */
export class Budget {
  readonly id: number = ++budgets
  readonly #spent = new Map<Step, number>()
  #total = 0

  /** Throws a 413, which names the costliest kind of step, once the budget is spent. */
  spend(step: Step, count: number): void {
    if (count === 0) return
    const micros = count * STEPS[step].micros
    this.#spent.set(step, (this.#spent.get(step) ?? 0) + micros)
    this.#total += micros
    if (this.#total <= MAX_MICROS) return
    const [costliest] = [...this.#spent].reduce((most, each) => (each[1] > most[1] ? each : most))
    throw tooLarge(`This batch's items have too many ${STEPS[costliest].tooMany}.`)
  }
}
