import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { text } from 'node:stream/consumers'
import { BIN, ROOT } from '../../../scripts/stack/project.ts'
import { tempProject } from '../../support/temp-project.ts'

const COPIED = [
  'bin',
  'biome.json',
  'docs',
  'monitoring',
  'scripts',
  'src',
  'supabase',
  'tests/exclusive/docs/given.ts',
]

/** `npx` only finds the program, and is slow at it. An install would change the real node_modules. */
const SHELL_SET_UP = `set -euo pipefail
reviewops() { node bin/reviewops.js "$@"; }
npx() { "$@"; }
npm() { [ "$1" = run ] || { echo "Mark the block: npm $1 is not run here." >&2; return 1; }; command npm "$@"; }
`

/**
 * A copy of the built project, in which examples may write files. Its .env.local names the test stack
 * and it has no other, so no `--env` in an example can reach a real project.
 */
export function readersCheckout(stack) {
  const project = tempProject()
  for (const name of [...COPIED, 'package.json', 'package-lock.json', 'tsconfig.json']) project.copy(name)
  const settings = {
    SUPABASE_URL: stack.url,
    SUPABASE_DB_URL: stack.dbUrl,
    SUPABASE_SECRET_KEY: stack.secretKey,
    SUPABASE_PUBLISHABLE_KEY: stack.publishableKey,
  }
  const local = readFileSync(join(ROOT, '.env.local'), 'utf8')
  project.write('.env.local', `${local}\nSUPABASE_URL=${stack.url}\nSUPABASE_DB_URL=${stack.dbUrl}\n`)
  // Last, since `npm run` builds the package again if a file is newer than it.
  project.copy('dist')

  async function run(program, args, variables = {}) {
    const env = {
      PATH: BIN + delimiter + process.env.PATH,
      HOME: process.env.HOME,
      ...settings,
      ...variables,
    }
    const child = spawn(program, args, {
      cwd: project.path,
      env,
      stdio: ['ignore', 'pipe', 'pipe'],
      timeout: 300_000,
    })
    const [stdout, stderr, [code]] = await Promise.all([
      text(child.stdout),
      text(child.stderr),
      once(child, 'close'),
    ])
    return { code, stdout, stderr }
  }

  return {
    write: project.write,
    run,
    runShell: (code, variables) => run('bash', ['-c', SHELL_SET_UP + code], variables),
    runModule: (path, variables) =>
      run(process.execPath, ['--import', './tests/exclusive/docs/given.ts', path], variables),
  }
}
