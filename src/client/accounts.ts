import type * as contract from '../../supabase/functions/_shared/contract/accounts.ts'
import type { Infer } from '../../supabase/functions/_shared/contract/route.ts'
import type { RouteCall } from './route.ts'
import type { FromSql, SqlRow } from './rows.ts'

export type Session = FromSql<Infer<typeof contract.session>, SqlRow<'session_summary'>>
export type Account = FromSql<Infer<typeof contract.account>, SqlRow<'account_sessions'>>
export type AccountDetails = Infer<typeof contract.accountDetails>
export type OperationRuns = Infer<typeof contract.operationRuns>
export type RecentLogins = FromSql<AccountDetails['last100'], SqlRow<'report_recent_logins'>>
export type RecentYield = FromSql<AccountDetails['recentYield'][number], SqlRow<'report_recent_yield'>>
export type ErrorMessageGroup = FromSql<AccountDetails['errors'][number], SqlRow<'report_error_messages'>>

export function accountsClient(route: RouteCall) {
  return {
    /** Adds an account, or returns the one that is already there. */
    create: route('POST api/accounts'),
    /** Why does this account keep failing? */
    get: route('GET api/accounts/:id'),
    list: route('GET api/accounts'),
    /** Its runs beside its usual, by operation. */
    runs: route('GET api/accounts/:id/runs'),
    /** How many accounts have each health. */
    health: route('GET api/reports/health'),
    /** It opens no alerts until a time, or for good. Its entries are still stored. */
    pause: route('PUT api/accounts/:id/pause'),
    resume: route('DELETE api/accounts/:id/pause'),
  }
}
