import type { Command } from 'commander'
import type { OperationType, Platform } from '../../client/lookups.ts'
import { connect } from '../environment/connect.ts'
import { print } from '../terminal/output.ts'
import { table } from '../terminal/table.ts'

function describePlatforms(platforms: Platform[]): string {
  return table(platforms, [
    ['Id', (platform) => platform.id],
    ['Name', (platform) => platform.name],
    ['Reply limit', (platform) => platform.replyMaxLength?.toString(), 'right'],
  ])
}

function describeOperations(operations: OperationType[]): string {
  return table(operations, [
    ['Id', (operation) => operation.id],
    ['Login attempt', (operation) => (operation.isLoginAttempt ? 'yes' : 'no')],
  ])
}

export function register(program: Command): void {
  const platforms = program.command('platforms').description('the sites that entries may name')

  platforms
    .command('list')
    .description('every platform')
    .action(async (_options: object, command: Command) => {
      print(command, await connect(command).ops.platforms.list(), ({ items }) => describePlatforms(items))
    })

  platforms
    .command('add <id>')
    .description('add a platform, such as google-maps; safe to repeat')
    .option('--name <name>', 'as the console shows it')
    .option('--reply-limit <characters>', 'the longest reply that it takes; 0 lifts the limit', Number)
    .action(
      async (id: string, { name, replyLimit }: { name?: string; replyLimit?: number }, command: Command) => {
        print(
          command,
          await connect(command).ops.platforms.add({ id, name, replyMaxLength: replyLimit }),
          (added) => describePlatforms([added]),
        )
      },
    )

  const operations = program.command('operations').description('the operation types that entries may name')

  operations
    .command('list')
    .description('every operation type')
    .action(async (_options: object, command: Command) => {
      print(command, await connect(command).ops.operations.list(), ({ items }) => describeOperations(items))
    })

  operations
    .command('add <id>')
    .description('add an operation type, such as GET_MENUS; safe to repeat')
    .option('--login', 'it is a login attempt, and counts towards the session profile')
    .action(async (id: string, { login }: { login?: true }, command: Command) => {
      const added = await connect(command).ops.operations.add({ id, isLoginAttempt: login })
      print(command, added, () => describeOperations([added]))
    })
}
