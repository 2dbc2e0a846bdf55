import type { Page } from '../../supabase/functions/_shared/contract/paging.ts'
import type { Tags } from '../../supabase/functions/_shared/contract/tag-params.ts'
import type { LogsQuery } from '../../supabase/functions/_shared/log-queries.ts'
import type { Invoke, Query } from './invoke.ts'
import type { TableRow } from './rows.ts'

export type Log = Omit<TableRow<'operation_logs'>, 'createdDay' | 'createdHour' | 'tags'> & {
  tags: Tags | null
}

export interface LogsClient {
  /** A page of entries, newest first. */
  list(query?: Query<LogsQuery>): Promise<Page<Log>>
}

export function logsClient(invoke: Invoke): LogsClient {
  return { list: (query) => invoke('GET', 'api/logs', query) }
}
