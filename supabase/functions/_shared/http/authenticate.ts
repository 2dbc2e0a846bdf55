import { verifyAuth } from '@supabase/server/core'
import type { MiddlewareHandler } from 'hono'
import { ApiError } from '../contract/api-error.ts'
import { type Caller, SERVICE } from '../postgres/database.ts'

export interface CallerEnv {
  Variables: { caller: Caller; credential: 'user' | 'secretKey' }
}

type Credential = 'user' | 'secret'

const WANTED: Record<Credential, string> = {
  user: "a signed-in person's token in the Authorization header",
  secret: 'the secret key in the apikey header',
}

function explainToken(details?: { jwt?: { alg?: string; kid?: string } }): string {
  const { alg, kid } = details?.jwt ?? {}
  return alg === 'HS256' && !kid
    ? 'The token is signed with a legacy JWT secret: the project must move to JWT signing keys. '
    : 'The token is invalid or has expired. '
}

/** Who sent this request. Throws 401 unless it has one of the accepted credentials; the first that fits wins. */
export async function identify(request: Request, accepted: Credential[]): Promise<Caller> {
  const auth = accepted.map((credential) => (credential === 'secret' ? ('secret:*' as const) : credential))
  const { data, error } = await verifyAuth(request, { auth })
  if (error && error.status >= 500) throw error
  if (data?.authMode === 'secret') return SERVICE
  if (data?.jwtClaims?.role === 'authenticated') return { role: 'authenticated', claims: data.jwtClaims }
  const problem = error?.code === 'INVALID_JWT' ? explainToken(error.details) : ''
  throw new ApiError('UNAUTHORIZED', `${problem}Send ${accepted.map((each) => WANTED[each]).join(', or ')}.`)
}

/** Sets `c.var.caller`, or answers 401. */
export function authenticate(...accepted: Credential[]): MiddlewareHandler<CallerEnv> {
  return async (c, next) => {
    const caller = await identify(c.req.raw, accepted)
    c.set('caller', caller)
    c.set('credential', caller.role === 'service_role' ? 'secretKey' : 'user')
    await next()
  }
}
