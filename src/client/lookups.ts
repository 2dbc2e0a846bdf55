import type { Reply, RouteCall } from './route.ts'
import type { FromSql, SqlRow } from './rows.ts'

export type Platform = FromSql<Reply<'POST api/platforms'>, SqlRow<'platforms'>>
export type OperationType = FromSql<Reply<'POST api/operations'>, SqlRow<'operation_types'>>

export function lookupClients(route: RouteCall) {
  return {
    platforms: {
      /** Adds one, or returns the one that is already there. For the secret key. */
      add: route('POST api/platforms'),
      list: route('GET api/platforms'),
    },
    operations: {
      /** Adds one, or returns the one that is already there. For the secret key. */
      add: route('POST api/operations'),
      list: route('GET api/operations'),
    },
    /** The values that `platform` and `operationType` can take. */
    lookups: route('GET api/lookups'),
  }
}
