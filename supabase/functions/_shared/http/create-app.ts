import process from 'node:process'
import { type Env, Hono } from 'hono'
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

/** The Hono app of the function called `name`, with CORS on every reply and errors in the contract's shape. */
export function createApp<E extends Env>(name: string): Hono<E> {
  const app = new Hono<E>().basePath(`/${name}`)
  app.use(discardUnreadBody)
  app.use(
    cors({
      origin: (origin) => (allowedOrigins().includes(origin) ? origin : null),
      allowHeaders: ALLOWED_HEADERS,
      exposeHeaders: ['retry-after', 'content-disposition'],
      maxAge: 7200,
    }),
  )
  app.notFound((c) => {
    const message = `There is no route ${c.req.method} ${c.req.path.slice(1)}.`
    return c.json({ error: { code: 'NOT_FOUND', message } }, 404)
  })
  app.onError((error, c) => {
    if (!(error instanceof ApiError)) {
      console.error(`${c.req.method} ${c.req.path} failed:`, error)
      const message = `The request failed. The ${name} function's log has the cause.`
      return c.json({ error: { code: 'INTERNAL', message } }, 500)
    }
    if (error.retryAfterSeconds !== undefined) c.header('retry-after', String(error.retryAfterSeconds))
    return c.json(
      { error: { code: error.code, message: error.message } },
      error.status as ContentfulStatusCode,
    )
  })
  return app
}
