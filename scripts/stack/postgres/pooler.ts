import { type ChildProcess, spawn } from 'node:child_process'
import { closeSync, mkdirSync, openSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { onPath, output } from '../../programs/machine.js'
import { copyCertificate, SERVER_CERTIFICATE, SERVER_KEY } from '../certificates.ts'
import { HOST } from '../ports.ts'
import { endChild, hasExited, logTail } from '../processes.ts'
import { logFile } from '../state.ts'
import { PASSWORD } from './server.ts'
import { postgresUser } from './user.ts'

export interface PoolerOptions {
  /** The stack's folder. */
  dir: string
  port: number
  databasePort: number
  /** Connections to Postgres. Hosted's smallest size has 15. */
  size?: number
}

function configuration(program: string, { port, databasePort, size = 15 }: PoolerOptions): string {
  const minor = Number(/PgBouncer 1\.(\d+)/.exec(output(program, ['--version']))?.[1])
  return `[databases]
postgres = host=${HOST} port=${databasePort}
[pgbouncer]
listen_addr = ${HOST}
listen_port = ${port}
unix_socket_dir =
auth_type = scram-sha-256
auth_file = users.txt
pool_mode = transaction
default_pool_size = ${size}
max_client_conn = 200
ignore_startup_parameters = extra_float_digits
server_login_retry = 1
server_tls_sslmode = disable
client_tls_sslmode = allow
client_tls_cert_file = ${SERVER_CERTIFICATE}
client_tls_key_file = ${SERVER_KEY}
; Hosted's pooler keeps no prepared statements, which PgBouncer does from 1.21 on.
${minor < 21 ? '' : 'max_prepared_statements = 0'}
`
}

/** Starts PgBouncer in the place of hosted's transaction pooler, and resolves once it listens. */
export async function startPooler(options: PoolerOptions): Promise<ChildProcess> {
  const [program] = onPath('pgbouncer')
  if (!program) throw new Error('PgBouncer is not installed (apt-get install pgbouncer)')
  const name = `pooler-${options.port}`
  const folder = join(options.dir, name)
  mkdirSync(folder, { recursive: true })
  writeFileSync(join(folder, 'pgbouncer.ini'), configuration(program, options))
  writeFileSync(join(folder, 'users.txt'), `"postgres" "${PASSWORD}"\n`)
  copyCertificate(options.dir, folder)
  const logPath = logFile(options.dir, name)
  const log = openSync(logPath, 'w')
  const child = spawn(program, ['pgbouncer.ini'], {
    ...postgresUser,
    cwd: folder,
    stdio: ['ignore', log, log],
  })
  closeSync(log)
  child.on('error', (error) => writeFileSync(logPath, error.message))
  while (!readFileSync(logPath, 'utf8').includes('process up')) {
    await sleep(15)
    if (hasExited(child)) throw new Error(`PgBouncer did not start:\n${logTail(logPath)}`)
  }
  return child
}

/** PgBouncer answers gentler signals by waiting for its clients, and has nothing to save. */
export function stopPooler(child: ChildProcess): Promise<void> {
  return endChild(child, () => child.kill('SIGKILL'), 5000)
}
