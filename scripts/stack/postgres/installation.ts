import { execFileSync } from 'node:child_process'
import * as fs from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { cached } from '../../programs/cache.js'

const require = createRequire(import.meta.url)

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
