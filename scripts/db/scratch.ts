import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, relative } from 'node:path'
import { findFreeBlock } from '../stack/ports.ts'
import { createCluster, exposesNewTables } from '../stack/postgres/cluster.ts'
import { databaseUrl, startPostgres, stopPostgres, withClient } from '../stack/postgres/server.ts'
import { localCli, ROOT, sqlFiles } from '../stack/project.ts'
import { startRealtime } from '../stack/realtime.ts'
import { onInterrupt } from './interrupt.ts'

/** What a scratch database holds beyond a new hosted project. `seeded` is the migrations and seed.sql. */
export type Contents = 'empty' | 'schemas' | 'migrations' | 'seeded'

/** The ways in which hosted projects differ before the first migration. */
export interface Platform {
  /** True for an older project's default privileges. The default is config.toml's `auto_expose_new_tables`. */
  autoExpose?: boolean
  /** False for a project whose Realtime has never started. */
  realtime?: boolean
}

/** A Postgres error with the line that caused it, where Postgres gives a position. */
export function describeSqlError(error: unknown, path: string, sql: string): string {
  const { message, position, where } = error as Error & { position?: string; where?: string }
  const line = position ? `:${sql.slice(0, Number(position)).split('\n').length}` : ''
  return `${path}${line}: ${message}${where ? `\n${where}` : ''}`
}

function loadSchemas(url: string, project: string): Promise<void> {
  return withClient(url, async (client) => {
    for (const path of sqlFiles(project, 'schemas')) {
      const sql = readFileSync(path, 'utf8')
      await client.query(sql).catch((error) => {
        throw new Error(describeSqlError(error, relative(project, path), sql))
      })
    }
  })
}

async function fill(url: string, contents: Contents, project: string): Promise<void> {
  if (contents === 'schemas') await loadSchemas(url, project)
  if (contents === 'migrations' || contents === 'seeded') {
    const seed = contents === 'seeded' ? ['--include-seed'] : []
    await localCli(['db', 'push', `--remote=${url}`, '--yes', ...seed], project)
  }
}

/**
 * Runs `work` with the URL of a throwaway Postgres, as the non-superuser `postgres`.
 * It needs no running stack, and any number can run at once.
 */
export async function withScratchDatabase<T>(
  contents: Contents,
  work: (url: string) => Promise<T>,
  project: string = ROOT,
  { autoExpose = exposesNewTables(project), realtime = true }: Platform = {},
): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'reviewops-scratch-'))
  let stop = async (): Promise<void> => {}
  const remove = async (): Promise<void> => {
    await stop()
    rmSync(folder, { recursive: true, force: true })
  }
  const forget = onInterrupt(remove)
  try {
    const dataDir = join(folder, 'postgres')
    await createCluster(dataDir, autoExpose)
    const port = await findFreeBlock()
    await startPostgres({ dataDir, port, logFile: join(folder, 'log'), durable: false }, (server) => {
      stop = () => stopPostgres(server)
    })
    if (realtime) await startRealtime(port)
    await fill(databaseUrl(port), contents, project)
    return await work(databaseUrl(port))
  } finally {
    await remove()
    forget()
  }
}
