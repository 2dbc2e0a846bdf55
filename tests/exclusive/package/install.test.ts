import assert from 'node:assert/strict'
import { execFile } from 'node:child_process'
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, join } from 'node:path'
import { after, describe, test } from 'node:test'
import { promisify } from 'node:util'
import { runInNewContext } from 'node:vm'
import { buildSync } from 'esbuild'
import { projectPaths } from '../../../scripts/package/project-files.ts'
import { findFreeBlock } from '../../../scripts/stack/ports.ts'
import { BIN, ROOT } from '../../../scripts/stack/project.ts'
import { testStack } from '../../support/stack.ts'
import { createTenant } from '../../support/tenant.ts'

const work = mkdtempSync(join(tmpdir(), 'reviewops-install-'))
after(() => rmSync(work, { recursive: true, force: true }))

// As in a new user's shell: the machine's own Node, and nothing of this project's.
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(npm_(?!config_(registry|cache))|NODE_(TEST|V8)|REVIEWOPS|SUPABASE)/.test(name),
    ),
  ),
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.includes('node_modules'))
    .join(delimiter),
  npm_config_prefer_offline: 'true',
}

async function run(cwd, program, ...args) {
  try {
    return (await promisify(execFile)(program, args, { cwd, env, maxBuffer: 1e8 })).stdout
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`)
  }
}

const source = join(work, 'source')
for (const path of projectPaths()) cpSync(join(ROOT, path), join(source, path))
await run(source, 'git', 'init', '--quiet')
await run(source, 'git', 'add', '.')
await run(
  source,
  'git',
  '-c',
  'user.name=test',
  '-c',
  'user.email=test@example.com',
  'commit',
  '--no-verify',
  '-qm',
  'All',
)
symlinkSync(join(ROOT, 'node_modules'), join(source, 'node_modules'))
await run(source, 'npm', 'pack', '--pack-destination', work)
const tarball = join(
  work,
  readdirSync(work).find((name) => name.endsWith('.tgz')),
)

const { url, secretKey } = await testStack()
const { ops, accountId } = await createTenant()

/** Both JavaScript and TypeScript. The line that must not compile proves that the types are not `any`. */
const scraper = (resourceId) => `
import { classifyError, createLogger, createReviewOps } from 'reviewops'
const logger = createLogger({ url: '${url}', key: '${secretKey}' })
logger.log({ accountId: '${accountId}', operationType: 'GET_REVIEWS', status: 'SUCCESS', resourceId: '${resourceId}' })
// @ts-expect-error
export const wrong = () => logger.log({ accountId: '', operationType: '', status: 'MAYBE' })
export const done = logger.close().then((ok) => [ok, classifyError({ status: 429 }), typeof createReviewOps].join())
`

async function assertDelivered(resourceId) {
  assert.equal((await ops.logs.list({ limit: 1 })).items[0].resourceId, resourceId)
}

for (const [name, spec] of Object.entries({ tarball, git: `git+file://${source}` })) {
  describe(`installed from ${name}`, () => {
    const app = join(work, name)

    test('it brings no database or other heavy package', async () => {
      mkdirSync(app)
      writeFileSync(join(app, 'package.json'), '{"type": "module"}')
      await run(app, 'npm', 'install', spec)
      const packages = Object.keys(JSON.parse(readFileSync(join(app, 'package-lock.json'), 'utf8')).packages)
      assert.deepEqual(packages, ['', 'node_modules/reviewops', 'node_modules/zod'])
    })

    test('it logs from Node, and its types check', async () => {
      for (const file of ['node.js', 'node.ts']) writeFileSync(join(app, file), scraper(`${name}-node`))
      await run(app, 'node', 'node.js')
      await assertDelivered(`${name}-node`)
      await run(
        app,
        join(BIN, 'tsc'),
        '--noEmit',
        '--strict',
        '--module',
        'nodenext',
        '--skipLibCheck',
        'false',
        'node.ts',
      )
    })

    test('it can be required by a Node that cannot require an ES module', async () => {
      const program = "Object.keys(require('reviewops')).includes('createLogger')"
      assert.equal(
        await run(app, process.execPath, '--no-experimental-require-module', '-p', program),
        'true\n',
      )
    })

    test('it logs from Deno, and its types check', async () => {
      writeFileSync(join(app, 'deno.ts'), scraper(`${name}-deno`))
      await run(app, join(BIN, 'deno'), 'run', '--check', '--allow-net=127.0.0.1', 'deno.ts')
      await assertDelivered(`${name}-deno`)
    })

    test("it bundles for a browser, and runs on a browser's globals alone", async () => {
      const stdin = { contents: scraper(`${name}-browser`), resolveDir: app }
      const { outputFiles } = buildSync({
        stdin,
        bundle: true,
        platform: 'browser',
        globalName: 'app',
        write: false,
      })
      const globals = {
        fetch,
        crypto,
        performance,
        console,
        URL,
        TextEncoder,
        TextDecoder,
        AbortController,
        AbortSignal,
      }
      const timers = { setTimeout, clearTimeout, setInterval, clearInterval, queueMicrotask }
      assert.equal(
        await runInNewContext(`${outputFiles[0].text}; app.done`, { ...globals, ...timers }),
        'true,RATE_LIMIT,function',
      )
      await assertDelivered(`${name}-browser`)
    })

    test('its CLI runs on that Node, with only JSON in an error', async () => {
      await assert.rejects(run(app, 'npx', 'reviewops', 'report', '--json'), /--json\n\{"error":/)
    })

    test('`npx reviewops init` writes the whole project', async () => {
      await run(app, 'npx', 'reviewops', 'init', 'my-app')
      for (const path of ['.gitignore', '.env.local', 'package-lock.json', 'supabase/config.toml']) {
        assert.equal(readFileSync(join(app, 'my-app', path), 'utf8'), readFileSync(join(ROOT, path), 'utf8'))
      }
    })
  })
}

test('the new project starts and passes its checks', async () => {
  const project = join(work, 'tarball', 'my-app')
  const port = await findFreeBlock()
  const settings = readFileSync(join(project, '.env.local'), 'utf8')
  const first = Number(/SUPABASE_URL=.*:(\d+)/.exec(settings)[1])
  writeFileSync(
    join(project, '.env.local'),
    settings.replaceAll(`:${first}`, `:${port}`).replaceAll(`:${first + 1}`, `:${port + 1}`),
  )

  assert.match(await run(project, 'npm', 'start', '--', '--once'), /SELECTOR_NOT_FOUND/)
  // The steps that a missing file would break. The others are the very tests that are running now.
  assert.match(await run(project, 'npm', 'test', '--', 'lint', 'types', 'drift'), /^3 passed, 0 failed$/m)
})
