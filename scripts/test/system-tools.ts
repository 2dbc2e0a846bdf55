import { spawnSync } from 'node:child_process'
import { globSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { onPath } from '../programs/machine.js'
import { ROOT } from '../stack/project.ts'

/** The programs that some tests need and npm cannot give, with their Debian packages. */
const PACKAGES = {
  chromium: 'chromium',
  chromedriver: 'chromium-driver',
  kcat: 'kcat',
  pgbouncer: 'pgbouncer',
  prometheus: 'prometheus',
  promtool: 'prometheus',
}
const OTHER_NAMES: Record<string, string[]> = { chromium: ['google-chrome', 'chromium-browser'] }

export type SystemTool = keyof typeof PACKAGES

function locate(name: string): string | undefined {
  return [name, ...(OTHER_NAMES[name] ?? [])].flatMap(onPath)[0]
}

/**
 * The path of a system tool. When it is missing this warns and returns undefined, for the test to
 * skip itself; under CI=true it throws instead.
 *
 * @example
 * const pgbouncer = findTool('pgbouncer')
 * test('ingests through a pooler', { skip: !pgbouncer }, async () => {})
 */
export function findTool(name: SystemTool): string | undefined {
  const path = locate(name)
  if (path) return path
  const message = `${name} is not installed (apt-get install ${PACKAGES[name]})`
  if (process.env.CI === 'true') throw new Error(message)
  console.warn(`SKIPPING the tests that need it: ${message}`)
  return undefined
}

/** While this file refuses, Debian's packages do not start their services on install. */
const INSTALL_SCRIPT = `
policy=/usr/sbin/policy-rc.d
if [ ! -e $policy ]; then
  trap 'rm -f $policy' EXIT
  trap 'exit 1' INT TERM HUP
  printf '#!/bin/sh\\nexit 101\\n' > $policy && chmod +x $policy
fi
export DEBIAN_FRONTEND=noninteractive
apt-get update -qq
apt-get install -qq --yes --no-install-recommends "$@" > /dev/null
`

/** A project may have none of the tests that need a tool. */
function neededTools(): Set<string | undefined> {
  const sources = globSync('{tests,src,scripts,monitoring}/**/*.ts', { cwd: ROOT })
    .map((path) => join(ROOT, path))
    .filter((path) => path !== import.meta.filename)
  const calls = sources.flatMap((path) => [...readFileSync(path, 'utf8').matchAll(/findTool\('([\w-]+)'\)/g)])
  return new Set(calls.map(([, name]) => name))
}

/** Installs the missing tools where there is apt, and root or passwordless sudo. */
export function installMissingTools(): void {
  const needed = neededTools()
  const missing = Object.entries(PACKAGES).filter(([name]) => needed.has(name) && !locate(name))
  if (missing.length === 0 || !locate('apt-get')) return
  const isRoot = process.getuid?.() === 0
  if (!isRoot && spawnSync('sudo', ['-n', 'true']).status !== 0) return
  const packages = [...new Set(missing.map(([, name]) => name))]
  console.log(`Installing with apt: ${packages.join(', ')}`)
  const args = ['-c', INSTALL_SCRIPT, 'install', ...packages]
  if (isRoot) spawnSync('sh', args, { stdio: 'inherit' })
  else spawnSync('sudo', ['-n', 'sh', ...args], { stdio: 'inherit' })
}
