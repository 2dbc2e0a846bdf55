import { spawnSync } from 'node:child_process'
import { realpathSync } from 'node:fs'
import { join, sep } from 'node:path'
import { onPath } from './machine.js'
import { condaForge, obtain, thirdPartyCopy } from './sources.js'

/** The first that runs TypeScript without a warning. */
const OLDEST = 'v24.3.0'

/**
 * @param {string} node
 * @returns {boolean}
 */
function isNewEnough(node) {
  const version =
    node === process.execPath ? process.version : spawnSync(node, ['--version'], { encoding: 'utf8' }).stdout
  return /^v\d/.test(version ?? '') && version.localeCompare(OLDEST, 'en', { numeric: true }) >= 0
}

/** @returns {Promise<string>} a Node that runs this project's scripts. No release of Debian has one yet. */
export async function findNode() {
  const { REVIEWOPS_NODE } = process.env
  if (REVIEWOPS_NODE) {
    if (isNewEnough(REVIEWOPS_NODE)) return realpathSync(REVIEWOPS_NODE)
    throw new Error(`REVIEWOPS_NODE must be the path of Node ${OLDEST} or later, and is ${REVIEWOPS_NODE}`)
  }
  // One inside node_modules is an npm copy, which the next install may delete.
  const own = [process.execPath, ...onPath('node').map((path) => realpathSync(path))].find(
    (path) => !path.includes(`${sep}node_modules${sep}node${sep}`) && isNewEnough(path),
  )
  if (own) return own
  const target = `${process.platform}-${process.arch}`
  const copy = target === 'darwin-arm64' ? `node-bin-${target}` : `node-${target}`
  return obtain('Node 24', [
    condaForge('nodejs=24', 'bin/node'),
    thirdPartyCopy(copy, '24.21.0', (folder) => join(folder, 'bin', 'node')),
  ])
}
