import { type Command, Option } from 'commander'
import { health } from '../../../supabase/functions/_shared/contract/accounts.ts'
import type { Account } from '../../client/accounts.ts'
import type { ReviewOps } from '../../client/index.ts'
import { connect } from '../environment/connect.ts'
import { parseCount, withUntil } from '../terminal/options.ts'
import { print } from '../terminal/output.ts'
import { describeAccount, describeAccounts, describeHealth } from './account-view.ts'

interface ListOptions {
  organization?: string
  platform?: string
  health?: Account['health']
  needsRefresh?: boolean
  limit: number
}

/** Support knows an account by its name at the platform more often than by its id. */
async function findAccountId(ops: ReviewOps, name: string): Promise<string> {
  const { items } = await ops.accounts.list({ q: name, limit: 1000 })
  const [match, ...others] = items.filter(
    (account) => account.id === name.toLowerCase() || account.externalId === name,
  )
  if (!match) throw new Error(`No account has the id or external id "${name}".`)
  if (others.length > 0)
    throw new Error(`"${name}" names several accounts. Use an id:\n${describeAccounts([match, ...others])}`)
  return match.id
}

export function register(program: Command): void {
  const account = program
    .command('account')
    .description('why an account keeps failing; also list, add and pause accounts')

  account
    .command('show <account>', { isDefault: true })
    .description("an account's session and errors, by its id or external id (the default)")
    .action(async (name: string, _options: object, command: Command) => {
      const { ops } = connect(command)
      print(command, await ops.accounts.get(await findAccountId(ops, name)), describeAccount)
    })

  account
    .command('list')
    .description('accounts, worst first')
    .option('--organization <id>', 'one organization only')
    .option('--platform <name>', 'one platform only')
    .addOption(new Option('--health <health>', 'one health only').choices(health.options))
    .option('--needs-refresh', 'only sessions that need a refresh')
    .option('--limit <count>', 'up to 1000', parseCount, 50)
    .action(async ({ organization, ...filters }: ListOptions, command: Command) => {
      const page = await connect(command).ops.accounts.list({
        ...filters,
        organizationId: organization,
        order: 'worst',
      })
      print(command, page, ({ items }) => describeAccounts(items))
    })

  withUntil(account.command('pause <account>'))
    .description('open no alerts for an account')
    .action(async (name: string, options: { until?: string }, command: Command) => {
      const { ops } = connect(command)
      print(command, await ops.accounts.pause(await findAccountId(ops, name), options), describeHealth)
    })

  account
    .command('resume <account>')
    .description('end a pause')
    .action(async (name: string, _options: object, command: Command) => {
      const { ops } = connect(command)
      print(command, await ops.accounts.resume(await findAccountId(ops, name)), describeHealth)
    })

  account
    .command('add <platform> <externalId>')
    .description('register an account and print its id; safe to repeat')
    .requiredOption('--organization <id>', 'the organization that it belongs to')
    .action(
      async (platform: string, externalId: string, options: { organization: string }, command: Command) => {
        const added = await connect(command).ops.accounts.create({
          organizationId: options.organization,
          platform,
          externalId,
        })
        print(command, added, ({ id }) => id)
      },
    )
}
