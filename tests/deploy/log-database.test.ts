// Follows "Separate log database" in docs/scaling.md, from a project that already has ReviewOps and its scrapers.
import assert from 'node:assert/strict'
import { join } from 'node:path'
import { test } from 'node:test'
import { createClient } from '@supabase/supabase-js'
import { startStack } from '../../scripts/stack/index.ts'
import { createLogger, createReviewOps } from '../../src/index.ts'
import { adoptStack, sql } from '../support/stack.ts'
import { tempProject } from '../support/temp-project.ts'
import { createTenant } from '../support/tenant.ts'
import { runCli, settingsOf } from './run-cli.ts'

const project = tempProject()
for (const path of ['migrations', 'functions']) project.copy(`supabase/${path}`)
const [app, logs] = await Promise.all([
  startStack({ dir: project.stackDir('app'), project: project.path, seed: false }),
  startStack({ dir: project.stackDir('logs'), project: project.path, migrate: false }),
])
adoptStack(app)
project.write('.env.old', settingsOf(app))
project.write('.env.production', settingsOf(logs))

async function reviewops(...args) {
  const { code, stdout, stderr } = await runCli(project, [...args, '--env', 'production', '--json'])
  assert.equal(code, 0, stderr)
  return JSON.parse(stdout)
}

async function logTo(url, key, entries, options) {
  const logger = createLogger({ url, key, onDrop() {}, onError() {}, ...options })
  for (const entry of entries) logger.log(entry)
  await logger.close({ timeoutMs: options?.timeoutMs })
  return logger.stats()
}

await sql(
  "insert into platforms values ('naver', 'Naver'); insert into operation_types (id) values ('SEARCH')",
)
const [moving, staying] = [await createTenant('naver'), await createTenant()]
const { key } = await moving.ops.keys.create({ organizationId: moving.organizationId, name: 'scraper' })
const search = moving.entry({ operationType: 'SEARCH' })

test('a new project knows neither the accounts nor the keys that the loggers have', async () => {
  await reviewops('deploy', '--yes')
  assert.equal((await logTo(logs.url, logs.secretKey, [search])).rejected, 1)
  assert.match((await logTo(logs.url, key, [search])).lastError, /the key was refused/)
})

test('once they are copied, a logger needs only the new URL, and brings its spool along', async () => {
  const spoolDir = join(project.path, 'spool')
  await logTo(app.url, key, [search], {
    spoolDir,
    fetch: () => Promise.reject(new Error('down')),
    timeoutMs: 50,
  })

  const copy = ['organizations', 'copy', moving.organizationId, '--from', '.env.old']
  assert.deepEqual(await reviewops(...copy), {
    platforms: 1,
    operations: 1,
    organizations: 1,
    accounts: 1,
    keys: 1,
  })
  assert.deepEqual(Object.values(await reviewops(...copy)), [0, 0, 0, 0, 0])

  assert.equal((await logTo(logs.url, key, [search], { spoolDir })).delivered, 2)
  assert.equal((await logTo(logs.url, logs.secretKey, [staying.entry()])).rejected, 1)
  assert.deepEqual(await sql('select from operation_logs'), [])
})

test("people sign in to the log's project, by invitation, and see their own entries", async () => {
  const { session } = (await moving.owner.supabase.auth.getSession()).data
  const headers = { apikey: logs.publishableKey, authorization: `Bearer ${session.access_token}` }
  assert.equal((await fetch(`${logs.url}/functions/v1/api/logs`, { headers })).status, 401)

  const { email } = session.user
  const { token } = await reviewops(
    'organizations',
    'invite',
    moving.organizationId,
    email,
    '--role',
    'owner',
  )
  const supabase = createClient(logs.url, logs.publishableKey, {
    auth: { persistSession: false, autoRefreshToken: false },
  })
  await supabase.auth.signUp({ email, password: crypto.randomUUID() })
  const ops = createReviewOps(supabase)
  await ops.invitations.accept(token)
  assert.deepEqual(
    (await ops.logs.list()).items.map(({ accountId }) => accountId),
    [moving.accountId, moving.accountId],
  )
})

test('a wrong id or file copies nothing, and is named', async () => {
  const refusal = async (...args) =>
    (await runCli(project, ['organizations', 'copy', '--env', 'production', ...args])).stderr
  assert.match(
    await refusal(staying.organizationId, staying.accountId, '--from', '.env.old'),
    /has no organization/,
  )
  assert.match(await refusal('--from', '.env.absent'), /\.env\.absent/)
  assert.equal((await reviewops('organizations', 'list')).items.length, 1)
})
