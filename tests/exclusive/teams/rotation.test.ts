import assert from 'node:assert/strict'
import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { test } from 'node:test'
import pg from 'pg'
import { readKeyring } from '../../../supabase/functions/api/teams/keyring.ts'
import { reviewops } from '../../support/cli.ts'
import { createReviewTenant } from '../../support/reviews.ts'
import { sql, testStack } from '../../support/stack.ts'

const ACCOUNTS = 450

async function newKey() {
  return JSON.parse((await reviewops(['credentials', 'new-key', '--json'])).stdout)
}

/** Accounts whose access token is their own id. */
async function storeTokens(organizationId, { entry }) {
  const ring = await readKeyring(entry)
  const accounts = await sql(
    `insert into public.platform_accounts (organization_id, platform, external_id)
     select $1, 'platform-a', n::text from generate_series(1, $2) n returning id`,
    [organizationId, ACCOUNTS],
  )
  const rows = await Promise.all(
    accounts.map(async ({ id }) => ({
      id,
      ...(await ring.seal(id, JSON.stringify({ accessToken: id, refreshToken: null }))),
    })),
  )
  await sql(
    `insert into private.account_credentials (account_id, key_id, sealed)
     select * from json_to_recordset($1) as r (id uuid, "keyId" text, sealed text)`,
    [JSON.stringify(rows)],
  )
  return accounts.map(({ id }) => id)
}

test('a rotation that was stopped goes on, skips what no key opens, and frees the old key', async (t) => {
  const stack = await testStack()
  const { ops, worker, organizationId, accountId } = await createReviewTenant()
  t.after(async () => {
    await stack.restartFunctions()
    await ops.organizations.delete(organizationId)
  })
  const [old, fresh] = await Promise.all([newKey(), newKey()])
  const ids = await storeTokens(organizationId, old)
  await sql(`insert into private.account_credentials values ($1, 'lost', 'v1.a.b')`, [accountId])
  const counts = async () => {
    const { items } = JSON.parse((await reviewops(['credentials', 'status', '--json'])).stdout)
    const known = items.filter((key) => [fresh.keyId, old.keyId, 'lost'].includes(key.keyId))
    return Object.fromEntries(known.map((key) => [key.state, key.accounts]))
  }

  await stack.restartFunctions({ REVIEWOPS_CREDENTIAL_KEYS: `${fresh.entry},${old.entry}` })
  const { rotated } = await worker.credentials.rotate({ limit: 100 })
  assert.deepEqual(await counts(), { current: rotated, older: ACCOUNTS - rotated, missing: 1 })

  const { code, stdout } = await reviewops(['credentials', 'rotate', '--json'])
  assert.equal(code, 1)
  assert.equal(JSON.parse(stdout).rotated, ACCOUNTS - rotated)
  assert.ok(JSON.parse(stdout).unreadable.includes(accountId))
  assert.deepEqual(await counts(), { current: ACCOUNTS, older: 0, missing: 1 })

  await stack.restartFunctions({ REVIEWOPS_CREDENTIAL_KEYS: fresh.entry })
  for (const id of ids.slice(0, 10)) assert.equal((await worker.credentials.get(id)).accessToken, id)
  await assert.rejects(worker.credentials.get(accountId), /need the key "lost"/)
})

test("Postgres's log of every statement holds no token and no key", async (t) => {
  const stack = await testStack()
  const { ops, worker, organizationId, accountId } = await createReviewTenant()
  const admin = new pg.Client(stack.adminDbUrl)
  await admin.connect()
  t.after(async () => {
    await admin.query('alter role postgres reset log_statement')
    await admin.end()
    await stack.restartFunctions()
  })
  await admin.query(`alter role postgres set log_statement = 'all'`)
  const { entry } = await newKey()
  await stack.restartFunctions({ REVIEWOPS_CREDENTIAL_KEYS: entry })

  await ops.credentials.set(accountId, { accessToken: 'plain-access', refreshToken: 'plain-refresh' })
  await worker.credentials.get(accountId)
  const { key } = await ops.keys.create({ organizationId, name: 'Logged name' })
  const { token } = await ops.invitations.create(organizationId, { email: 'guest@example.com' })
  await ops.organizations.delete(organizationId)

  const log = await readFile(join(stack.dir, 'logs/postgres.log'), 'utf8')
  assert.ok(log.includes('Logged name'), 'parameters are being logged')
  for (const secret of ['plain-access', 'plain-refresh', entry.split(':')[1], key, token]) {
    assert.ok(!log.includes(secret), secret)
  }
})
