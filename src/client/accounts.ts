import type { z } from 'zod'
import type { accountsQuery, newAccount } from '../../supabase/functions/_shared/account-requests.ts'
import type { Page } from '../../supabase/functions/_shared/paging.ts'
import { type Invoke, path, type Query } from './invoke.ts'
import type { CompositeRow, FunctionRow, ViewRow } from './rows.ts'

export type Session = Omit<CompositeRow<'session_summary'>, 'recentLogins'> & {
  /** The last 10 attempts, newest first. */
  recentLogins: CompositeRow<'recent_login'>[]
}

export type Account = Omit<ViewRow<'account_sessions', 'userId' | 'lastLoginAt'>, 'session'> & {
  /** Null until the account tries to log in. */
  session: Session | null
}

export type ErrorMessageGroup = FunctionRow<'report_error_messages', 'pattern' | 'example'>

export type RecentYield = Omit<FunctionRow<'report_recent_yield'>, 'emptyFields'> & {
  emptyFields: { field: string; runs: number }[]
}

export type AccountDetails = Account & {
  /** The score over the last 100 login attempts. */
  last100: FunctionRow<'report_recent_logins', 'score'>
  /** The last 100 failures of any operation, grouped. */
  errors: ErrorMessageGroup[]
  /** What the last 100 successes brought back, by operation. */
  recentYield: RecentYield[]
}

export interface AccountsClient {
  /** Adds an account, or returns the one that is already there. */
  create(account: z.input<typeof newAccount>): Promise<Account>
  /** Why does this account keep failing? */
  get(id: string): Promise<AccountDetails>
  list(query?: Query<z.output<typeof accountsQuery>>): Promise<Page<Account>>
}

export function accountsClient(invoke: Invoke): AccountsClient {
  return {
    create: (account) => invoke('POST', 'api/accounts', account),
    get: (id) => invoke('GET', path`api/accounts/${id}`),
    list: (query) => invoke('GET', 'api/accounts', query),
  }
}
