// A scraper as you would write one. All that ReviewOps adds to it is `logger.track` around each operation.
import { parse } from 'node-html-parser'
import { type Dispatcher, fetch, type RequestInit, type Response } from 'undici'
import type { Logger, TrackedOperation } from '../../src/logger/index.ts'

export interface Login {
  accountId: string
  siteUrl: string
  username: string
  password: string
  /** For an account with 2FA: asks its owner for a code. They do not always answer. */
  askForCode?: () => string | undefined
}

export interface NamedProxy {
  name: string
  dispatcher: Dispatcher
}

const TIMEOUT_MS = 1500

export class Scraper {
  readonly #logger: Logger
  readonly #login: Login
  readonly #proxy: NamedProxy
  #cookie = ''

  constructor(logger: Logger, login: Login, proxy: NamedProxy) {
    this.#logger = logger
    this.#login = login
    this.#proxy = proxy
  }

  /** Logs in, reads the reviews and thanks the newest reviewer. */
  async visit(): Promise<void> {
    await this.#track('CHECK_LOGIN', (entry) => this.#logIn(entry))
    const [newest] = await this.#track('GET_REVIEWS', (entry) => this.#readReviews(entry))
    await this.#track('ADD_REPLY', (entry) => {
      entry.resourceId = newest
      return this.#request(`reviews/${newest}/reply`, { method: 'POST', body: 'Thank you!' })
    })
  }

  #track<T>(operationType: string, work: (entry: TrackedOperation) => Promise<T>): Promise<T> {
    const { accountId, askForCode } = this.#login
    const authTypeDetected = askForCode ? '2FA' : 'NORMAL'
    return this.#logger.track(
      { accountId, operationType, authTypeDetected, proxyUsed: this.#proxy.name },
      work,
    )
  }

  async #logIn(entry: TrackedOperation): Promise<void> {
    const { username, password, askForCode } = this.#login
    // The password is redacted before the entry leaves this process.
    entry.requestPayload = { username, password }
    const submit = (code?: string): Promise<Response> =>
      this.#request('login', { method: 'POST', body: JSON.stringify({ username, password, code }) })

    const response = await submit().catch((error) => {
      const code = error.status === 401 && askForCode?.()
      if (!code) throw error
      entry.sessionRefreshed = true
      return submit(code)
    })
    this.#cookie = response.headers.getSetCookie()[0]?.split(';')[0] ?? ''
  }

  async #readReviews(entry: TrackedOperation): Promise<string[]> {
    const response = await this.#request('reviews')
    const cards = parse(await response.text()).querySelectorAll('.review-card')
    if (cards.length === 0) throw new Error('No element found for selector .review-card')
    entry.responseSummary = { reviews: cards.length }
    return cards.map((card) => card.getAttribute('data-id') ?? '')
  }

  async #request(path: string, init?: RequestInit): Promise<Response> {
    const response = await fetch(`${this.#login.siteUrl}/${path}`, {
      ...init,
      headers: { cookie: this.#cookie },
      dispatcher: this.#proxy.dispatcher,
      signal: AbortSignal.timeout(TIMEOUT_MS),
    })
    if (response.ok) return response
    throw Object.assign(new Error(await response.text()), { status: response.status })
  }
}
