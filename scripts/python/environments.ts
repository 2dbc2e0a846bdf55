// The virtual environments of the Python tests and benchmark. Each is installed once, into the cache of programs.
import { spawnSync } from 'node:child_process'
import { hash } from 'node:crypto'
import { globSync, readFileSync } from 'node:fs'
import { homedir } from 'node:os'
import { join } from 'node:path'
import { cached } from '../programs/cache.js'
import { onPath, output } from '../programs/machine.js'
import { ROOT } from '../stack/project.ts'

/** The minor versions of Python 3 that each list of pins can be installed on, the most wanted first. */
const VERSIONS = { newest: [13, 12, 11, 14], oldest: [9, 10, 11, 12] }
const PROBE = 'import ensurepip, sys, venv; print(sys.version_info.minor, sys.executable)'

/** Variables under which a Python imports the package from this checkout, and leaves nothing in it. */
export const FROM_SOURCE = {
  PYTHONPATH: join(ROOT, 'src/python'),
  PYTHONPYCACHEPREFIX: join(ROOT, '.cache/python'),
}

function findInterpreter(versions: number[]): string | undefined {
  const pyenv = process.env.PYENV_ROOT ?? join(homedir(), '.pyenv')
  for (const minor of versions) {
    const inPyenv = globSync(join(pyenv, `versions/3.${minor}.*/bin/python3`))
    for (const path of [...inPyenv, ...onPath(`python3.${minor}`), ...onPath('python3')]) {
      const [, found, executable] =
        /^(\d+) (.*)/.exec(spawnSync(path, ['-c', PROBE]).stdout?.toString()) ?? []
      if (Number(found) === minor) return executable
    }
  }
  return undefined
}

/**
 * The `python` of an environment. Where the machine has none that fits, this warns and returns undefined, for
 * the test to skip itself; under CI=true it throws instead.
 */
export async function findPython(name: keyof typeof VERSIONS): Promise<string | undefined> {
  const interpreter = findInterpreter(VERSIONS[name])
  if (!interpreter) {
    const range = `3.${Math.min(...VERSIONS[name])} to 3.${Math.max(...VERSIONS[name])}`
    const message = `Python ${range} with venv is not installed (apt-get install python3-venv)`
    if (process.env.CI === 'true') throw new Error(message)
    console.warn(`SKIPPING the tests that need it: ${message}`)
    return undefined
  }
  const pins = join(import.meta.dirname, `${name}.txt`)
  const key = hash('sha256', interpreter + readFileSync(pins, 'utf8')).slice(0, 12)
  const folder = await cached(`python-${name}-${key}`, (into) => {
    console.error(`Installing with pip, for ${interpreter}: scripts/python/${name}.txt`)
    output(interpreter, ['-m', 'venv', into])
    output(join(into, 'bin/pip'), ['install', '--quiet', '--no-compile', '--requirement', pins])
  })
  return join(folder, 'bin/python')
}
