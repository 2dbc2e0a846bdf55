// What the first release stored, opened by today's code after every later migration. record.ts writes stored/.
import assert from 'node:assert/strict'
import { cpSync, readdirSync, readFileSync } from 'node:fs'
import { basename, join, relative } from 'node:path'
import { after, test } from 'node:test'
import { gunzipSync } from 'node:zlib'
import { startClickHouse } from '../../../scripts/clickhouse/index.ts'
import { startStack } from '../../../scripts/stack/index.ts'
import { withClient } from '../../../scripts/stack/postgres/server.ts'
import { localCli, ROOT, sqlFiles } from '../../../scripts/stack/project.ts'
import { connectClickHouse } from '../../../supabase/functions/_shared/clickhouse/connection.ts'
import { reviewops } from '../../support/cli.ts'
import { adoptStack, sql } from '../../support/stack.ts'
import { tempProject } from '../../support/temp-project.ts'
import { ingest, request } from '../../support/tenant.ts'
import { archiveAll, bucket, cli, runToTheEnd } from '../archive/fixture.ts'
import { assertSameAnswer, runJob } from '../clickhouse/fixture.ts'
import { listTables, rowsOf } from './dump.ts'
import { ARCHIVED, HALF_ARCHIVED, TENANT_KEY } from './story.ts'

const RELEASE = '20261221000800'
const STORED = join(import.meta.dirname, 'stored', RELEASE)
const facts = JSON.parse(readFileSync(join(STORED, 'facts.json'), 'utf8'))

const project = tempProject()
const [stack, server] = await Promise.all([
  startStack({ dir: project.stackDir(), migrate: false }).then(adoptStack),
  startClickHouse({ dir: join(project.path, 'clickhouse') }),
])
const clickhouse = connectClickHouse(server.url)
after(() => Promise.all([clickhouse.close(), server.stop()]))
const push = (from) => localCli(['db', 'push', `--remote=${stack.dbUrl}`, '--yes'], from)

for (const path of sqlFiles(ROOT, 'migrations')) {
  if (basename(path).split('_')[0] <= RELEASE) project.copy(relative(ROOT, path))
}
await push(project.path)
await withClient(stack.adminDbUrl, (db) =>
  db.query(gunzipSync(readFileSync(join(STORED, 'database.sql.gz'))).toString()),
)
for (const file of readdirSync(join(STORED, 'archives'), { recursive: true })) {
  const type = { json: 'application/json', parquet: 'application/vnd.apache.parquet' }[file.split('.').at(-1)]
  if (type) await bucket().upload(file, readFileSync(join(STORED, 'archives', file)), type)
}
for (const statement of facts.clickhouse.statements) await clickhouse.run(statement)
await clickhouse.insert(facts.clickhouse.insert, facts.clickhouse.lines.join('\n'))

const before = await Promise.all(
  (await listTables(sql)).map(async (table) => ({ ...table, rows: await rowsOf(sql, table) })),
)
await push(ROOT)

const { accountId, organizationId } = facts.ids
const GAINED = {
  tags: { job_name: 'nightly' },
  itemCount: 0,
  emptyFields: ['text', 'a,"b"'],
  willRetry: true,
}
const LACKED = { tags: null, itemCount: null, emptyFields: null, willRetry: false }
const newer = {
  ...facts.archived.at(-1),
  ...GAINED,
  id: crypto.randomUUID(),
  createdAt: '2024-01-10T09:00:00.123456Z',
}

async function assertStored(entries, lacked = LACKED) {
  const { items } = await (await request('api/logs?limit=1000&to=2025-01-01')).json()
  for (const { createdAt, ...entry } of entries) {
    const expected = { ...lacked, ...entry, createdAt: createdAt.replace('Z', '+00:00'), organizationId }
    assert.partialDeepStrictEqual(
      items.find(({ id }) => id === entry.id),
      expected,
    )
  }
}

test('the migrations keep every row, and each value that the Data API shows', async () => {
  const now = new Set((await listTables(sql)).map(({ name }) => name))
  for (const { rows, ...table } of before) {
    if (!table.name.startsWith('private.')) {
      assert.partialDeepStrictEqual(await rowsOf(sql, table), rows, table.name)
    } else if (now.has(table.name)) {
      // A private table may change its shape. The answers below show that it kept its meaning.
      const [{ count }] = await sql(`select count(*)::integer from ${table.name}`)
      assert.ok(count >= rows.length, `${table.name} lost rows`)
    }
  }
  assert.deepEqual(await sql(`select private.setting('archive_retention_days') as days`), [{ days: '99999' }])
})

test('each answer holds all that the release answered', async () => {
  for (const [route, answer] of Object.entries(facts.answers)) {
    assert.partialDeepStrictEqual(await (await request(route)).json(), answer)
  }
})

test('its tenant key still sends, and its session profile counts on', async () => {
  const body = JSON.stringify([{ accountId, operationType: 'CHECK_LOGIN', status: 'SUCCESS' }])
  const reply = await request('ingest/logs', { method: 'POST', body, headers: { apikey: TENANT_KEY } })
  assert.partialDeepStrictEqual(await reply.json(), { accepted: 1 })
  const route = `api/accounts/${accountId}`
  const { session } = await (await request(route)).json()
  assert.equal(session.successLoginCount, facts.answers[route].session.successLoginCount + 1)
})

test('its spool is delivered, and what was rejected is resent once the cause is fixed', async () => {
  const spool = join(project.path, 'spool')
  cpSync(join(STORED, 'spool'), spool, { recursive: true })
  await cli('spool', 'drain', spool)
  await assertStored(facts.spooled)
  await cli('operations', 'add', 'GET_MENUS')
  await cli('spool', 'resend', spool)
  const rest = await sql(`select from public.operation_logs where resource_id in ('stamped', 'refused')`)
  assert.equal(rest.length, 2)
})

test('a restore that was under way is finished, and its archive verifies and is restored', async () => {
  await cli('archive', 'verify')
  await cli('archive', 'restore', ARCHIVED)
  await assertStored(facts.archived)
})

test('its archive is queried alone, and beside one with the newer fields', async () => {
  const query = async () =>
    (
      await cli(
        'archive',
        'query',
        `select id, tags, item_count as "itemCount", empty_fields as "emptyFields", will_retry as "willRetry"
         from operation_logs where created_at < '2024-04-01' order by created_at`,
      )
    ).items
  const older = (entries) => entries.map(({ id }) => ({ id, ...LACKED }))
  assert.deepEqual(await query(), older(facts.archived))

  assert.partialDeepStrictEqual(await ingest([newer]), { accepted: 1 })
  await stack.restartFunctions({ REVIEWOPS_CLICKHOUSE_URL: server.url })
  await runJob('shipping')
  assert.deepEqual(
    (await archiveAll()).errors,
    [],
    `the file of ${HALF_ARCHIVED} that the release wrote verifies`,
  )
  const [first, ...rest] = await query()
  assert.deepEqual(rest, older([...facts.archived, ...facts.halfArchived]))
  const { tags, emptyFields } = first
  assert.deepEqual(
    { ...first, tags: JSON.parse(tags), emptyFields: JSON.parse(emptyFields) },
    { id: newer.id, ...GAINED },
  )
  await cli('archive', 'restore', '2024-01', '--status', 'FAILED')
  await assertStored([newer])
})

test('its ClickHouse table gains the columns, and takes old and new archives', async () => {
  await assertSameAnswer(server, 'logs?from=2024-07-01&limit=1000')
  const everything = [newer, ...facts.archived, ...facts.halfArchived, ...facts.spooled]
  await assertStored([newer, ...facts.halfArchived])
  assert.deepEqual(await clickhouse.select('select id from operation_logs where will_retry'), [
    { id: newer.id },
  ])

  // Into new tables, every archived month has to come from its files.
  await sql(`update private.archives set held_until = now() where held_until is not null`)
  await runToTheEnd(['shipping', 'archive'])
  await clickhouse.run('drop table operation_log_rows')
  await runJob('shipping')
  const { code, stderr } = await reviewops(['clickhouse', 'load-archives'], {
    REVIEWOPS_CLICKHOUSE_URL: server.url,
  })
  assert.equal(code, 0, stderr)
  assert.deepEqual(await sql(`select from public.operation_logs where created_at < '2025-01-01'`), [])
  await assertStored(everything)
})

test('every maintenance job runs on it', async () => {
  await sql('delete from private.webhooks')
  const { jobs } = await runToTheEnd()
  assert.deepEqual(
    Object.values(jobs).flatMap(({ error }) => error ?? []),
    [],
  )
})
