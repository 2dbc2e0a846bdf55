import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { cached } from './cache.js'
import { output } from './machine.js'

/**
 * Installs a package in the cache. No install script runs.
 * @param {string} name
 * @param {string} version
 * @param {string} notice what to tell the user first
 * @returns {Promise<string>} the package's own folder
 */
export async function fromNpm(name, version, notice) {
  const prefix = await cached(`npm-${name.replace(/\W/g, '-')}-${version}`, (folder) => {
    console.error(`${notice} Fetching ${name}@${version} from npm. This happens once.`)
    writeFileSync(join(folder, 'package.json'), '{"private": true}\n')
    const flags = ['--ignore-scripts', '--legacy-peer-deps', '--no-global', '--no-dry-run', '--no-audit']
    output('npm', ['install', `${name}@${version}`, '--prefix', folder, ...flags], { cwd: folder })
    output('chmod', ['-R', 'a+rX', folder])
  })
  return join(prefix, 'node_modules', name)
}
