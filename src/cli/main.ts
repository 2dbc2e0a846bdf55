import { Command } from 'commander'
import * as account from './accounts/account-command.ts'
import * as credentials from './accounts/credentials-command.ts'
import * as alerts from './alerts/command.ts'
import * as archive from './archive/command.ts'
import * as clickhouse from './clickhouse/command.ts'
import * as deploy from './deploy/deploy-command.ts'
import * as status from './deploy/status-command.ts'
import * as doctor from './doctor/command.ts'
import * as exports from './exports/command.ts'
import * as kafka from './kafka/command.ts'
import * as logs from './logs/logs-command.ts'
import * as lookups from './logs/lookups-command.ts'
import * as spool from './logs/spool-command.ts'
import * as schedule from './maintenance/schedule-command.ts'
import * as settings from './maintenance/settings-command.ts'
import * as init from './project/init-command.ts'
import * as upgrade from './project/upgrade-command.ts'
import * as report from './reports/report-command.ts'
import * as why from './reports/why-command.ts'
import * as reviews from './reviews/command.ts'
import * as keys from './teams/keys-command.ts'
import * as organizations from './teams/organizations-command.ts'
import * as staff from './teams/staff-command.ts'
import { printFailure } from './terminal/output.ts'

const program = new Command('reviewops')
  .description('Find out which account, operation or proxy of your review scrapers is failing, and why.')
  .option('--env <name>', 'local, staging or production; without it, SUPABASE_URL and SUPABASE_SECRET_KEY')
  .option('--json', 'print JSON, for scripts')
  .configureHelp({ showGlobalOptions: true })
  .showHelpAfterError('Add --help to see the usage.')

const questions = [report, why, account, logs, alerts, reviews, exports]
const upkeep = [organizations, lookups, keys, credentials, staff, spool, archive, clickhouse, kafka, settings]
const shipping = [init, upgrade, deploy, schedule, status, doctor]
for (const command of [...questions, ...upkeep, ...shipping]) command.register(program)

// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error
  process.exit(0)
})

try {
  await program.parseAsync()
} catch (error) {
  printFailure(program, error)
  process.exitCode = 1
}
