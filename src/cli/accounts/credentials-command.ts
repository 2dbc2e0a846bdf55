import { randomBytes } from 'node:crypto'
import type { Command } from 'commander'
import type { CredentialKey } from '../../client/teams.ts'
import { connect } from '../environment/connect.ts'
import { count } from '../terminal/format.ts'
import { print } from '../terminal/output.ts'
import { table } from '../terminal/table.ts'

interface Rotation {
  keyId: string
  rotated: number
  unreadable: string[]
}

function describeKeys(keys: CredentialKey[]): string {
  return table(keys, [
    ['Key', (key) => key.keyId],
    ['State', (key) => key.state],
    ['Accounts', (key) => count(key.accounts), 'right'],
  ])
}

function describeRotation({ keyId, rotated, unreadable }: Rotation): string {
  const moved = `Accounts moved to the key ${keyId}: ${count(rotated)}.`
  if (unreadable.length === 0) return `${moved} No older key is in use.`
  const advice = 'No key opens the tokens of these accounts. Restore their key, or store their tokens again:'
  return [moved, advice, ...unreadable.map((id) => `  ${id}`)].join('\n')
}

async function rotate(_options: object, command: Command): Promise<void> {
  const { ops } = connect(command)
  const total: Rotation = { keyId: '', rotated: 0, unreadable: [] }
  let cursor: string | undefined
  do {
    const step = await ops.credentials.rotate({ cursor })
    total.keyId = step.keyId
    total.rotated += step.rotated
    total.unreadable.push(...step.unreadable)
    cursor = step.nextCursor ?? undefined
    if (cursor && process.stderr.isTTY) process.stderr.write(`${count(total.rotated)} accounts\r`)
  } while (cursor)
  print(command, total, describeRotation)
  if (total.unreadable.length > 0) process.exitCode = 1
}

export function register(program: Command): void {
  const credentials = program.command('credentials').description("the keys that encrypt accounts' tokens")

  credentials
    .command('status')
    .description('how many accounts each key protects')
    .action(async (_options: object, command: Command) => {
      print(command, await connect(command).ops.credentials.keys(), ({ items }) => describeKeys(items))
    })

  credentials
    .command('new-key')
    .description('print a new key, to put first in REVIEWOPS_CREDENTIAL_KEYS')
    .action((_options: object, command: Command) => {
      const keyId = `${new Date().toISOString().slice(0, 10)}-${randomBytes(2).toString('hex')}`
      const entry = `${keyId}:${randomBytes(32).toString('base64url')}`
      print(command, { keyId, entry }, () => entry)
    })

  credentials
    .command('rotate')
    .description('encrypt all tokens again with the first key; safe to stop and to repeat')
    .action(rotate)
}
