// Types the local part of docs/getting-started.md into one shell, in an empty folder, with the packed package.
import assert from 'node:assert/strict'
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { test } from 'node:test'
import { stopStack } from '../../../scripts/stack/index.ts'
import { findFreeBlock } from '../../../scripts/stack/ports.ts'
import { ROOT } from '../../../scripts/stack/project.ts'
import { PAGES } from '../../docs/manual.ts'
import { folderWith } from '../../support/folder.ts'
import { NEW_USERS_ENV } from './new-user.ts'

/** A block of JavaScript is saved under the name in its first line. */
function asShell({ language, code }) {
  return language === 'sh' ? code : `cat > ${/^\/\/ (\S+)/.exec(code)[1]} <<'END'\n${code}\nEND`
}

/** The page's ports may be in use here, by the developer's own stack. Nothing else is changed. */
async function onFreePorts(script) {
  const [stack, standIns] = [await findFreeBlock(), await findFreeBlock()]
  return script
    .replaceAll('24320', stack)
    .replaceAll('24390', standIns)
    .replace('cd my-ops', `$&\nsed -i 's/:24320/:${stack}/; s/:24321/:${stack + 1}/' .env.local`)
}

test('a new user gets from an empty folder to an alert in the shape of Slack', async (t) => {
  // First, so that it runs before the folder is removed.
  t.after(async () => {
    await stopStack(join(folder, 'my-ops', '.stack'))
    // The stand-ins, if the page did not get as far as ending them.
    if (shell.exitCode !== 0) process.kill(-shell.pid)
  })
  const [packed, folder] = [folderWith(t), folderWith(t)]
  execFileSync('npm', ['pack', '--ignore-scripts', '--silent', '--pack-destination', packed], { cwd: ROOT })
  const { blocks } = PAGES.find(({ path }) => path === 'docs/getting-started.md')
  const script = await onFreePorts(
    blocks
      .filter(({ mark }) => !mark)
      .map(asShell)
      .join('\n'),
  )

  const env = { ...NEW_USERS_ENV, REVIEWOPS_PACKAGE: join(packed, readdirSync(packed)[0]) }
  const options = { cwd: folder, env, detached: true, stdio: ['ignore', 'pipe', 'inherit'], timeout: 480_000 }
  const shell = spawn('bash', ['-e', '-c', script], options)
  const printed = text(shell.stdout)
  assert.deepEqual(await once(shell, 'exit'), [0, null])

  const message = JSON.parse(readFileSync(join(folder, 'my-ops', 'slack.json'), 'utf8'))
  assert.match(message.text, /bakery/)
  assert.match(JSON.stringify(message), /AUTH_REQUIRED/)
  assert.match(await printed, /40 of 50|80(\.0+)?%/)
  t.diagnostic(await printed)
})
