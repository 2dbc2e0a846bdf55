import { type Command, Option } from 'commander'
import type { Member, Organization, Role } from '../../client/teams.ts'
import { connect } from '../environment/connect.ts'
import { databaseUrlOf, withClient } from '../environment/database.ts'
import { readEnvFile } from '../environment/env-file.ts'
import { loadEnvironment } from '../environment/environment.ts'
import { count, time } from '../terminal/format.ts'
import { print, printable } from '../terminal/output.ts'
import { table } from '../terminal/table.ts'
import { copyOrganizations } from './copy-organizations.ts'
import { everyItem } from './every-item.ts'

function describeOrganizations(organizations: Organization[]): string {
  return table(organizations, [
    ['Id', (organization) => organization.id],
    ['Created', (organization) => time(organization.createdAt)],
    ['Name', (organization) => organization.name],
  ])
}

function describeMembers(members: Member[]): string {
  return table(members, [
    ['Id', (member) => member.userId],
    ['Role', (member) => member.role],
    ['Email', (member) => member.email],
  ])
}

async function copy(ids: string[], { from }: { from: string }, command: Command): Promise<void> {
  const source = databaseUrlOf({ variables: readEnvFile(from), source: from })
  const target = databaseUrlOf(loadEnvironment(command.optsWithGlobals().env))
  const copied = await withClient(source, (old) =>
    withClient(target, (db) => copyOrganizations(old, db, ids)),
  )
  const counts = Object.entries(copied).map(([name, added]) => `${name} ${count(added)}`)
  print(command, copied, () => `Added: ${counts.join(', ')}. People must be invited here.`)
}

export function register(program: Command): void {
  const organizations = program
    .command('organizations')
    .description('create and list organizations, and invite their people')

  organizations
    .command('list [name]')
    .description('organizations, or those with this in their name')
    .action(async (q: string | undefined, _options: object, command: Command) => {
      const { ops } = connect(command)
      const all = await everyItem((page) => ops.organizations.list({ ...page, q }))
      print(command, all, ({ items }) => describeOrganizations(items))
    })

  organizations
    .command('create <name>')
    .description('make an organization and print its id; it has no people until you invite an owner')
    .action(async (name: string, _options: object, command: Command) => {
      print(command, await connect(command).ops.organizations.create({ name }), ({ id }) => id)
    })

  organizations
    .command('members <organization>')
    .description("an organization's people")
    .action(async (id: string, _options: object, command: Command) => {
      const { ops } = connect(command)
      print(command, await everyItem((page) => ops.members.list(id, page)), ({ items }) =>
        describeMembers(items),
      )
    })

  organizations
    .command('invite <organization> <email>')
    .description('print an invitation token, to pass on to that person')
    .addOption(new Option('--role <role>').choices(['member', 'admin', 'owner']).default('member'))
    .action(async (id: string, email: string, { role }: { role: Role }, command: Command) => {
      const invitation = await connect(command).ops.invitations.create(id, { email, role })
      print(command, invitation, ({ token }) => token)
    })

  organizations
    .command('copy [organizations...]')
    .description(
      "bring another project's organizations here, or some, with their accounts' ids and their keys",
    )
    .requiredOption('--from <file>', "a settings file with that project's SUPABASE_DB_URL")
    .action(copy)

  organizations
    .command('delete <organization>')
    .description('delete an organization with its accounts, reviews, keys and files')
    .requiredOption('--yes', 'confirm: this cannot be undone')
    .action(async (id: string, _options: object, command: Command) => {
      const deleted = await connect(command).ops.organizations.delete(id)
      print(command, deleted, ({ name }) => `Deleted ${printable(name)}.`)
    })
}
