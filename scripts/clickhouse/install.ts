import { dirname } from 'node:path'
import { npmPackage, obtain } from '../programs/sources.js'

/** It holds ClickHouse 26.7. engine.ts calls this version's native addon, so check it on an upgrade. */
const CHDB_VERSION = '3.4.0'

/** The folder with chdb in its node_modules. At over 500 MB, it is installed on first use only. */
export function installChdb(): Promise<string> {
  return obtain('The embedded ClickHouse', [
    npmPackage('chdb', CHDB_VERSION, (chdb) => dirname(dirname(chdb))),
  ])
}
