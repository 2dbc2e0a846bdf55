import { type Command, InvalidArgumentError } from 'commander'
import type { LogsQuery } from '../../../supabase/functions/_shared/contract/logs.ts'
import type { ReportQuery } from '../../../supabase/functions/_shared/contract/reports.ts'
import { parseTag, type Tags } from '../../../supabase/functions/_shared/contract/tag-params.ts'
import { type ScopeOptions, scopeOf, withScope } from '../terminal/options.ts'

export interface LogScopeOptions extends ScopeOptions {
  tag?: Tags
}

export interface LogFilterOptions extends LogScopeOptions {
  account?: string
  operation?: string
  status?: LogsQuery['status']
  errorType?: string
  proxy?: string
  proxyGroup?: string
  resource?: string
  search?: string
}

function addTag(text: string, earlier: Tags = {}): Tags {
  const tag = parseTag(text)
  if (!tag) throw new InvalidArgumentError('Write it as name=value, such as country=de.')
  if (Object.keys(tag).some((name) => Object.hasOwn(earlier, name))) {
    throw new InvalidArgumentError('That name is already given, and an entry has one value for it.')
  }
  return { ...earlier, ...tag }
}

/** Adds the options that every report on the log takes. */
export function withLogScope(command: Command): Command {
  return withScope(command).option(
    '--tag <name=value>',
    'only entries with this tag; repeat for more',
    addTag,
  )
}

export function logScopeOf(options: LogScopeOptions): ReportQuery {
  return { ...scopeOf(options), tags: options.tag }
}

/** Adds the options that choose log entries. */
export function withLogFilter(command: Command): Command {
  return withLogScope(command)
    .option('--account <id>', 'one account only')
    .option('--operation <type>', 'such as GET_REVIEWS')
    .option('--status <status>', 'SUCCESS or FAILED', (text) => text.toUpperCase())
    .option('--error-type <type>', 'such as TIMEOUT')
    .option('--proxy <proxy>', 'as the report shows it')
    .option('--proxy-group <group>', 'a host, or a subnet such as 10.1.3.0/24')
    .option('--resource <id>', 'one resource only')
    .option('--search <text>', 'in the error message or the resource id')
}

export function logFilterOf(options: LogFilterOptions): Omit<LogsQuery, 'limit' | 'cursor'> {
  const { account, operation, status, errorType, proxy, proxyGroup, resource, search } = options
  return {
    ...logScopeOf(options),
    accountId: account,
    operationType: operation,
    status,
    errorType,
    proxyUsed: proxy,
    proxyGroup,
    resourceId: resource,
    q: search,
  }
}
