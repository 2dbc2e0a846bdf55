import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { startStack } from '../../../scripts/stack/index.ts'
import { BIN } from '../../../scripts/stack/project.ts'
import { PAGES } from '../../docs/manual.ts'
import { replyChecker } from '../../support/reply-checker.ts'
import { adoptStack } from '../../support/stack.ts'
import { tempProject } from '../../support/temp-project.ts'
import { createTenant, ingest } from '../../support/tenant.ts'

const project = tempProject()

/** Adds a diff's lines after its line of context, or as a new file. */
function apply({ code }) {
  const [header, ...lines] = code.split('\n')
  const linesWith = (sign) => lines.flatMap((line) => (line[0] === sign ? `${line.slice(1)}\n` : [])).join('')
  const [path, context, added] = [header.slice('+++ '.length), linesWith(' '), linesWith('+')]
  const text = existsSync(join(project.path, path)) ? readFileSync(join(project.path, path), 'utf8') : ''
  assert.ok(text.includes(context), `${path} no longer has: ${context}`)
  project.write(
    path,
    text.replace(context, () => context + added),
  )
  return added
}

test('a route added as routes.md says is typed, checked, documented and served', async () => {
  const copied = ['package.json', 'tsconfig.json', '.env.local', 'src', 'scripts']
  for (const path of [...copied, 'supabase/functions', 'supabase/migrations']) project.copy(path)
  const [statements] = PAGES.find(({ path }) => path === 'docs/routes.md').blocks.map(apply)
  project.write('supabase/migrations/29990101000000_account_proxies.sql', statements)

  project.write(
    'check.json',
    '{"extends": "./tsconfig.json", "include": ["src/client", "supabase/functions/api"]}',
  )
  const types = spawnSync(join(BIN, 'tsc'), ['--project', 'check.json'], {
    cwd: project.path,
    encoding: 'utf8',
  })
  assert.equal(types.status, 0, types.stdout)

  adoptStack(await startStack({ dir: project.stackDir(), project: project.path, seed: false }))
  const { createReviewOps } = await import(join(project.path, 'src/client/index.ts'))
  const { owner, accountId, entry } = await createTenant()
  await ingest([entry({ proxyUsed: 'proxy-1:80' }), entry({ proxyUsed: 'proxy-1:80' }), entry()])
  const { proxies } = createReviewOps(owner.supabase).accounts

  const body = await proxies(accountId, { days: 1 })
  assert.deepEqual(body.items, [
    { proxyUsed: 'proxy-1:80', total: 2 },
    { proxyUsed: null, total: 1 },
  ])
  await assert.rejects(proxies(accountId, { days: 31 }), { status: 400, message: /^days: / })
  await assert.rejects(proxies('bakery'), { status: 400, message: 'id: must be a UUID' })
  const stranger = createReviewOps((await createTenant()).owner.supabase)
  assert.deepEqual(await stranger.accounts.proxies(accountId), { items: [] })

  const { openApiText } = await import(join(project.path, 'scripts/docs/openapi.ts'))
  const problemOf = replyChecker(openApiText())
  const reply = { method: 'GET', path: `/api/accounts/${accountId}/proxies`, status: 200 }
  assert.equal(problemOf({ ...reply, body }), undefined)
  assert.match(problemOf({ ...reply, body: {} }), /required property 'items'/)
})
