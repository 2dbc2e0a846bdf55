import type { Command } from 'commander'
import { connect } from '../connect.ts'
import { print } from '../output.ts'
import { type ScopeOptions, scopeOf, withScope } from '../scope-options.ts'
import { describeDiagnosis } from '../views/why.ts'

export function register(program: Command): void {
  withScope(program.command('why'))
    .description('name what explains the failures, over the last 24 hours by default')
    .option('--account <id>', 'one account only')
    .action(async (options: ScopeOptions & { account?: string }, command: Command) => {
      const query = { ...scopeOf(options), accountId: options.account }
      print(command, await connect(command).ops.reports.why(query), describeDiagnosis)
    })
}
