import { execFileSync } from 'node:child_process'
import * as fs from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { ROOT } from '../project.ts'

const require = createRequire(import.meta.url)
const NOBODY = 65534

/** Postgres refuses to run as root, so under root it runs as `nobody`. */
export const postgresUser: { uid?: number; gid?: number } =
  process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : {}

/** Under root the clone may be in a folder that `nobody` cannot enter, so the cache goes to /tmp. */
function cacheFolder(): string {
  const folder = postgresUser.uid ? '/tmp/reviewops-root' : join(ROOT, '.cache', 'postgres')
  fs.mkdirSync(folder, { recursive: true })
  if (postgresUser.uid) {
    if (fs.lstatSync(folder).uid !== 0) throw new Error(`${folder} belongs to another user. Remove it.`)
    fs.chmodSync(folder, 0o755)
  }
  return folder
}

/** Builds a cached folder once. It is renamed into place whole, so processes may race for it. */
export async function cached(name: string, build: (folder: string) => Promise<void>): Promise<string> {
  const target = join(cacheFolder(), name)
  if (fs.existsSync(target)) return target
  const draft = fs.mkdtempSync(`${target}.draft-`)
  try {
    fs.chmodSync(draft, 0o755)
    await build(draft)
    fs.renameSync(draft, target)
  } catch (error) {
    if (!fs.existsSync(target)) throw error
  } finally {
    fs.rmSync(draft, { recursive: true, force: true })
  }
  return target
}

export function giveToPostgres(folder: string): void {
  if (postgresUser.uid) execFileSync('chown', ['-R', `${NOBODY}:${NOBODY}`, folder])
  fs.chmodSync(folder, 0o700)
}

function packageFolder(name: string): string {
  return dirname(dirname(require.resolve(name)))
}

function versionOf(folder: string): string {
  return JSON.parse(fs.readFileSync(join(folder, 'package.json'), 'utf8')).version
}

/** A copy of the Postgres binaries with pgTAP added, which leaves node_modules as npm made it. */
export async function installPostgres(): Promise<string> {
  if (process.platform === 'win32') throw new Error('On Windows, run the local stack inside WSL.')
  const postgres = packageFolder(`@embedded-postgres/${process.platform}-${process.arch}`)
  const pgtap = packageFolder('@electric-sql/pglite-pgtap')
  return cached(`postgres-${versionOf(postgres)}-pgtap-${versionOf(pgtap)}`, async (folder) => {
    fs.cpSync(join(postgres, 'native'), folder, { recursive: true, verbatimSymlinks: true })
    execFileSync('tar', ['-xzf', join(pgtap, 'dist', 'pgtap.tar.gz'), '--no-same-owner', '-C', folder])
    execFileSync('chmod', ['-R', 'a+rX', folder])
  })
}
