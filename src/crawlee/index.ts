import type { Logger } from '../logger/create-logger.ts'
import type { TrackedOperation } from '../logger/outcome.ts'
import { Attempt } from './attempt.ts'
import type { Crawler, CrawlingContext } from './context.ts'
import { overhearBody } from './landing.ts'

type Fields = Partial<
  Pick<
    TrackedOperation,
    | 'accountId'
    | 'platform'
    | 'account'
    | 'operationType'
    | 'isLoginAttempt'
    | 'tags'
    | 'resourceId'
    | 'authTypeDetected'
  >
>

export interface ReviewOpsOptions extends Fields {
  logger: Logger
  /** Fields that differ by request, such as its account. They replace those above, and add to `tags`. */
  fields?(request: CrawlingContext['request']): Fields | undefined
}

type Handler = (context: CrawlingContext, error?: unknown) => unknown

interface CrawlerOptions {
  requestHandler?: Handler
  handlePageFunction?: Handler
  errorHandler?: Handler
  failedRequestHandler?: Handler
  handleFailedRequestFunction?: Handler
  preNavigationHooks?: Handler[]
  postNavigationHooks?: Handler[]
}

function operationOf(
  { logger: _, fields, ...common }: ReviewOpsOptions,
  context: CrawlingContext,
): TrackedOperation {
  let own: Fields | undefined
  try {
    own = fields?.(context.request)
  } catch (error) {
    console.error('reviewops: `fields` threw, so this entry goes without them.', error)
  }
  return {
    ...common,
    ...own,
    operationType: own?.operationType ?? common.operationType ?? 'GET_REVIEWS',
    tags: own?.tags ? { ...common.tags, ...own.tags } : common.tags,
  }
}

/** Finds a context's attempt, and begins it at the first hook that sees it. */
function watchAttempts(options: ReviewOpsOptions): (context: CrawlingContext) => Attempt {
  const attempts = new WeakMap<CrawlingContext, Attempt>()
  const watched = new WeakSet<Crawler>()

  // No option marks the end of an attempt: a handler that returns may have timed out long before.
  function watch(crawler: Crawler): void {
    watched.add(crawler)
    const cleanUp = crawler._cleanupContext
    crawler._cleanupContext = async (context) => {
      await attemptOf(context).end()
      return cleanUp.call(crawler, context)
    }
  }

  function attemptOf(context: CrawlingContext): Attempt {
    if (!watched.has(context.crawler)) watch(context.crawler)
    const attempt =
      attempts.get(context) ?? new Attempt(options.logger, operationOf(options, context), context)
    attempts.set(context, attempt)
    return attempt
  }
  return attemptOf
}

/**
 * A crawler's options, with hooks added that log one entry for each attempt at a request.
 *
 * @example
 * const crawler = new CheerioCrawler(withReviewOps({ requestHandler }, { logger, platform: 'naver' }))
 */
export function withReviewOps<Options extends object | undefined>(
  crawlerOptions: Options,
  options: ReviewOpsOptions,
): Options {
  if (typeof options?.logger?.track !== 'function')
    throw new TypeError('withReviewOps needs `logger`, from createLogger()')
  if (!options.accountId && !options.platform && !options.fields)
    throw new TypeError('withReviewOps needs `platform` or `accountId`')

  const given: CrawlerOptions = crawlerOptions ?? {}
  const attemptOf = watchAttempts(options)
  // Crawlee warns when an option comes under both its old name and its new one.
  const handlerName =
    given.handlePageFunction && !given.requestHandler ? 'handlePageFunction' : 'requestHandler'
  const failedName =
    given.handleFailedRequestFunction && !given.failedRequestHandler
      ? 'handleFailedRequestFunction'
      : 'failedRequestHandler'
  const defaultRouter: Handler = (context) => context.crawler.router(context)

  return {
    ...given,
    preNavigationHooks: [
      (context: CrawlingContext) => void attemptOf(context),
      ...(given.preNavigationHooks ?? []),
    ],
    postNavigationHooks: [overhearBody, ...(given.postNavigationHooks ?? [])],
    // A proxy keeps a router's methods, through which Crawlee validates new requests.
    [handlerName]: new Proxy(given[handlerName] ?? defaultRouter, {
      apply(handler, crawler, [context]) {
        attemptOf(context)
        return handler.call(crawler, context)
      },
    }),
    async errorHandler(context: CrawlingContext, error: unknown) {
      await attemptOf(context).fail(error)
      return given.errorHandler?.call(this, context, error)
    },
    async [failedName](context: CrawlingContext, error: unknown) {
      const attempt = attemptOf(context)
      await attempt.fail(error)
      // Before the user's handler, which may end the process.
      await attempt.end()
      return given[failedName]?.call(this, context, error)
    },
  } as Options
}
