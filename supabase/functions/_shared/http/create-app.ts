import process from 'node:process'
import { type Context, type Env, Hono } from 'hono'
import { cors } from 'hono/cors'
import type { ContentfulStatusCode } from 'hono/utils/http-status'
import { ApiError } from '../contract/api-error.ts'
import { CLOCK_HEADER } from '../contract/clock.ts'
import { discardUnreadBody } from './discard-body.ts'

/** The headers that supabase-js sends, and the logger's. */
const ALLOWED_HEADERS = [
  ...['authorization', 'apikey', 'content-type', 'content-encoding', 'x-client-info', 'x-retry-count'],
  ...['x-region', 'traceparent', 'tracestate', 'baggage', CLOCK_HEADER],
]

/** The origins of the pages from which a browser may call the functions. */
export function allowedOrigins(): string[] {
  const entries = (process.env.REVIEWOPS_ALLOWED_ORIGINS ?? '').split(',')
  return entries.map((entry) => entry.trim().replace(/\/$/, '')).filter(Boolean)
}

/** `extras` go in the body, beside the error. */
export function errorReply(c: Context, error: ApiError, extras?: object): Response {
  const { code, message, status, retryAfterSeconds } = error
  if (retryAfterSeconds !== undefined) c.header('retry-after', String(retryAfterSeconds))
  return c.json({ error: { code, message }, ...extras }, status as ContentfulStatusCode)
}

/** The Hono app of the function called `name`, with CORS on every reply to a browser and errors in the contract's shape. */
export function createApp<E extends Env>(name: string): Hono<E> {
  const app = new Hono<E>().basePath(`/${name}`)
  app.use(discardUnreadBody)
  const withCors = cors({
    origin: (origin) => (allowedOrigins().includes(origin) ? origin : null),
    allowHeaders: ALLOWED_HEADERS,
    exposeHeaders: ['retry-after', 'content-disposition'],
    maxAge: 7200,
  })
  // A browser's POST always has an origin. A scraper's is spared the headers, which make its reply be built twice.
  app.use((c, next) => (c.req.method === 'POST' && !c.req.header('origin') ? next() : withCors(c, next)))
  app.notFound((c) =>
    errorReply(c, new ApiError('NOT_FOUND', `There is no route ${c.req.method} ${c.req.path.slice(1)}.`)),
  )
  app.onError((error, c) => {
    if (error instanceof ApiError) return errorReply(c, error)
    console.error(`${c.req.method} ${c.req.path} failed:`, error)
    return errorReply(
      c,
      new ApiError('INTERNAL', `The request failed. The ${name} function's log has the cause.`),
    )
  })
  return app
}
