import type { Command } from 'commander'
import { connect } from '../environment/connect.ts'
import { type LogScopeOptions, logScopeOf, withLogScope } from '../logs/filter-options.ts'
import { print } from '../terminal/output.ts'
import { describeDiagnosis } from './why-view.ts'

export function register(program: Command): void {
  withLogScope(program.command('why'))
    .description('say what is new and what explains the failures, over the last 24 hours by default')
    .option('--account <id>', 'one account only')
    .action(async (options: LogScopeOptions & { account?: string }, command: Command) => {
      const query = { ...logScopeOf(options), accountId: options.account }
      print(command, await connect(command).ops.reports.why(query), describeDiagnosis)
    })
}
