import type { Command } from 'commander'
import type { LogsQuery } from '../../supabase/functions/_shared/log-queries.ts'
import { type ScopeOptions, scopeOf, withScope } from './scope-options.ts'

export interface LogFilterOptions extends ScopeOptions {
  account?: string
  operation?: string
  status?: LogsQuery['status']
  errorType?: string
  proxy?: string
}

/** Adds the options that choose log entries. */
export function withLogFilter(command: Command): Command {
  return withScope(command)
    .option('--account <id>', 'one account only')
    .option('--operation <type>', 'such as GET_REVIEWS')
    .option('--status <status>', 'SUCCESS or FAILED', (text) => text.toUpperCase())
    .option('--error-type <type>', 'such as TIMEOUT')
    .option('--proxy <proxy>', 'as the report shows it')
}

export function logFilterOf(options: LogFilterOptions): Omit<LogsQuery, 'limit' | 'cursor'> {
  const { account, operation, status, errorType, proxy } = options
  return {
    ...scopeOf(options),
    accountId: account,
    operationType: operation,
    status,
    errorType,
    proxyUsed: proxy,
  }
}
