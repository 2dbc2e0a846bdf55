import assert from 'node:assert/strict'
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { output } from '../../scripts/programs/machine.js'
import { findPython } from '../../scripts/python/environments.ts'
import { ROOT } from '../../scripts/stack/project.ts'
import { PAGES, PYTHON } from '../docs/manual.ts'
import { startFakeIngest } from '../logger/fake-ingest.ts'
import { folderWith } from '../support/folder.ts'
import { runPython, startPython } from './python.ts'

const python = await findPython('newest')
const skip = !python
const SOURCE = join(ROOT, 'src/python')

async function assertPasses(args, cwd) {
  const { code, stdout, stderr } = await startPython(python, ['-m', ...args], { cwd }).ended
  assert.equal(code, 0, stdout + stderr)
}

test('ruff finds nothing in any Python', { skip }, async () => {
  const options = ['--no-cache', '--config', join(SOURCE, 'pyproject.toml'), 'src', 'scripts', 'tests']
  await assertPasses(['ruff', 'check', ...options], ROOT)
  await assertPasses(['ruff', 'format', '--diff', ...options], ROOT)
})

test('mypy finds nothing in the package', { skip }, () =>
  assertPasses(['mypy', '--cache-dir', join(ROOT, '.cache/mypy'), 'reviewops'], SOURCE),
)

test("pip installs it from a wheel and from git, and the manual's examples run on it", {
  skip,
}, async (t) => {
  const folder = folderWith(t)
  const repository = join(folder, 'repository')
  cpSync(SOURCE, join(repository, 'src/python'), { recursive: true })
  const author = ['-c', 'user.name=test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false']
  for (const args of [['init'], ['add', '.'], [...author, 'commit', '-m', 'Release']]) {
    output('git', args, { cwd: repository })
  }
  const pip = (...args) => output(python, ['-m', 'pip', ...args, '--no-build-isolation', '--no-index'])
  pip('wheel', SOURCE, '--wheel-dir', join(folder, 'wheels'))
  const wheel = join(folder, 'wheels', readdirSync(join(folder, 'wheels'))[0])
  const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'))
  const isRelease = existsSync(join(ROOT, 'tests/exclusive/package'))
  if (isRelease) assert.ok(wheel.endsWith(`reviewops-${version}-py3-none-any.whl`), wheel)

  const examples = PAGES.flatMap(({ blocks }) => blocks).filter(({ language }) => language === PYTHON)
  const code = [
    'def scrape(*_): return [{"text": "Good bread"}]',
    ...examples.map((block) => block.code),
  ].join('\n')
  for (const [name, from] of Object.entries({
    wheel,
    git: `git+file://${repository}#subdirectory=src/python`,
  })) {
    const target = join(folder, name)
    pip('install', '--no-compile', '--target', target, from)
    assert.ok(
      existsSync(join(target, 'reviewops/py.typed')) && existsSync(join(target, 'reviewops/scrapy/addon.py')),
    )
    const ingest = await startFakeIngest(t)
    const env = { PYTHONPATH: target, REVIEWOPS_URL: ingest.url, REVIEWOPS_KEY: 'rok_abcdefgh' }
    // -S leaves only the standard library.
    await runPython(python, ['-S', '-c', code], { env, cwd: folder })
    assert.deepEqual(
      [...ingest.stored.values()].map((entry) => entry.itemCount ?? entry.errorType),
      [1, 1, 'CAPTCHA'],
    )
  }
})
