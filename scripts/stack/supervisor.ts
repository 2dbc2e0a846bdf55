// The process behind a stack: it is the gateway, and the parent of Postgres and of the functions.
import type { ChildProcess } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { createCertificates, verifiedUrl } from './certificates.ts'
import { type Command, controlHandler, type StackStatus } from './control.ts'
import { Database } from './database.ts'
import { EdgeRuntime } from './edge-runtime.ts'
import { consoleHandler } from './gateway/console.ts'
import { functionsHandler } from './gateway/functions.ts'
import { lazily, startGateway } from './gateway/server.ts'
import type { Launch, LaunchResult } from './launch.ts'
import { HOST, POOLER_OFFSET } from './ports.ts'
import { startPooler, stopPooler } from './postgres/pooler.ts'
import { databaseUrl } from './postgres/server.ts'
import { markProcess } from './processes.ts'
import { functionNames, localSetting, readConfig } from './project.ts'
import { startSchedule } from './schedule.ts'
import { updateState } from './state.ts'
import { keySet } from './tokens.ts'

const [launch] = (await once(process, 'message')) as [Launch]
const { dir, project, port } = launch
const { jwtSecret, controlToken } = updateState(dir, {})
const url = `http://${HOST}:${port}`
const publishableKey = localSetting('SUPABASE_PUBLISHABLE_KEY')
const secretKey = localSetting('SUPABASE_SECRET_KEY')

const stopping = new AbortController()
const database = new Database({ ...launch, port: port + 1, signal: stopping.signal })
const runtime = new EdgeRuntime({
  dir,
  project,
  firstPort: port + 2,
  database: () => ({
    SUPABASE_DB_URL: database.url,
    REVIEWOPS_DB_URL: verifiedUrl(databaseUrl(port + (launch.pooled && pooler ? POOLER_OFFSET : 1)), dir),
  }),
  env: {
    SUPABASE_URL: url,
    SUPABASE_PUBLISHABLE_KEYS: JSON.stringify({ default: publishableKey }),
    SUPABASE_SECRET_KEYS: JSON.stringify({ default: secretKey }),
    SUPABASE_JWKS: keySet(jwtSecret),
    ...launch.env,
  },
})

let pooler: ChildProcess | undefined
let poolerError: string | undefined

/** A stack works without its pooler, and says why it has none. */
async function offerPooler(): Promise<void> {
  try {
    if (2 + functionNames(project).length > POOLER_OFFSET) throw new Error('An eighth function has its port')
    pooler = await startPooler({ dir, port: port + POOLER_OFFSET, databasePort: port + 1 })
    if (pooler.pid) updateState(dir, { pooler: markProcess(pooler.pid) })
  } catch (error) {
    poolerError = (error as Error).message
  }
}

let queue: Promise<unknown> = Promise.resolve()

/** Starting, resetting, reloading and stopping never overlap. */
function inTurn<T>(work: () => Promise<T>): Promise<T> {
  const result = queue.then(work)
  queue = result.catch(() => {})
  return result
}

async function run(command: Command): Promise<StackStatus> {
  stopping.signal.throwIfAborted()
  if (command.name === 'reload') await runtime.restart(command.env)
  if (command.name === 'reset') {
    await runtime.stop()
    await database.reset().finally(() => runtime.restart())
  }
  const functions = [...runtime.functions].map(([name, { pid, bootError }]) => [name, { pid, bootError }])
  return { postgres: database.pid, poolerError, functions: Object.fromEntries(functions) }
}

async function start(): Promise<void> {
  const config = readConfig(project)
  const services = lazily(async () => {
    const { servicesHandler } = await import('./gateway/services.ts')
    const storageDir = join(dir, 'storage')
    return servicesHandler({
      url,
      config,
      databasePort: port + 1,
      storageDir,
      jwtSecret,
      publishableKey,
      secretKey,
    })
  })
  const routes = {
    rest: services,
    auth: services,
    storage: services,
    functions: functionsHandler(runtime.functions, config, jwtSecret),
    console: consoleHandler(join(project, 'dist', 'console')),
    _stack: controlHandler(controlToken, (command) => inTurn(() => run(command))),
  }
  await startGateway(port, new Map(Object.entries(routes)))
  await createCertificates(dir)
  await offerPooler()
  // Both must have settled before a failure stops the stack, or the slower would be left running.
  for (const result of await Promise.allSettled([database.start(), runtime.restart()])) {
    if (result.status === 'rejected') throw result.reason
  }
  if (launch.timers) startSchedule(url, secretKey, stopping.signal)
}

async function stop(exitCode: number): Promise<void> {
  if (stopping.signal.aborted) return
  stopping.abort()
  await runtime.stop()
  await inTurn(() => Promise.allSettled([runtime.stop(), database.stop(), pooler && stopPooler(pooler)]))
  process.exit(exitCode)
}

function report(result: LaunchResult): void {
  if (process.connected) process.send?.(result, () => {})
}

let isReady = false
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => stop(0))
process.on('disconnect', () => {
  if (!isReady || !launch.detached) stop(0)
})
process.on('unhandledRejection', (error) => console.error(error))
process.on('uncaughtException', (error) => {
  console.error(error)
  stop(1)
})

try {
  await inTurn(start)
  isReady = true
  report({})
} catch (error) {
  report({ error: (error as Error).message })
  await stop(1)
}
