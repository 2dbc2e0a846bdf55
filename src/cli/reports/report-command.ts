import { Argument, type Command } from 'commander'
import { connect } from '../environment/connect.ts'
import { type LogScopeOptions, logScopeOf, withLogScope } from '../logs/filter-options.ts'
import { print } from '../terminal/output.ts'
import { describeReport, describeSection, readReport, SECTIONS, type Section } from './report-view.ts'

export function register(program: Command): void {
  withLogScope(program.command('report'))
    .description('operations, yield, errors, proxies and sessions, over the last 24 hours by default')
    .addArgument(new Argument('[section]', 'one section only').choices(SECTIONS))
    .action(async (section: Section | undefined, options: LogScopeOptions, command: Command) => {
      const { ops } = connect(command)
      const scope = logScopeOf(options)
      if (section)
        print(command, await ops.reports[section](scope), (report) => describeSection(section, report))
      else print(command, await readReport(ops, scope), describeReport)
    })
}
