import assert from 'node:assert/strict'
import { test } from 'node:test'
import { reviewops } from '../support/cli.ts'
import { createTenant, ingest } from '../support/tenant.ts'

const { ops, entry, accountId, organizationId } = await createTenant()
const failure = { operationType: 'CHECK_LOGIN', status: 'FAILED', errorType: 'PROXY', proxyUsed: 'bad:80' }
const tags = { country: 'de', query: 'a=b' }
const fetches = [
  entry({ itemCount: 9, emptyFields: ['text'], tags }),
  entry({ itemCount: 0, resourceId: 'shop_7' }),
]
await ingest([...fetches, ...Array(5).fill(entry({ ...failure, errorMessage: 'tunnel \x1b[2Jclosed' }))])

test('report prints the faults, or one section as JSON', async () => {
  const { stdout } = await reviewops(['report', '--organization', organizationId, '--from', '1h'])
  assert.match(stdout, /CHECK_LOGIN +PROXY +5 +0 +100\.0%/)
  assert.match(stdout, /bad:80 +5 +5 +0\.0%/)
  assert.match(stdout, /need a refresh now: 1/)
  const json = await reviewops(['report', 'errors', '--organization', organizationId, '--json'])
  assert.equal(JSON.parse(json.stdout).items[0].failed, 5)
})

test('report and account show the yield and the empty fields', async () => {
  const { stdout } = await reviewops(['report', '--organization', organizationId])
  assert.match(stdout, /returned nothing\n +GET_REVIEWS +2 +9 +4\.5 +1\n/)
  assert.match(stdout, /GET_REVIEWS +text +1\n/)
  assert.match((await reviewops(['account', accountId])).stdout, /GET_REVIEWS +2 +9 +4\.5 +1 +text \(1\)/)
})

test('--tag and --search narrow reports, lists and exports', async () => {
  const mine = ['--organization', organizationId, '--json']
  const tagged = await reviewops(['report', ...mine, '--tag', 'country=de', '--tag', 'query=a=b'])
  assert.equal(JSON.parse(tagged.stdout).overview.current.total, 1)
  const found = await reviewops(['export', 'logs', ...mine, '--search', 'P_7'])
  assert.equal(JSON.parse(found.stdout).resourceId, 'shop_7')
  assert.match((await reviewops(['logs', '--tag', 'country'])).stderr, /name=value/)
})

test('logs filters and pages, and scraped text cannot drive the terminal', async () => {
  const { stdout } = await reviewops(['logs', '--account', accountId, '--status', 'failed', '--limit', '2'])
  assert.equal(stdout.match(/PROXY: tunnel/g).length, 2)
  assert.match(stdout, /--cursor \S+/)
  assert.ok(!stdout.includes('\x1b'))
})

test('account finds one by its id or its external id', async () => {
  const { externalId } = await ops.accounts.get(accountId)
  assert.match(
    (await reviewops(['account', externalId])).stdout,
    /Failed in a row +5: the session needs a refresh/,
  )
  assert.equal(
    JSON.parse((await reviewops(['account', accountId, '--json'])).stdout).session.grade,
    'CRITICAL',
  )
})

test('account adds and lists', async () => {
  const added = await reviewops(['account', 'add', 'platform-b', 'second', '--organization', organizationId])
  const { stdout } = await reviewops(['account', 'list', '--organization', organizationId])
  assert.match(stdout, new RegExp(`${accountId}[^]*${added.stdout.trim()}`))
})

test('a failure names its cause and exits with 1', async () => {
  const wrongKey = await reviewops(['report'], { SUPABASE_SECRET_KEY: 'sb_secret_wrong' })
  assert.equal(wrongKey.code, 1)
  assert.match(wrongKey.stderr, /secret key/)
  const wrongTime = await reviewops(['logs', '--from', 'yesterday', '--json'])
  assert.match(JSON.parse(wrongTime.stderr).error.message, /^from: /)
})
