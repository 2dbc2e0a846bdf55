/** The parts of Crawlee's crawling context that are read. Written out, so that Crawlee need not be installed. */
export interface CrawlingContext {
  request: {
    url: string
    label?: string
    // biome-ignore lint/suspicious/noExplicitAny: as in Crawlee, so that `fields` can read it without a cast
    userData: Record<string, any>
    retryCount: number
    skipNavigation: boolean
    state: number
    errorMessages: string[]
  }
  session?: { id: string }
  proxyInfo?: { url: string }
  /** Of a browser crawler. */
  page?: unknown
  response?: unknown
  /** Of an HTTP crawler, once the response is accepted. */
  body?: unknown
  pushData(data: unknown, ...rest: unknown[]): Promise<unknown>
  crawler: Crawler
}

export interface Crawler {
  router(context: CrawlingContext): unknown
  /** Protected in Crawlee 3. Called once at the end of every attempt, outside its timeouts. */
  _cleanupContext(context: CrawlingContext): Promise<void>
}

/** `RequestState.ERROR`. */
export const STATE_ERROR = 6
