import type * as contract from '../../supabase/functions/_shared/contract/logs.ts'
import type { RouteCall } from './route.ts'
import type { FromSql, SqlRow } from './rows.ts'

export type Log = FromSql<contract.Log, Omit<SqlRow<'operation_logs'>, 'createdDay' | 'createdHour'>>

export function logsClient(route: RouteCall) {
  return {
    /** A page of entries, newest first. */
    list: route('GET api/logs'),
  }
}
