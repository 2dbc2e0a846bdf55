import type { Context, MiddlewareHandler } from 'hono'
import { identify } from '../_shared/authenticate.ts'
import { SERVICE, type Sql, transact } from '../_shared/database.ts'

export interface IngestEnv {
  Variables: {
    /** The only organization that this sender may write to. Null for the secret key. */
    organizationId: string | null
  }
}

/** Lets in senders that may ingest, before their body is read. */
export const admit: MiddlewareHandler<IngestEnv> = async (c, next) => {
  await identify(c.req.raw, ['secret'])
  c.set('organizationId', null)
  await next()
}

/** The transaction of one batch. `used` tells how many items of the result were stored. */
export function storeBatch<Result>(
  _c: Context<IngestEnv>,
  store: (sql: Sql) => Promise<Result>,
  _used: (result: Result) => number,
): Promise<Result> {
  return transact(SERVICE, store)
}
