import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createLogger } from '../../src/logger/index.ts'
import { reviewops } from '../support/cli.ts'
import { testStack } from '../support/stack.ts'
import { createTenant } from '../support/tenant.ts'
import { scratchDir, testLogger } from './loggers.ts'

const { url, secretKey } = await testStack()
const ENTRY = {
  platform: 'platform-b',
  account: 'me@bakery.example',
  operationType: 'GET_REVIEWS',
  status: 'SUCCESS',
}
const offline = () => Promise.reject(new Error('offline'))

async function tenantWithKey() {
  const tenant = await createTenant()
  const issued = await tenant.ops.keys.create({ organizationId: tenant.organizationId, name: 'scraper' })
  const stored = async () => (await tenant.ops.logs.list()).items.reverse()
  return { ...tenant, key: issued.key, keyId: issued.id, stored }
}

async function spool(t, options) {
  const spoolDir = scratchDir(t)
  const { logger } = testLogger(t, { url, spoolDir, fetch: offline, ...options })
  logger.log(ENTRY)
  await logger.close({ timeoutMs: 1 })
  return spoolDir
}

test("the options give each entry its organization and tags, and the entry's own tags win", async (t) => {
  const { ops, organizationId, stored } = await tenantWithKey()
  const tags = { job: 'nightly', country: 'kr', version: undefined }
  const { logger } = testLogger(t, { url, key: secretKey, organizationId, tags })
  logger.log(ENTRY)
  logger.log({ ...ENTRY, tags: { country: 'de', job: null, build: 7, token: 'hush' } })
  await logger.flush()
  const logs = await stored()
  assert.deepEqual(
    logs.map((log) => log.tags),
    [
      { job: 'nightly', country: 'kr' },
      { country: 'de', build: '7', token: '[REDACTED]' },
    ],
  )
  assert.equal((await ops.accounts.get(logs[0].accountId)).externalId, ENTRY.account)
})

test('an option that would have every entry refused is thrown at once', () => {
  for (const [options, cause] of [
    [{ organizationId: 'bakery' }, /`organizationId` must be a UUID/],
    [{ tags: ['nightly'] }, /`tags`: must be an object/],
    [{ tags: { 'two words': 'a' } }, /`tags`: a name/],
  ]) {
    assert.throws(() => createLogger({ url, key: secretKey, ...options }), cause)
  }
})

test("Playwright's proxy, a BigInt and a class's getters are read, and a rounded id is refused", async (t) => {
  const { key, stored } = await tenantWithKey()
  const { logger, drops } = testLogger(t, { url, key })
  class Attempt {
    get itemCount() {
      return 3
    }
  }
  const proxyUsed = { server: 'http://p.test:3128', username: 'u', password: 'hush' }
  logger.log(Object.assign(new Attempt(), ENTRY, { proxyUsed, resourceId: 1234567890123456789n }))
  logger.log({ ...ENTRY, resourceId: 2 ** 62 })
  logger.log({ ...ENTRY, tags: { shop: 2 ** 62 } })
  logger.log({ ...ENTRY, tags: { url: 'x'.repeat(5000) } })
  logger.log({ ...ENTRY, account: 'x'.repeat(5000) })
  await logger.flush()
  assert.partialDeepStrictEqual(await stored(), [
    { proxyUsed: proxyUsed.server, resourceId: '1234567890123456789', itemCount: 3 },
  ])
  const causes = [/resourceId.*digits/, /"shop".*digits/, /"url".*100 characters/, /account.*255/]
  assert.equal(drops.length, causes.length)
  for (const [n, cause] of causes.entries()) assert.match(drops[n].message, cause)
})

test('a spooled entry keeps its organization, whichever key delivers it', async (t) => {
  const [mine, theirs] = [await tenantWithKey(), await tenantWithKey()]
  const deliver = async (spoolDir, options) => {
    const { logger, drops } = testLogger(t, { url, spoolDir, ...options })
    await logger.close()
    return drops.map(({ code }) => code)
  }
  const writers = [{ key: mine.key }, { key: secretKey, organizationId: mine.organizationId }]
  for (const writer of writers) {
    const otherOption = { key: secretKey, organizationId: theirs.organizationId }
    assert.deepEqual(await deliver(await spool(t, writer), otherOption), [])

    const spoolDir = await spool(t, writer)
    assert.deepEqual(await deliver(spoolDir, { key: theirs.key }), ['UNKNOWN_ORGANIZATION'])
    assert.equal((await reviewops(['spool', 'resend', spoolDir])).code, 0)
  }

  const beforeRotation = await spool(t, { key: mine.key })
  await mine.ops.keys.revoke(mine.keyId)
  const { key } = await mine.ops.keys.create({ organizationId: mine.organizationId, name: 'next' })
  assert.deepEqual(await deliver(beforeRotation, { key }), [])
  assert.deepEqual([(await mine.stored()).length, await theirs.stored()], [5, []])
})
