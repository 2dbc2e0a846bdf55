import { execFile } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { cached } from '../programs/cache.js'

/** It holds ClickHouse 26.7. engine.ts calls this version's native addon, so check it on an upgrade. */
const CHDB_VERSION = '3.4.0'

/** The folder with chdb in its node_modules. At over 500 MB, it is installed on first use only. */
export function installChdb(): Promise<string> {
  return cached(`chdb-${CHDB_VERSION}`, async (folder) => {
    console.error(`Installing chdb ${CHDB_VERSION}, the embedded ClickHouse. This happens once.`)
    writeFileSync(join(folder, 'package.json'), '{"private": true}\n')
    const flags = ['--prefix', folder, '--ignore-scripts', '--no-audit', '--no-fund']
    await promisify(execFile)('npm', ['install', `chdb@${CHDB_VERSION}`, ...flags])
  })
}
