import { chmodSync } from 'node:fs'
import { join } from 'node:path'
import { npmPackage, obtain } from './sources.js'

/** The Deno inside Supabase's Edge Runtime. */
const VERSION = '2.1.4'

/** @returns {Promise<string>} that Deno, from its makers' own package */
export function edgeDeno() {
  const name = `@deno/${process.platform}-${process.arch}${process.platform === 'linux' ? '-glibc' : ''}`
  return obtain('Deno', [
    npmPackage(name, VERSION, (folder) => {
      chmodSync(join(folder, 'deno'), 0o755)
      return join(folder, 'deno')
    }),
  ])
}
