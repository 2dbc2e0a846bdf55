import { chmodSync } from 'node:fs'
import { join } from 'node:path'
import { fromNpm } from './npm.js'

/** The Deno inside Supabase's Edge Runtime. */
export const EDGE_DENO_VERSION = '2.1.4'

/** @returns {Promise<string>} that Deno, as its makers build it */
export async function edgeDeno() {
  const name = `@deno/${process.platform}-${process.arch}${process.platform === 'linux' ? '-glibc' : ''}`
  const folder = await fromNpm(name, EDGE_DENO_VERSION, 'The functions run on the same Deno as on hosted.')
  const deno = join(folder, 'deno')
  chmodSync(deno, 0o755)
  return deno
}
