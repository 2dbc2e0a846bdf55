import type { MiddlewareHandler } from 'hono'
import { ApiError } from '../_shared/contract/api-error.ts'
import type { CallerEnv } from '../_shared/http/authenticate.ts'

/** Grants refuse a person too. This says so in plain words, before anything else is done. */
export const secretKeyOnly: MiddlewareHandler<CallerEnv> = async (c, next) => {
  if (c.var.caller.role !== 'service_role') {
    throw new ApiError('FORBIDDEN', "This needs the secret key, and no person's token with it.")
  }
  await next()
}
