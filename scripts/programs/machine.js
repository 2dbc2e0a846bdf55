import { spawnSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { delimiter, resolve } from 'node:path'

/**
 * Every program of this name on PATH, or where Debian keeps those of servers.
 * @param {string} name
 * @returns {string[]}
 */
export function onPath(name) {
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin', '/usr/local/sbin']
  return folders.map((folder) => resolve(folder, name)).filter((path) => existsSync(path))
}

/**
 * Runs a program and returns its stdout. A failure throws with the end of what it printed.
 * @param {string} program
 * @param {string[]} args
 * @param {import('node:child_process').SpawnSyncOptions} [options]
 * @returns {string}
 */
export function output(program, args, options = {}) {
  const result = spawnSync(program, args, { ...options, encoding: 'utf8', maxBuffer: 2 ** 26 })
  if (result.status === 0) return result.stdout
  const printed =
    result.error?.message ?? (result.stderr || result.stdout).trim().split('\n').slice(-6).join('\n')
  throw new Error(`${program} ${args[0]} failed: ${printed}`)
}
