// This folder is plain JavaScript with no imports from node_modules: it must work on Node 20 in a fresh clone.
import * as fs from 'node:fs'
import { homedir } from 'node:os'
import { basename, join, resolve } from 'node:path'

/**
 * One for all of a user's checkouts. Under root Postgres runs as `nobody`, who may not enter root's home.
 * @returns {string}
 */
function cacheFolder() {
  const isRoot = process.getuid?.() === 0
  const { REVIEWOPS_CACHE_DIR, XDG_CACHE_HOME } = process.env
  const usual = isRoot
    ? '/tmp/reviewops-root'
    : join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'reviewops')
  const folder = resolve(REVIEWOPS_CACHE_DIR || usual)
  try {
    if (fs.mkdirSync(folder, { recursive: true })) fs.chmodSync(folder, 0o755)
    fs.accessSync(folder, fs.constants.W_OK)
  } catch (error) {
    throw new Error(`Cannot write to ${folder}. Name another folder in REVIEWOPS_CACHE_DIR.`, {
      cause: error,
    })
  }
  if (isRoot && fs.lstatSync(folder).uid !== 0)
    throw new Error(`${folder} belongs to another user. Remove it.`)
  return folder
}

/**
 * @param {string} name
 * @returns {string | undefined} the folder, if it has been built
 */
export function findCached(name) {
  const link = join(cacheFolder(), name)
  return fs.existsSync(link) ? fs.realpathSync(link) : undefined
}

/**
 * Builds a folder once. It is never moved, since programs remember their paths: a link to it appears when it
 * is whole. So processes may race for it, and one that is killed leaves nothing that another would use.
 * @param {string} name
 * @param {(folder: string) => unknown} build
 * @returns {Promise<string>}
 */
export async function cached(name, build) {
  const found = findCached(name)
  if (found) return found
  const link = join(cacheFolder(), name)
  // A link whose folder was deleted.
  if (fs.lstatSync(link, { throwIfNoEntry: false }) && !fs.existsSync(link)) fs.rmSync(link, { force: true })
  const folder = fs.mkdtempSync(`${link}.`)
  try {
    fs.chmodSync(folder, 0o755)
    await build(folder)
    fs.symlinkSync(basename(folder), link)
  } catch (error) {
    fs.rmSync(folder, { recursive: true, force: true })
    if (!fs.existsSync(link)) throw error
  }
  return fs.realpathSync(link)
}
