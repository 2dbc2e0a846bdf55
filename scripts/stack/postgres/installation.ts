import { createHash } from 'node:crypto'
import * as fs from 'node:fs'
import { join, resolve } from 'node:path'
import { cached } from '../../programs/cache.js'
import { output } from '../../programs/machine.js'
import {
  extensionFolder,
  fetchPostgres,
  HOSTED_MAJOR,
  machineBuilds,
  majorOf,
  postgresEnv,
} from '../../programs/postgres.js'
import { giveToPostgres, postgresUser } from './user.ts'

const EXTENSIONS = ['pg_stat_statements', 'pg_trgm', 'pgcrypto', 'uuid-ossp']

/** Tries what the stack needs of the machine's build, as the user who will run it. A success is remembered. */
async function assertWorks(bin: string): Promise<void> {
  const build = `${bin} ${fs.statSync(join(bin, 'postgres')).mtimeMs}`
  await cached(
    `postgres-works-${createHash('sha256').update(build).digest('hex').slice(0, 16)}`,
    (folder) => {
      const missing = EXTENSIONS.filter(
        (name) => !fs.existsSync(join(extensionFolder(bin), `${name}.control`)),
      )
      if (missing.length > 0) throw new Error(`it lacks ${missing.join(', ')}`)
      const data = join(folder, 'trial')
      fs.mkdirSync(data)
      giveToPostgres(data)
      const run = (program: string, ...args: string[]): string =>
        output(join(bin, program), [...args, '-D', data], {
          ...postgresUser,
          cwd: data,
          env: postgresEnv(bin),
        })
      run(
        'initdb',
        '--no-sync',
        '--locale-provider=icu',
        '--icu-locale=en-US',
        '--encoding=UTF8',
        '--username=trial',
      )
      if (!run('postgres', '-C', 'ssl_library').trim()) throw new Error('it has no TLS')
      fs.rmSync(data, { recursive: true })
    },
  )
}

async function choose(major?: number): Promise<string> {
  if (process.platform === 'win32') throw new Error('On Windows, run the local stack inside WSL.')
  const suits = (bin: string): boolean => (major ? majorOf(bin) === major : majorOf(bin) >= HOSTED_MAJOR)
  const named = process.env.REVIEWOPS_POSTGRES_BIN && resolve(process.env.REVIEWOPS_POSTGRES_BIN)
  if (named) {
    const unusable = (reason: string): never => {
      throw new Error(`Cannot use ${named}, from REVIEWOPS_POSTGRES_BIN: ${reason}`)
    }
    if (!suits(named))
      unusable(
        `it has no Postgres ${major ? `${major}, which made this database` : `${HOSTED_MAJOR} or later`}`,
      )
    await assertWorks(named).catch((error) => unusable(error.message))
    return named
  }
  // The nearest to hosted's version comes first.
  for (const bin of machineBuilds()
    .filter(suits)
    .sort((a, b) => majorOf(a) - majorOf(b))) {
    try {
      await assertWorks(bin)
      return bin
    } catch (error) {
      console.error(`Not using the Postgres in ${bin}: ${(error as Error).message}`)
    }
  }
  return fetchPostgres(major ?? HOSTED_MAJOR)
}

const chosen = new Map<number | undefined, string>()

/** The bin folder of a Postgres. For a `dataDir` that holds a database, one of the version that made it. */
export async function installPostgres(dataDir?: string): Promise<string> {
  const versionFile = dataDir && join(dataDir, 'PG_VERSION')
  const major =
    versionFile && fs.existsSync(versionFile) ? Number(fs.readFileSync(versionFile, 'utf8')) : undefined
  const bin = chosen.get(major) ?? (await choose(major))
  chosen.set(major, bin)
  return bin
}
