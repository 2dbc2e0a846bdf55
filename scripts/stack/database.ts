import type { ChildProcess } from 'node:child_process'
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { compareMigrations } from '../../src/cli/deploy/migrations.ts'
import { assertNonProduction } from '../../src/cli/environment/label.ts'
import { copyCertificate } from './certificates.ts'
import { adaptToBuild } from './postgres/change-of-build.ts'
import { createCluster, exposesNewTables } from './postgres/cluster.ts'
import { databaseUrl, startPostgres, stopPostgres, withClient } from './postgres/server.ts'
import { markProcess } from './processes.ts'
import { localCli } from './project.ts'
import { startRealtime } from './realtime.ts'
import { logFile, readState, updateState } from './state.ts'

export interface DatabaseOptions {
  dir: string
  project: string
  port: number
  migrate: boolean
  seed: boolean
  reset: boolean
  realtime: boolean
  /** Aborted when the stack stops. */
  signal: AbortSignal
}

/** A stack's Postgres: migrated with the Supabase CLI, and started again if it dies. */
export class Database {
  readonly url: string
  readonly #options: DatabaseOptions
  #server?: ChildProcess
  #revival?: NodeJS.Timeout

  constructor(options: DatabaseOptions) {
    this.#options = options
    this.url = databaseUrl(options.port)
  }

  get pid(): number | undefined {
    return this.#server?.pid
  }

  async start(): Promise<void> {
    if (!readState(this.#options.dir)?.initialized) return this.reset()
    await this.#open()
    if (this.#options.reset) return this.reset()
    if (this.#options.migrate && (await this.#hasPendingMigrations()))
      await this.#cli('push', '--include-all')
  }

  /** Starts from a new cluster, because `db reset` alone keeps roles, buckets and files. */
  async reset(): Promise<void> {
    const { dir, project, migrate, seed } = this.#options
    if (this.#server) await assertNonProduction({ dbUrl: this.url }, 'reset and seed')
    await this.stop()
    updateState(dir, { initialized: false })
    for (const name of ['postgres', 'storage']) rmSync(join(dir, name), { recursive: true, force: true })
    await createCluster(join(dir, 'postgres'), exposesNewTables(project))
    await this.#open()
    if (migrate) await this.#cli('reset', ...(seed ? [] : ['--no-seed']))
    updateState(dir, { initialized: true })
  }

  async stop(): Promise<void> {
    const server = this.#server
    this.#server = undefined
    clearTimeout(this.#revival)
    if (server) await stopPostgres(server)
  }

  async #open(): Promise<void> {
    await this.#launch()
    await adaptToBuild(this.#options.port)
    if (this.#options.realtime) await startRealtime(this.#options.port)
  }

  async #launch(): Promise<void> {
    const { dir, port, signal } = this.#options
    signal.throwIfAborted()
    const dataDir = join(dir, 'postgres')
    copyCertificate(dir, dataDir)
    const options = { dataDir, port, logFile: logFile(dir, 'postgres'), durable: true, tls: true }
    const server = await startPostgres(options, (child) => {
      this.#server = child
      if (child.pid) updateState(dir, { postgres: markProcess(child.pid) })
    })
    server.once('exit', () => {
      if (this.#server === server) this.#revive(100)
    })
  }

  /** Postgres will not start while a backend of the killed one lives on, so this keeps trying. */
  #revive(delayMs: number): void {
    this.#revival = setTimeout(() => {
      this.#launch().catch((error) => {
        console.error(error.message)
        if (this.#server) this.#revive(Math.min(delayMs * 2, 10_000))
      })
    }, delayMs)
  }

  async #hasPendingMigrations(): Promise<boolean> {
    const { pending } = await withClient(this.url, (client) =>
      compareMigrations(client, this.#options.project),
    )
    return pending.length > 0
  }

  async #cli(command: string, ...flags: string[]): Promise<void> {
    const { project, signal } = this.#options
    await localCli(['db', command, `--remote=${this.url}`, '--yes', ...flags], project, signal)
  }
}
