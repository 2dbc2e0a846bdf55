import { type ChildProcess, spawn } from 'node:child_process'
import { closeSync, openSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { postgresEnv } from '../../programs/postgres.js'
import { HOST } from '../ports.ts'
import { endChild, hasExited, logTail } from '../processes.ts'
import { installPostgres } from './installation.ts'
import { postgresUser } from './user.ts'

export { withClient } from '../../../src/cli/environment/database.ts'

export const PASSWORD = 'postgres'
export const SUPERUSER = 'supabase_admin'

export interface PostgresOptions {
  dataDir: string
  port: number
  logFile: string
  /** False for a throwaway database, which trades crash safety for speed. */
  durable: boolean
  /** Offers TLS, with the certificate that is in `dataDir`. */
  tls?: boolean
}

const COMMON_SETTINGS = {
  listen_addresses: HOST,
  unix_socket_directories: '',
  shared_preload_libraries: 'pg_stat_statements',
  timezone: 'UTC',
  log_timezone: 'UTC',
  jit: 'off',
}
const DURABLE_SETTINGS = {
  fsync: 'on',
  synchronous_commit: 'on',
  shared_buffers: '512MB',
  max_wal_size: '4GB',
  random_page_cost: '1.1',
  // Containers often have only 64 MB of /dev/shm, which a parallel query can outgrow.
  dynamic_shared_memory_type: process.platform === 'linux' ? 'sysv' : 'posix',
}
const THROWAWAY_SETTINGS = { fsync: 'off', shared_buffers: '32MB', autovacuum: 'off' }

export function databaseUrl(port: number, role = 'postgres'): string {
  return `postgresql://${role}:${PASSWORD}@${HOST}:${port}/postgres?sslmode=disable`
}

function isReady(child: ChildProcess, dataDir: string): boolean {
  try {
    const lines = readFileSync(join(dataDir, 'postmaster.pid'), 'utf8').split('\n')
    return lines[0] === String(child.pid) && lines[7]?.trim() === 'ready'
  } catch {
    return false
  }
}

/** Starts Postgres and resolves once it accepts connections. */
export async function startPostgres(
  options: PostgresOptions,
  onSpawn?: (child: ChildProcess) => void,
): Promise<ChildProcess> {
  const { dataDir, port, logFile, durable, tls = false } = options
  const bin = await installPostgres(dataDir)
  const settings = {
    ...COMMON_SETTINGS,
    ...(durable ? DURABLE_SETTINGS : THROWAWAY_SETTINGS),
    port,
    ssl: tls,
  }
  const flags = Object.entries(settings).map(([name, value]) => `--${name}=${value}`)
  // A child enters its folder before it gives up root, and /proc/self/cwd then leads there
  // without passing through parents that `nobody` may not enter.
  const reachable = postgresUser.uid && process.platform === 'linux' ? '/proc/self/cwd' : dataDir
  const log = openSync(logFile, 'a')
  const child = spawn(join(bin, 'postgres'), ['-D', reachable, ...flags], {
    ...postgresUser,
    cwd: dataDir,
    env: postgresEnv(bin),
    stdio: ['ignore', log, log],
  })
  closeSync(log)
  let failure = ''
  child.on('error', (error) => {
    failure = error.message
  })
  onSpawn?.(child)
  while (!isReady(child, dataDir)) {
    await sleep(15)
    if (hasExited(child)) throw new Error(`Postgres did not start:\n${failure || logTail(logFile)}`)
  }
  return child
}

/** SIGINT is Postgres's fast shutdown: it ends sessions, writes a checkpoint and exits. */
export function stopPostgres(child: ChildProcess): Promise<void> {
  return endChild(child, () => child.kill('SIGINT'), 50_000)
}
