import { resolve } from 'node:path'
import { Command, InvalidArgumentError } from 'commander'
import { DEFAULT_DIR, findStack, runningStack, type Stack, startStack, stopStack } from './index.ts'

interface Flags {
  dir: string
  port?: number
  json?: boolean
  timers: boolean
  seed: boolean
  realtime: boolean
  pooled?: boolean
  set?: Record<string, string>
}

function parsePort(text: string): number {
  const port = Number(text)
  if (Number.isInteger(port) && port >= 1024 && port <= 65526) return port
  throw new InvalidArgumentError('Give a whole number from 1024 to 65526.')
}

function parseSetting(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, name, value] = /^(\w+)=(.*)$/s.exec(text) ?? []
  if (name === undefined || value === undefined) throw new InvalidArgumentError('Give NAME=VALUE.')
  return { ...earlier, [name]: value }
}

/** npm runs a script in the project's root, and a relative path means where the command was typed. */
function parseDir(text: string): string {
  return resolve(process.env.INIT_CWD ?? '', text)
}

async function describe(stack: Stack, flags: Flags): Promise<void> {
  const { functions, poolerError = 'It has stopped' } = await stack.status()
  for (const [name, { bootError }] of Object.entries(functions)) {
    if (bootError) console.error(`The function "${name}" failed to start:\n${bootError}\n`)
  }
  if (flags.pooled && !stack.poolerUrl) console.error(`The functions are not pooled. ${poolerError}`)
  const { url, dbUrl, publishableKey, secretKey, dir } = stack
  if (flags.json) return console.log(JSON.stringify({ url, dbUrl, publishableKey, secretKey }))
  console.log(`API              ${url}
Console          ${url}/console/
Database         ${dbUrl}
Pooler           ${stack.poolerUrl ?? `None. ${poolerError}`}
TLS root         ${stack.rootCertificateFile}
Publishable key  ${publishableKey}
Secret key       ${secretKey}
Data and logs    ${dir}`)
}

function start({ dir, port, timers, seed, realtime, pooled, set }: Flags, reset = false): Promise<Stack> {
  return startStack({ dir, port, timers, seed, realtime, pooled, reset, env: set, detached: true })
}

const program = new Command('npm run stack --')
  .description('Supabase on this machine, without Docker')
  .option('--dir <folder>', 'where the data and logs are kept', parseDir, DEFAULT_DIR)
  .option('--port <number>', 'the first of ten ports', parsePort)
  .option('--json', 'end with one line of JSON')
  .option('--set <NAME=VALUE>', 'a setting for the functions, over .env.local (repeatable)', parseSetting)
  .option('--no-timers', 'do not call maintenance on a schedule')
  .option('--no-seed', 'leave out seed.sql')
  .option('--pooled', 'send the functions through the transaction pooler')
  .option('--no-realtime', 'be a project whose Realtime has never started')

function command(name: string, description: string, action: (flags: Flags) => Promise<void>): void {
  program
    .command(name)
    .description(description)
    .action(() => action(program.opts<Flags>()))
}

command('start', 'start in the background, applying pending migrations', async (flags) => {
  await describe(await start(flags), flags)
})
command('stop', 'stop, and keep the data', async ({ dir, json }) => {
  await stopStack(dir)
  console.log(json ? JSON.stringify({ running: false }) : 'The stack is stopped.')
})
command('status', 'show the addresses and keys; fails when not running', async (flags) => {
  if (flags.json && !findStack(flags.dir)) console.log(JSON.stringify({ running: false }))
  await describe(runningStack(flags.dir), flags)
})
command('reset', 'drop all data, then migrate and seed again', async (flags) => {
  await findStack(flags.dir)?.reset()
  await describe(await start(flags, true), flags)
})
command('reload', 'restart the functions with edited code and settings', async (flags) => {
  const stack = runningStack(flags.dir)
  await stack.restartFunctions(flags.set)
  await describe(stack, flags)
})

await program.parseAsync().catch((error) => {
  console.error(error.message)
  process.exitCode = 1
})
