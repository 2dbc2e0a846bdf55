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
import { join } from 'node:path'
import { after, describe, test } from 'node:test'
import { promisify } from 'node:util'
import { runInNewContext } from 'node:vm'
import { buildSync } from 'esbuild'
import { projectPaths } from '../../../scripts/package/project-files.ts'
import { findFreeBlock } from '../../../scripts/stack/ports.ts'
import { BIN, ROOT } from '../../../scripts/stack/project.ts'
import { filesIn } from '../../support/folder.ts'
import { testStack } from '../../support/stack.ts'
import { createTenant } from '../../support/tenant.ts'
import { NEW_USERS_ENV as env } from './new-user.ts'

/** Outside supabase/, in a project that the first release's `init` made. */
const FIRST_RELEASE_FILES = 557

const work = mkdtempSync(join(tmpdir(), 'reviewops-install-'))
after(() => rmSync(work, { recursive: true, force: true }))

async function run(cwd, program, ...args) {
  try {
    return (await promisify(execFile)(program, args, { cwd, env, maxBuffer: 1e8 })).stdout
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`)
  }
}

async function commitAll(folder) {
  const author = ['-c', 'user.name=test', '-c', 'user.email=test@example.com']
  await run(folder, 'git', 'init', '--quiet')
  await run(folder, 'git', 'add', '.')
  await run(folder, 'git', ...author, 'commit', '--no-verify', '-qm', 'All')
}

const source = join(work, 'source')
for (const path of projectPaths()) cpSync(join(ROOT, path), join(source, path))
await commitAll(source)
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

    test('`npx reviewops init` writes a project that depends on a copy of it', async () => {
      await run(app, 'npx', 'reviewops', 'init', 'my-app')
      const files = filesIn(join(app, 'my-app'))
      for (const path of ['.npmrc', '.env.local', 'supabase/config.toml']) {
        assert.equal(files[path], readFileSync(join(ROOT, path), 'latin1'))
      }
      assert.ok(JSON.parse(files['package.json']).dependencies.reviewops.replace('file:', '') in files)
      const outside = Object.keys(files).filter((path) => !path.startsWith('supabase/'))
      assert.ok(outside.length <= FIRST_RELEASE_FILES / 2, `${outside.length} files`)
      assert.deepEqual(
        outside.filter((path) => /^(src|docs|scripts\/bench)\//.test(path)),
        [],
      )
    })
  })
}

test('a clone of the new project starts and passes its checks, with the package out of reach', async () => {
  const project = join(work, 'clone')
  await commitAll(join(work, 'git', 'my-app'))
  await run(work, 'git', 'clone', '--quiet', 'git/my-app', project)
  for (const path of [source, tarball, join(work, 'git')]) rmSync(path, { recursive: true })
  const port = await findFreeBlock()
  const settings = readFileSync(join(project, '.env.local'), 'utf8')
  const first = Number(/SUPABASE_URL=.*:(\d+)/.exec(settings)[1])
  writeFileSync(
    join(project, '.env.local'),
    settings.replaceAll(`:${first}`, `:${port}`).replaceAll(`:${first + 1}`, `:${port + 1}`),
  )

  assert.match(await run(project, 'npm', 'start', '--', '--once'), /GET_REVIEWS +PROXY/)
  // The steps that a missing file or dependency would break. The guardrails also build the console.
  const steps = ['lint', 'types', 'drift', 'guardrails']
  assert.match(await run(project, 'npm', 'test', '--', ...steps), /^4 passed, 0 failed$/m)
  assert.match(await run(project, 'npx', '--no', 'reviewops', 'upgrade'), /up to date/)
  assert.equal(await run(project, 'git', 'status', '--short'), ' M .env.local\n')
})
