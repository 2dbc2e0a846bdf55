import assert from 'node:assert/strict'
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { startStack } from '../../scripts/stack/index.ts'
import { localCli } from '../../scripts/stack/project.ts'
import { localMigrations } from '../../src/cli/deploy/migrations.ts'
import { withClient } from '../../src/cli/environment/database.ts'
import { assertNonProduction } from '../../src/cli/environment/label.ts'
import { adoptStack, sql } from '../support/stack.ts'
import { tempProject } from '../support/temp-project.ts'
import { createTenant, ingest } from '../support/tenant.ts'
import { runCli, settingsOf } from './run-cli.ts'

// Our real migrations and functions go to two empty stacks, as to two new hosted projects.
const project = tempProject()
for (const path of ['migrations', 'functions', 'seed.sql']) project.copy(`supabase/${path}`)
const [staging, production] = await Promise.all(
  ['staging', 'production'].map(async (name) => {
    const stack = await startStack({ dir: project.stackDir(name), project: project.path, migrate: false })
    project.write(`.env.${name}`, settingsOf(stack))
    return stack
  }),
)
adoptStack(production)

const RELEASED = localMigrations(project.path)
const UPGRADE = '29990101000000_account_notes'
const upgradeFile = `supabase/migrations/${UPGRADE}.sql`

async function reviewops(...args) {
  const { code, stdout, stderr } = await runCli(project, [...args, '--json'])
  assert.equal(code, 0, stderr)
  return JSON.parse(stdout)
}

async function refusal(args, variables) {
  const { code, stderr } = await runCli(project, args, variables)
  assert.equal(code, 1)
  return stderr
}

async function pending() {
  const { items } = await reviewops('status')
  return Object.fromEntries(items.map((item) => [item.environment, item.pending]))
}

test('a dry run, and production unconfirmed, show the pending migrations and change nothing', async () => {
  assert.deepEqual((await reviewops('deploy', '--env', 'staging', '--dry-run')).migrations, RELEASED)
  const { code, stdout, stderr } = await runCli(project, ['deploy', '--env', 'production'])
  assert.equal(code, 1)
  assert.ok(stdout.includes(RELEASED[0]))
  assert.match(stderr, /needs confirmation/)
  assert.deepEqual(await pending(), { staging: RELEASED, production: RELEASED })
})

test('the first deploy applies every migration as no superuser, without the seed, and checks the result', async () => {
  const results = await Promise.all([
    reviewops('deploy', '--env', 'staging'),
    reviewops('deploy', '--env', 'production', '--yes'),
  ])
  for (const { steps } of results) {
    const done = steps.filter(({ skipped }) => !skipped).map(({ name }) => name)
    assert.deepEqual(done, ['label', 'migrations', 'smoke check'])
  }
  const found = await sql(`
    select current_setting('is_superuser') as superuser, private.setting('staff_requires_mfa') as mfa`)
  assert.deepEqual(found, [{ superuser: 'off', mfa: 'true' }])
})

test('an upgrade keeps the data, and one that fails on that data leaves nothing half done', async () => {
  const { entry } = await createTenant()
  await ingest([entry(), entry({ operationType: 'CHECK_LOGIN', status: 'FAILED' })])
  const snapshot = async () => [
    await sql('select id from public.list_logs()'),
    await sql('select * from public.session_profiles'),
  ]
  const before = await snapshot()
  assert.equal(before[0].length, 2)

  const addToLogs = 'alter table public.operation_logs add column region text;'
  project.write(upgradeFile, `${addToLogs} alter table public.organizations add column note text not null;`)
  assert.match(await refusal(['deploy', '--env', 'production', '--yes']), /"migrations" failed.*null values/s)
  assert.deepEqual(await sql(`select from pg_attribute where attname = 'region'`), [])

  project.write(
    upgradeFile,
    `${addToLogs} alter table public.organizations add note text not null default '';`,
  )
  await reviewops('deploy', '--env', 'staging')
  const { stdout } = await runCli(project, ['status'])
  assert.match(stdout, new RegExp(`${UPGRADE} +applied +pending`))
  assert.deepEqual((await reviewops('deploy', '--env', 'production', '--yes')).migrations, [UPGRADE])
  assert.deepEqual(await snapshot(), before)
  assert.equal((await ingest([entry()])).accepted, 1)
})

test('a checkout that is behind the database, or has an older migration pending, is refused', async () => {
  project.write('supabase/migrations/29980101000000_late.sql', 'select 1;')
  assert.match(await refusal(['deploy', '--env', 'staging']), /29980101000000_late would run after/)
  rmSync(join(project.path, upgradeFile))
  assert.match(await refusal(['deploy', '--env', 'staging']), new RegExp(`this checkout lacks: ${UPGRADE}`))
})

test("staging's settings cannot reach the production database", async () => {
  project.write('.env.staging', settingsOf({ ...staging, dbUrl: production.dbUrl }))
  assert.match(await refusal(['deploy', '--env', 'staging']), /leads to the production database/)
})

test('production refuses a reset, the seed and the demo, though it is on loopback', async () => {
  await assert.rejects(production.reset(), /Refusing to reset.*production/)
  await assert.rejects(assertNonProduction(production, 'run the demo'), /Refusing to run the demo/)
  const seeding = tempProject()
  for (const path of ['migrations', 'seed.sql']) seeding.copy(`supabase/${path}`)
  seeding.write(upgradeFile, '')
  const push = ['db', 'push', `--remote=${production.dbUrl}`, '--include-seed', '--yes']
  await assert.rejects(localCli(push, seeding.path), /Refusing to seed/)
  assert.deepEqual(await sql('select count(*)::int from public.operation_logs'), [{ count: 3 }])
})

test('staging is provably non-production, and a database with no label is not', async () => {
  await assertNonProduction(staging, 'run the demo')
  await withClient(staging.dbUrl, (client) => client.query('comment on database postgres is null'))
  await assert.rejects(assertNonProduction(staging, 'run the demo'), /does not say which environment/)
})
