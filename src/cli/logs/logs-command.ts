import type { Command } from 'commander'
import type { Page } from '../../../supabase/functions/_shared/contract/paging.ts'
import type { Log } from '../../client/logs.ts'
import { connect } from '../environment/connect.ts'
import { duration, time } from '../terminal/format.ts'
import { parseCount } from '../terminal/options.ts'
import { print } from '../terminal/output.ts'
import { table } from '../terminal/table.ts'
import { type LogFilterOptions, logFilterOf, withLogFilter } from './filter-options.ts'

function describeLogs({ items, nextCursor }: Page<Log>): string {
  const lines = table(
    items,
    [
      ['time (UTC)', (log) => time(log.createdAt)],
      ['account', (log) => log.accountId],
      ['operation', (log) => log.operationType],
      ['status', (log) => (log.status === 'FAILED' && log.willRetry ? 'FAILED, retried' : log.status)],
      ['took', (log) => duration(log.executionTimeMs), 'right'],
      ['items', (log) => log.itemCount?.toString(), 'right'],
      ['proxy', (log) => log.proxyUsed],
      ['error', (log) => [log.errorType, log.errorMessage].filter(Boolean).join(': ')],
    ],
    'No entries match.',
  )
  return nextCursor ? `${lines}\n\nFor older entries, add --cursor ${nextCursor}` : lines
}

export function register(program: Command): void {
  withLogFilter(program.command('logs'))
    .description('list log entries, newest first')
    .option('--limit <count>', 'entries on a page, up to 1000', parseCount, 50)
    .option('--cursor <cursor>', 'go on from an earlier page')
    .action(async (options: LogFilterOptions & { limit: number; cursor?: string }, command: Command) => {
      const query = { ...logFilterOf(options), limit: options.limit, cursor: options.cursor }
      print(command, await connect(command).ops.logs.list(query), describeLogs)
    })
}
