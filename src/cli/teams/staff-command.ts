import { type Command, Option } from 'commander'
import type { StaffMember, StaffRole } from '../../client/teams.ts'
import { connect } from '../environment/connect.ts'
import { time } from '../terminal/format.ts'
import { print, printable } from '../terminal/output.ts'
import { table } from '../terminal/table.ts'
import { everyItem } from './every-item.ts'

function describeStaff(people: StaffMember[]): string {
  return table(people, [
    ['Email', (person) => person.email],
    ['Role', (person) => person.role],
    ['Since', (person) => time(person.createdAt)],
  ])
}

export function register(program: Command): void {
  const staff = program.command('staff').description('the people who read every organization')

  staff
    .command('list')
    .description('staff and their roles')
    .action(async (_options: object, command: Command) => {
      print(command, await everyItem(connect(command).ops.staff.list), ({ items }) => describeStaff(items))
    })

  staff
    .command('add <email>')
    .description('make a person who has signed up staff, or change their role')
    .addOption(
      new Option('--role <role>', 'support reads; admin also manages')
        .choices(['support', 'admin'])
        .default('support'),
    )
    .action(async (email: string, { role }: { role: StaffRole }, command: Command) => {
      print(command, await connect(command).ops.staff.add({ email, role }), (added) => describeStaff([added]))
    })

  staff
    .command('remove <email>')
    .description("end a person's staff rights, by their email or id")
    .action(async (name: string, _options: object, command: Command) => {
      const { ops } = connect(command)
      const { items } = await everyItem(ops.staff.list)
      const person = items.find(({ userId, email }) =>
        [userId, email?.toLowerCase()].includes(name.toLowerCase()),
      )
      if (!person) throw new Error(`${name} is not staff.`)
      print(command, await ops.staff.remove(person.userId), () => `${printable(name)} is no longer staff.`)
    })
}
