// Has a checkout of a release write one of everything, into stored/<its last migration>/.
// The checkout needs its dependencies. Run: npx node tests/exclusive/released/record.ts <folder>
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { gzipSync } from 'node:zlib'
import { dump } from './dump.ts'
import { ARCHIVED, HALF_ARCHIVED, LIVE, questions, TENANT_KEY } from './story.ts'

const checkout = resolve(process.argv[2])
const released = (path) => import(join(checkout, path))
const { withOwnStack } = await released('scripts/test/own-stack.ts')
const { adoptStack, secretClient, sql } = await released('tests/support/stack.ts')
const { ingest, request } = await released('tests/support/tenant.ts')
const { createLogger, createReviewOps } = await released('src/index.ts')
const { api, archiveAll, bucket, runToTheEnd } = await released('tests/exclusive/archive/fixture.ts')
const { STEPS } = await released('supabase/functions/maintenance/archive/steps.ts')
const { SERVICE, transact } = await released('supabase/functions/_shared/database.ts')
const clickhouse = await released('supabase/functions/_shared/clickhouse/tables.ts')

const lastMigration = readdirSync(join(checkout, 'supabase/migrations')).sort().at(-1)
const folder = join(import.meta.dirname, 'stored', lastMigration.split('_')[0])

function write(name, content) {
  mkdirSync(dirname(join(folder, name)), { recursive: true })
  writeFileSync(join(folder, name), content)
}

/** A bare success and failure, and a pair with every field. */
function entriesOf({ entry }, month) {
  const full = {
    operationType: 'CHECK_LOGIN',
    resourceId: 'shop "1"',
    executionTimeMs: 900,
    retryCount: 2,
    authTypeDetected: '2FA',
    sessionRefreshed: true,
    proxyUsed: 'http://p.test:80',
    userAgent: 'Mozilla/5.0',
    screenshotPath: 'a.png',
    requestPayload: { 'a.b': [null, 1.5], page_size: '리뷰 😀' },
    responseSummary: 'plain\ntext',
  }
  const failed = { status: 'FAILED', errorType: 'RATE_LIMIT', errorCode: '429', errorMessage: '너무 많음' }
  return [{}, { status: 'FAILED' }, full, { ...full, ...failed }].map((fields, n) =>
    entry({ ...fields, id: crypto.randomUUID(), createdAt: `${month}-10T09:00:0${n}.123456Z` }),
  )
}

async function recordSpool({ url, secretKey }, tenant) {
  const quiet = { key: secretKey, spoolDir: join(folder, 'spool'), onError() {}, onDrop() {} }
  const refused = createLogger({ ...quiet, url })
  refused.log(tenant.entry({ operationType: 'GET_MENUS', resourceId: 'refused' }))
  await refused.close()

  const cutOff = createLogger({ ...quiet, url, fetch: () => Promise.reject(new Error('offline')) })
  const spooled = entriesOf(tenant, LIVE)
  for (const entry of [...spooled, tenant.entry({ resourceId: 'stamped' })]) cutOff.log(entry)
  await cutOff.close({ timeoutMs: 100 })
  return spooled
}

/** One month in the bucket, with a restore under way, and one whose file is written but not yet verified. */
async function recordArchives(stack, tenant) {
  const entries = { archived: entriesOf(tenant, ARCHIVED), halfArchived: entriesOf(tenant, HALF_ARCHIVED) }
  await ingest(entries.archived)
  await archiveAll()
  await api().restoreNextFile({ month: ARCHIVED, status: 'FAILED' })
  await ingest(entries.halfArchived)
  process.env.SUPABASE_DB_URL = stack.dbUrl
  const key = { month: HALF_ARCHIVED, status: 'SUCCESS' }
  for (const step of ['seal', 'write']) {
    await transact(SERVICE, (sql) => STEPS[step]({ sql, bucket: bucket(), key, fileNumber: 1 }))
  }
  for (const { name } of await sql(`select name from storage.objects where bucket_id = 'archives'`)) {
    write(`archives/${name}`, await bucket().download(name))
  }
  return entries
}

async function recordClickHouse() {
  const statements = clickhouse.tableDefinitions()
  await sql('select private.set_shipping_target($1)', [/"id":"(.*?)"/.exec(statements[0])[1]])
  const lines = (await sql('select line from private.shipping_lines')).map(({ line }) => line)
  return { statements, insert: clickhouse.insertStatement(), lines }
}

rmSync(folder, { recursive: true, force: true })
await withOwnStack(
  async (stack) => {
    adoptStack(stack)
    const ops = createReviewOps(secretClient())
    // So that nothing here expires, however late the test runs.
    await sql(`update private.settings set value = '99999' where name = 'archive_retention_days'`)
    await ops.webhooks.add({ url: 'http://127.0.0.1:9/alerts' })
    await runToTheEnd(['partitions'])
    const { furnishTenant } = await released('tests/isolation/furnish.ts')
    const tenant = await furnishTenant()
    await ops.staff.add({ email: tenant.owner.email, role: 'support' })
    await sql(`update private.webhooks set secret = 'whsec_' || encode('an example', 'base64')`)
    await sql(`update private.tenant_keys set key_hash = sha256($1::text::bytea), prefix = left($1, 10)`, [
      TENANT_KEY,
    ])

    const archives = await recordArchives(stack, tenant)
    const shipped = await recordClickHouse()
    await ingest(entriesOf(tenant, LIVE))
    const spooled = await recordSpool(stack, tenant)

    const answers = {}
    for (const route of questions(tenant.ids)) {
      const response = await request(route)
      if (!response.ok) throw new Error(`${route}: ${await response.text()}`)
      answers[route] = await response.json()
    }
    write('database.sql.gz', gzipSync(await dump(sql)))
    write(
      'facts.json',
      JSON.stringify({ ids: tenant.ids, ...archives, spooled, clickhouse: shipped, answers }),
    )
  },
  { seed: false },
)
process.exit()
