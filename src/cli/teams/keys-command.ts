import type { Command } from 'commander'
import type { KeyUsage, TenantKey } from '../../client/teams.ts'
import { connect } from '../environment/connect.ts'
import { count, time } from '../terminal/format.ts'
import { parseCount } from '../terminal/options.ts'
import { print } from '../terminal/output.ts'
import { table } from '../terminal/table.ts'
import { everyItem } from './every-item.ts'

interface Limits {
  requestsPerMinute?: number
  monthlyQuota?: number
}

function describeKeys(keys: TenantKey[]): string {
  return table(keys, [
    ['Id', (key) => key.id],
    ['Key', (key) => `${key.prefix}…`],
    ['Per minute', (key) => count(key.requestsPerMinute), 'right'],
    ['This month', (key) => `${count(key.itemsThisMonth)} of ${count(key.monthlyQuota)}`, 'right'],
    ['Last used', (key) => (key.revokedAt ? 'revoked' : time(key.lastUsedAt))],
    ['Name', (key) => key.name],
  ])
}

function describeUsage(usage: KeyUsage[]): string {
  return table(
    usage,
    [
      ['Month', (month) => month.month.slice(0, 7)],
      ['Requests', (month) => count(month.requests), 'right'],
      ['Throttled', (month) => count(month.throttled), 'right'],
      ['Items', (month) => count(month.items), 'right'],
    ],
    'Never used.',
  )
}

function withLimits(command: Command): Command {
  return command
    .option('--requests-per-minute <count>', 'the rate limit', parseCount)
    .option('--monthly-quota <count>', 'log entries, reviews and screenshots in a UTC month', parseCount)
}

export function register(program: Command): void {
  const keys = program.command('keys').description("keys for an organization's own scrapers")

  keys
    .command('list')
    .description('keys and how much of their quota they have used')
    .option('--organization <id>', 'one organization only')
    .action(async ({ organization }: { organization?: string }, command: Command) => {
      const { ops } = connect(command)
      const all = await everyItem((page) => ops.keys.list({ ...page, organizationId: organization }))
      print(command, all, ({ items }) => describeKeys(items))
    })

  withLimits(keys.command('create <name>'))
    .description('issue a key and print it; it is never shown again')
    .requiredOption('--organization <id>', 'the organization that it may write to')
    .action(
      async (
        name: string,
        { organization, ...limits }: Limits & { organization: string },
        command: Command,
      ) => {
        const issued = await connect(command).ops.keys.create({
          organizationId: organization,
          name,
          ...limits,
        })
        print(command, issued, ({ key }) => key)
      },
    )

  keys
    .command('usage <id>')
    .description("a key's usage by month")
    .action(async (id: string, _options: object, command: Command) => {
      const key = await connect(command).ops.keys.get(id)
      print(command, key, () => `${describeKeys([key])}\n\n${describeUsage(key.usage)}`)
    })

  withLimits(keys.command('limit <id>'))
    .description("change a key's limits")
    .action(async (id: string, limits: Limits, command: Command) => {
      print(command, await connect(command).ops.keys.setLimits(id, limits), (key) => describeKeys([key]))
    })

  keys
    .command('revoke <id>')
    .description('end a key at once')
    .action(async (id: string, _options: object, command: Command) => {
      print(command, await connect(command).ops.keys.revoke(id), (key) => describeKeys([key]))
    })
}
