import type { Logger } from '../logger/create-logger.ts'
import type { TrackedOperation } from '../logger/outcome.ts'
import { yieldOf } from '../logger/yield.ts'
import { type CrawlingContext, STATE_ERROR } from './context.ts'
import { failureOf, type Thrown } from './failure.ts'
import { landingOf } from './landing.ts'

/** One try at one request, and its entry. It runs through `track`, so that an exit logs it as interrupted. */
export class Attempt {
  readonly #context: CrawlingContext
  readonly #retryCount: number
  readonly #started = performance.now()
  readonly #items: unknown[] = []
  readonly #logged: Promise<void>
  #entry!: TrackedOperation
  #release!: () => void
  #judged?: Promise<void>

  constructor(logger: Logger, operation: TrackedOperation, context: CrawlingContext) {
    const { request, session, proxyInfo } = context
    this.#context = context
    this.#retryCount = request.retryCount
    const known = {
      resourceId: request.url,
      retryCount: request.retryCount,
      proxyUsed: proxyInfo?.url,
      requestPayload: { url: request.url, label: request.label, crawleeSession: session?.id },
    }
    this.#logged = logger.track({ ...known, ...operation }, (entry) => {
      this.#entry = entry
      return new Promise<void>((resolve) => {
        this.#release = resolve
      })
    })

    const { pushData } = context
    context.pushData = (data, ...rest) => {
      for (const item of [data].flat()) this.#items.push(item)
      return pushData(data, ...rest)
    }
  }

  /** Called before the user's own error handlers, which may change the page. The first verdict stands. */
  fail(error: unknown): Promise<void> {
    this.#judged ??= this.#judge({ error })
    return this.#judged
  }

  /** Logs the entry, once Crawlee has decided whether to retry. */
  async end(): Promise<void> {
    const { state, errorMessages, retryCount } = this.#context.request
    // A CriticalError reaches no error handler.
    this.#judged ??= this.#judge(
      state === STATE_ERROR ? { error: errorMessages.at(-1)?.split('\n')[0] } : undefined,
    )
    await this.#judged
    if (this.#entry.status === 'FAILED') this.#entry.willRetry = retryCount > this.#retryCount
    this.#release()
    await this.#logged
  }

  async #judge(thrown: Thrown): Promise<void> {
    const entry = this.#entry
    entry.executionTimeMs = performance.now() - this.#started
    const pushed = yieldOf(this.#items)
    const landing = await landingOf(this.#context)
    const failure = failureOf(entry, thrown, landing)
    entry.status = failure ? 'FAILED' : 'SUCCESS'
    entry.responseSummary = landing && { status: landing.status, url: landing.url }
    Object.assign(entry, failure, !failure || pushed.itemCount > 0 ? pushed : undefined)
  }
}
