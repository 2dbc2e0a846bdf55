import { execFileSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { cpSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { cached } from '../../programs/cache.js'
import { postgresEnv } from '../../programs/postgres.js'
import { findFreeBlock } from '../ports.ts'
import { ROOT, readConfig } from '../project.ts'
import { installPostgres } from './installation.ts'
import { databaseUrl, PASSWORD, SUPERUSER, startPostgres, stopPostgres, withClient } from './server.ts'
import { giveToPostgres, postgresUser } from './user.ts'

const PLATFORM = join(import.meta.dirname, '..', 'platform')

function initdb(bin: string, folder: string): void {
  const passwordFile = join(folder, 'password')
  writeFileSync(passwordFile, PASSWORD)
  mkdirSync(join(folder, 'data'))
  execFileSync('chmod', ['a+r', passwordFile])
  giveToPostgres(join(folder, 'data'))
  // Hosted sorts by ICU's en-US, and its character classes know all of Unicode, which pg_trgm needs.
  const locale = process.platform === 'darwin' ? 'en_US.UTF-8' : 'C.UTF-8'
  const flags = [
    ...['--pgdata', join(folder, 'data'), '--username', SUPERUSER, '--pwfile', passwordFile],
    ...['--auth', 'scram-sha-256', '--encoding', 'UTF8', '--no-sync'],
    ...['--locale', locale, '--locale-provider', 'icu', '--icu-locale', 'en-US'],
  ]
  execFileSync(join(bin, 'initdb'), flags, { ...postgresUser, cwd: folder, env: postgresEnv(bin) })
}

async function installPlatform(folder: string, scripts: string[]): Promise<void> {
  const lite = await import('@supabase/lite')
  const port = await findFreeBlock()
  const options = { dataDir: join(folder, 'data'), port, logFile: join(folder, 'log'), durable: false }
  const server = await startPostgres(options)
  try {
    await withClient(databaseUrl(port, SUPERUSER), async (client) => {
      for (const sql of [lite.getAuthSchemaSql(), lite.getStorageSchemaSql(), ...scripts]) {
        await client.query(sql)
      }
    })
  } finally {
    await stopPostgres(server)
  }
}

export function exposesNewTables(project: string): boolean {
  return readConfig(project).api?.auto_expose_new_tables === true
}

/**
 * Fills `dataDir` with what a new hosted project has: its roles, schemas and limits, and no tables of ours.
 * `autoExpose` gives it the default privileges of an older project.
 */
export async function createCluster(dataDir: string, autoExpose: boolean): Promise<void> {
  const bin = await installPostgres()
  const scripts = readdirSync(PLATFORM)
    .filter((name) => !(autoExpose && name.endsWith('no-auto-expose.sql')))
    .sort()
    .map((name) => readFileSync(join(PLATFORM, name), 'utf8'))
  const lite = readFileSync(join(ROOT, 'node_modules/@supabase/lite/package.json'), 'utf8')
  const inputs = JSON.stringify([bin, statSync(join(bin, 'postgres')).mtimeMs, lite, scripts])
  const key = createHash('sha256').update(inputs).digest('hex').slice(0, 16)
  const template = await cached(`cluster-${key}`, async (folder) => {
    initdb(bin, folder)
    await installPlatform(folder, scripts)
  })
  cpSync(join(template, 'data'), dataDir, { recursive: true })
  giveToPostgres(dataDir)
}
