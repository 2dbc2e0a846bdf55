import assert from 'node:assert/strict'
import { randomUUID } from 'node:crypto'
import { test } from 'node:test'
import { createReviewOps } from '../../src/client/index.ts'
import { secretClient, sql } from '../support/stack.ts'
import { createTenant, ingest, request } from '../support/tenant.ts'

const named = (account, fields) => ({
  platform: 'platform-b',
  account,
  operationType: 'GET_REVIEWS',
  status: 'SUCCESS',
  ...fields,
})
const codes = ({ rejected }) => rejected.map(({ index, code }) => [index, code])

async function tenantWithKey() {
  const tenant = await createTenant()
  const { key } = await tenant.ops.keys.create({ organizationId: tenant.organizationId, name: 'scraper' })
  const send = async (body) =>
    (
      await request('ingest/logs', { method: 'POST', body: JSON.stringify(body), headers: { apikey: key } })
    ).json()
  const accounts = async () => {
    const rows = await sql(
      `select external_id from public.platform_accounts where organization_id = $1 and platform = 'platform-b'`,
      [tenant.organizationId],
    )
    return rows.map((row) => row.external_id).sort()
  }
  return { ...tenant, send, accounts }
}

test('an account is registered on first use, once, and one that is there is found', async () => {
  const { ops, organizationId, send, accounts } = await tenantWithKey()
  const { id } = await ops.accounts.create({ organizationId, platform: 'platform-b', externalId: '빵집' })
  assert.partialDeepStrictEqual(await send([named(' 빵집 '), named(42), named('42'), named()]), {
    accepted: 4,
  })
  assert.partialDeepStrictEqual(await send(named(null)), { accepted: 1 })
  const login = named('42', { organizationId, operationType: 'CHECK_LOGIN' })
  assert.partialDeepStrictEqual(await ingest([login]), { accepted: 1 })

  assert.deepEqual(await accounts(), ['(no login)', '42', '빵집'])
  assert.equal((await ops.logs.list({ accountId: id })).items.length, 1)
  assert.equal((await ops.accounts.list({ q: '42', platform: 'platform-b' })).items[0].isLoggedIn, true)
})

test('names beside an account id are ignored, whatever they hold', async () => {
  const { ops, entry, send } = await tenantWithKey()
  const extras = [named('other'), { platform: '', account: { login: 'x' }, organizationId: 7 }]
  assert.partialDeepStrictEqual(await send(extras.map(entry)), { accepted: 2 })
  assert.equal((await ops.accounts.list()).items.length, 1)
})

test('a refused entry registers nothing, and no key reaches another organization by name', async () => {
  const [mine, theirs] = [await tenantWithKey(), await tenantWithKey()]
  const reply = await mine.send([
    named('a', { organizationId: theirs.organizationId }),
    named('b', { operationType: 'DANCE' }),
    named('c', { createdAt: '1999-01-01T00:00:00Z' }),
    named('d'.repeat(256)),
    named('e', { writtenWith: 'rok_nobody' }),
    named('kept', { organizationId: mine.organizationId }),
  ])
  assert.deepEqual(
    reply.rejected.map(({ code }) => code),
    ['UNKNOWN_ORGANIZATION', 'UNKNOWN_OPERATION_TYPE', 'TOO_OLD', 'INVALID_ENTRY', 'UNKNOWN_ORGANIZATION'],
  )
  assert.deepEqual([await mine.accounts(), await theirs.accounts()], [['kept'], []])
  assert.deepEqual(codes(await ingest([named('a'), named('a', { organizationId: randomUUID() })])), [
    [0, 'ORGANIZATION_REQUIRED'],
    [1, 'UNKNOWN_ORGANIZATION'],
  ])
})

test('batches that race, with the same names in other orders, stop exactly at the limit', async () => {
  const { organizationId, send, accounts } = await tenantWithKey()
  const [{ limit }] = await sql(`select private.setting('tenant_key_account_limit')::integer as limit`)
  const names = Array.from({ length: limit + 200 }, (_, n) => `login-${n}`)
  const batches = [
    names.slice(0, 700),
    names.slice(0, 700).reverse(),
    names.slice(500),
    names.slice(500).reverse(),
  ]
  const replies = await Promise.all(batches.map((batch) => send(batch.map((name) => named(name)))))

  const registered = new Set(await accounts())
  assert.equal(registered.size, limit - 1, 'the organization began with one')
  for (const [n, reply] of replies.entries()) {
    const over = batches[n].flatMap((name, index) =>
      registered.has(name) ? [] : [[index, 'TOO_MANY_ACCOUNTS']],
    )
    assert.deepEqual([codes(reply), reply.accepted], [over, batches[n].length - over.length])
  }

  const { accepted, rejected } = await send([named('one more'), named([...registered][0]), named()])
  assert.equal(accepted, 2)
  assert.match(rejected[0].message, /"one more" is new.*POST api\/accounts.*tenant_key_account_limit/)
  assert.partialDeepStrictEqual(await ingest([named('one more', { organizationId })]), { accepted: 1 })
})

test("a command that a refusal names holds a good id, and never the sender's text", async () => {
  const { send } = await tenantWithKey()
  const { rejected } = await send([
    named('a', { platform: "Bob's Maps; ls" }),
    named('a', { platform: '네이버' }),
    named('a', { operationType: 'getMenus' }),
  ])
  assert.deepEqual(
    rejected.map(({ message }) => message.split(': reviewops ').at(-1)),
    ['platforms add bob-s-maps-ls', 'platforms add my-platform', 'operations add GET_MENUS'],
  )
})

test('only the secret key adds a platform or an operation, and none changes its meaning', async () => {
  const { ops } = await createTenant()
  await assert.rejects(ops.platforms.add({ id: 'mine' }), { status: 403 })
  await assert.rejects(ops.operations.add({ id: 'MINE' }), { status: 403 })
  const { platforms, operations } = createReviewOps(secretClient())
  await assert.rejects(platforms.add({ id: 'Google Maps' }), { status: 400, message: /lowercase/ })
  await assert.rejects(operations.add({ id: 'GET_REVIEWS', isLoginAttempt: true }), { status: 409 })
  assert.deepEqual(await operations.add({ id: 'CHECK_LOGIN' }), { id: 'CHECK_LOGIN', isLoginAttempt: true })
})
