import process from 'node:process'
import type { MiddlewareHandler } from 'hono'
import { timingSafeEqual } from 'hono/utils/buffer'
import { ApiError } from '../_shared/contract/api-error.ts'
import { identify } from '../_shared/http/authenticate.ts'

const MIN_TOKEN_LENGTH = 32

/**
 * Lets in the secret key, or METRICS_TOKEN as a bearer token. Any Supabase secret key bypasses RLS,
 * so Prometheus gets a token that only this function knows.
 */
export const admitScraper: MiddlewareHandler = async (c, next) => {
  const token = process.env.METRICS_TOKEN ?? ''
  const isUsable = token.length >= MIN_TOKEN_LENGTH
  const [, bearer = ''] = /^Bearer +(.+)$/i.exec(c.req.header('authorization') ?? '') ?? []
  if (!isUsable || !(await timingSafeEqual(token, bearer))) {
    await identify(c.req.raw, ['secret']).catch((error: unknown) => {
      if (!(error instanceof ApiError)) throw error
      const wanted = `METRICS_TOKEN, a function secret of at least ${MIN_TOKEN_LENGTH} characters, as a bearer token`
      throw new ApiError('UNAUTHORIZED', `Send ${wanted}, or the secret key in the apikey header.`)
    })
  }
  await next()
}
