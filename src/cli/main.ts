import { Command } from 'commander'
import * as account from './commands/account.ts'
import * as alerts from './commands/alerts.ts'
import * as archive from './commands/archive.ts'
import * as clickhouse from './commands/clickhouse.ts'
import * as credentials from './commands/credentials.ts'
import * as deploy from './commands/deploy.ts'
import * as doctor from './commands/doctor.ts'
import * as exports from './commands/export.ts'
import * as keys from './commands/keys.ts'
import * as logs from './commands/logs.ts'
import * as lookups from './commands/lookups.ts'
import * as organizations from './commands/organizations.ts'
import * as report from './commands/report.ts'
import * as reviews from './commands/reviews.ts'
import * as schedule from './commands/schedule.ts'
import * as settings from './commands/settings.ts'
import * as spool from './commands/spool.ts'
import * as staff from './commands/staff.ts'
import * as status from './commands/status.ts'
import * as why from './commands/why.ts'
import { printFailure } from './output.ts'
import * as init from './project/init.ts'
import * as upgrade from './project/upgrade.ts'

const program = new Command('reviewops')
  .description('Find out which account, operation or proxy of your review scrapers is failing, and why.')
  .option('--env <name>', 'local, staging or production; without it, SUPABASE_URL and SUPABASE_SECRET_KEY')
  .option('--json', 'print JSON, for scripts')
  .configureHelp({ showGlobalOptions: true })
  .showHelpAfterError('Add --help to see the usage.')

const questions = [report, why, account, logs, alerts, reviews, exports]
const upkeep = [organizations, lookups, keys, credentials, staff, spool, archive, clickhouse, settings]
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
