import { join, resolve } from 'node:path'
import { isLoopback } from '../../src/cli/environment/environment.ts'
import { edgeDeno } from '../programs/deno.js'
import { rootCertificateFile } from './certificates.ts'
import { type StackStatus, sendCommand } from './control.ts'
import { launchSupervisor } from './launch.ts'
import { withLock } from './lock.ts'
import { assertBlockFree, findFreeBlock, HOST, POOLER_OFFSET } from './ports.ts'
import { installPostgres } from './postgres/installation.ts'
import { databaseUrl, SUPERUSER } from './postgres/server.ts'
import { endProcess, isAlive } from './processes.ts'
import { localSetting, ROOT } from './project.ts'
import { readState, type StackState } from './state.ts'
import { accessToken } from './tokens.ts'

/** Where the stack that .env.local describes keeps its data. */
export const DEFAULT_DIR = join(ROOT, '.stack')

export interface StackOptions {
  /** Holds the data and the logs. */
  dir: string
  /** The first of ten ports. By default .env.local's for DEFAULT_DIR, and any free ones elsewhere. */
  port?: number
  /** Settings for the functions, over those in .env.local. */
  env?: Record<string, string>
  /** Calls maintenance on a schedule, as pg_cron does on hosted. Off by default. */
  timers?: boolean
  /** False leaves out seed.sql. */
  seed?: boolean
  /** False gives an empty project, as hosted is before its first deploy. */
  migrate?: boolean
  /** False makes a new database that of a project whose Realtime has never started. */
  realtime?: boolean
  /** Sends the functions through the pooler, where there is one. */
  pooled?: boolean
  /** Drops what the folder holds, if the stack is not running yet. */
  reset?: boolean
  /** Keeps the stack up after this process ends. */
  detached?: boolean
  /** The folder that holds `supabase/`, if not this project. */
  project?: string
}

export interface Stack {
  url: string
  /** As `postgres`, which is no superuser. */
  dbUrl: string
  /** As the superuser, which hosted never hands out. */
  adminDbUrl: string
  /** `dbUrl` through the transaction pooler, where the machine has PgBouncer. */
  poolerUrl?: string
  /** The root that signed the certificate of Postgres and of the pooler. Both take TLS when asked. */
  rootCertificateFile?: string
  publishableKey: string
  secretKey: string
  dir: string
  stop(): Promise<void>
  /** Drops all data and files, then migrates and seeds again. */
  reset(): Promise<void>
  /** The pids of Postgres and of each function. */
  status(): Promise<StackStatus>
  /** Kills as a crash would. The supervisor then starts the process again. */
  kill(target: 'functions' | 'postgres'): Promise<void>
  /** Picks up edited code. `env` holds until the next restart. */
  restartFunctions(env?: Record<string, string>): Promise<void>
  /** An access token good for an hour, for claims that local Auth cannot give, such as `aal: 'aal2'`. */
  signToken(claims: Record<string, unknown>): string
}

function handle(dir: string, state: StackState, port: number): Stack {
  const status = (): Promise<StackStatus> => sendCommand(state, { name: 'status' })
  return {
    url: `http://${HOST}:${port}`,
    dbUrl: databaseUrl(port + 1),
    adminDbUrl: databaseUrl(port + 1, SUPERUSER),
    poolerUrl: state.pooler && isAlive(state.pooler) ? databaseUrl(port + POOLER_OFFSET) : undefined,
    rootCertificateFile: rootCertificateFile(dir),
    publishableKey: localSetting('SUPABASE_PUBLISHABLE_KEY'),
    secretKey: localSetting('SUPABASE_SECRET_KEY'),
    dir,
    status,
    stop: () => stopStack(dir),
    async reset() {
      await sendCommand(state, { name: 'reset' })
    },
    async restartFunctions(env = {}) {
      await sendCommand(state, { name: 'reload', env })
    },
    async kill(target) {
      const { postgres, functions } = await status()
      const pids = target === 'postgres' ? [postgres] : Object.values(functions).map(({ pid }) => pid)
      // SIGQUIT makes Postgres kill its backends too and skip the checkpoint, so that it must recover.
      for (const pid of pids) if (pid) process.kill(pid, target === 'postgres' ? 'SIGQUIT' : 'SIGKILL')
    },
    signToken: (claims) => accessToken(claims, state.jwtSecret),
  }
}

/** The stack that is running in `dir`, if one is. */
export function findStack(dir: string): Stack | undefined {
  const state = readState(dir)
  if (!state?.port || !state.supervisor || !isAlive(state.supervisor)) return undefined
  return handle(resolve(dir), state, state.port)
}

export function runningStack(dir: string): Stack {
  const stack = findStack(dir)
  if (!stack) throw new Error(`No stack is running in ${dir}. Start one with: npm run stack -- start`)
  return stack
}

/** Stops the stack in `dir` and keeps its data. It also clears up after a supervisor that was killed. */
export async function stopStack(dir: string): Promise<void> {
  const supervisor = readState(dir)?.supervisor
  if (supervisor) await endProcess(supervisor, 'SIGTERM')
  const { postgres, pooler } = readState(dir) ?? {}
  if (pooler) await endProcess(pooler, 'SIGKILL')
  if (postgres) await endProcess(postgres, 'SIGINT')
}

async function choosePort(dir: string): Promise<number> {
  if (dir !== DEFAULT_DIR) return readState(dir)?.port ?? findFreeBlock()
  const url = localSetting('SUPABASE_URL')
  const port = URL.canParse(url) && isLoopback(url) && Number(new URL(url).port)
  if (!port) throw new Error(`SUPABASE_URL in .env.local must be a port on this machine, but it is ${url}`)
  return port
}

/** Starts a migrated and seeded stack in `dir`, or finds it running there. */
export function startStack(options: StackOptions): Promise<Stack> {
  const dir = resolve(options.dir)
  return withLock(join(dir, 'start.lock'), async () => {
    if (!findStack(dir)) {
      await stopStack(dir)
      const {
        env = {},
        timers = false,
        seed = true,
        migrate = true,
        reset = false,
        pooled = false,
        realtime = true,
        detached = false,
      } = options
      const project = resolve(options.project ?? ROOT)
      const port = options.port ?? (await choosePort(dir))
      // Here, and not in the supervisor, the user sees what is being fetched.
      await installPostgres(join(dir, 'postgres'))
      await edgeDeno()
      await assertBlockFree(port)
      await launchSupervisor({
        dir,
        project,
        port,
        env,
        timers,
        seed,
        migrate,
        reset,
        realtime,
        pooled,
        detached,
      })
    }
    const stack = findStack(dir)
    if (!stack) throw new Error(`The stack stopped as soon as it started. See ${join(dir, 'logs')}.`)
    return stack
  })
}
