// Runs a TypeScript script of this project, installing first what is missing.
// It is plain JavaScript with no imports from node_modules: it must work on Node 20 in a fresh clone.
import { spawn, spawnSync } from 'node:child_process'
import { existsSync, mkdirSync, readFileSync, realpathSync, renameSync, symlinkSync } from 'node:fs'
import { constants } from 'node:os'
import { delimiter, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { isDeepStrictEqual } from 'node:util'
import { findNode } from './programs/node.js'

const root = fileURLToPath(new URL('..', import.meta.url))
const bin = join(root, 'node_modules', '.bin')

/**
 * @param {string} path
 * @returns {any} the file's JSON, or undefined when there is no such file
 */
function readJson(path) {
  return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : undefined
}

const locked = readJson(join(root, 'package-lock.json'))?.packages ?? {}

/** @returns {boolean} false for a new project, which has no lock file, and after an edit to package.json */
function isLockCurrent() {
  const manifest = readJson(join(root, 'package.json'))
  /** @type {(entry: any) => object} */
  const wanted = (entry) => ({ ...entry?.dependencies, ...entry?.devDependencies })
  const isListed = Object.keys(wanted(manifest)).every((name) => `node_modules/${name}` in locked)
  return isListed && isDeepStrictEqual(wanted(manifest), wanted(locked['']))
}

/** @returns {boolean} whether every locked package is there at its locked version */
function isInstalled() {
  return Object.entries(locked).every(([path, entry]) => {
    if (path === '' || entry.link) return true
    const installed = readJson(join(root, path, 'package.json'))
    // Optional packages are mostly binaries for other platforms.
    if (!installed) return Boolean(entry.optional || entry.devOptional)
    return installed.version?.replace(/^v/, '') === entry.version
  })
}

/**
 * Runs a set-up step with its output on stderr, so that stdout stays the script's own.
 * @param {string} command
 * @param {string[]} args
 * @param {NodeJS.ProcessEnv} env
 * @returns {void}
 */
function prepare(command, args, env) {
  const { status, error } = spawnSync(command, args, { cwd: root, env, stdio: ['ignore', 2, 2] })
  if (status === 0) return
  console.error(`Could not run "${command} ${args.join(' ')}"${error ? `: ${error.message}` : ''}`)
  process.exit(status ?? 1)
}

/**
 * Makes it the Node of `npx node`, of the git hook and of the programs in node_modules.
 * @param {string} node
 * @returns {void}
 */
function linkNode(node) {
  const link = join(bin, 'node')
  if (process.platform === 'win32' || (existsSync(link) && realpathSync(link) === node)) return
  mkdirSync(bin, { recursive: true })
  symlinkSync(node, `${link}.${process.pid}`)
  renameSync(`${link}.${process.pid}`, link)
}

const [script, ...args] = process.argv.slice(2)
if (!script) {
  console.error('Usage: node scripts/run.mjs <script.ts> [arguments]')
  process.exit(2)
}

// Before the install, whose own scripts cannot show what they fetch.
const node = await findNode().catch((error) => {
  console.error(error.message)
  process.exit(1)
})

// `prepare` is the last step of an install.
if (process.env.npm_lifecycle_event !== 'prepare' && !(isLockCurrent() && isInstalled())) {
  const command = isLockCurrent() ? 'ci' : 'install'
  console.error(`Installing dependencies with npm ${command}`)
  const flags = ['--include=dev', '--include=optional', '--no-audit', '--no-fund', '--loglevel=error']
  // `npm ci` deletes node_modules, so a Node that lives there cannot be the one that runs it.
  const path = (process.env.PATH ?? '').split(delimiter).filter((folder) => folder !== bin)
  prepare('npm', [command, ...flags], { ...process.env, PATH: path.join(delimiter) })
}
linkNode(node)

const env = { ...process.env, PATH: `${bin}${delimiter}${process.env.PATH}` }
const build = join(root, 'scripts', 'package', 'build.ts')
if (existsSync(build)) prepare(node, [build], env)

const child = spawn(node, [script, ...args], { env, stdio: 'inherit' })
for (const signal of /** @type {const} */ (['SIGINT', 'SIGTERM', 'SIGHUP'])) {
  process.on(signal, () => child.kill(signal))
}
child.on('exit', (code, signal) => process.exit(signal ? 128 + constants.signals[signal] : code))
