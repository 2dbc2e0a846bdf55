import type { Command } from 'commander'
import { connect } from '../environment/connect.ts'
import { print, printable } from '../terminal/output.ts'

interface Setting {
  name: string
  value: unknown
  description: string
}

interface Change {
  name: string
  value: unknown
  previous: unknown
}

async function ask<T>(command: Command, name: string, args?: object): Promise<T> {
  const { supabase, url } = connect(command)
  const { data, error, status } = await supabase.rpc(name, args)
  if (!error) return data
  // private.fail puts its code in the hint.
  if (error.code?.startsWith('PT')) throw Object.assign(new Error(error.message), { code: error.hint })
  throw new Error(`Could not reach the settings at ${url}${status ? ` (${status})` : ''}: ${error.message}`)
}

function describeSetting({ name, value, description }: Setting): string {
  return [`${name} = ${JSON.stringify(value)}`, `    ${description}`].map(printable).join('\n')
}

function describeChange({ name, value, previous }: Change): string {
  return printable(`${name} is now ${JSON.stringify(value)}. It was ${JSON.stringify(previous)}.`)
}

export function register(program: Command): void {
  const settings = program.command('settings').description('list and change what an operator can tune')

  settings
    .command('list', { isDefault: true })
    .description('show every setting, with its value and meaning')
    .action(async (_options: object, command: Command) => {
      const items = await ask<Setting[]>(command, 'list_settings')
      print(command, { items }, () => items.map(describeSetting).join('\n'))
    })

  settings
    .command('set <name> <value>')
    .description('change a setting to a number, true or false, or a JSON list')
    .action(async (name: string, value: string, _options: object, command: Command) => {
      print(command, await ask<Change>(command, 'change_setting', { name, value }), describeChange)
    })
}
