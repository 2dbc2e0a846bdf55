import assert from 'node:assert/strict'
import { test } from 'node:test'
import { loadHistory } from '../../../scripts/bench/fleet.ts'
import { archiveBucket } from '../../../supabase/functions/_shared/archive/bucket.ts'
import { readManifest } from '../../../supabase/functions/_shared/archive/manifest.ts'
import { reviewops } from '../../support/cli.ts'
import { secretClient, sql } from '../../support/stack.ts'
import { createTenant, ingest } from '../../support/tenant.ts'
import {
  ask,
  askPostgres,
  askWatching,
  assertSameAnswer,
  changeSetting,
  runJob,
  startBoth,
} from './fixture.ts'

const { stack, server, clickhouse, pointAt } = await startBoth()
const { accountId, owner, entry } = await createTenant()
const cli = (...args) => reviewops(['clickhouse', ...args], { REVIEWOPS_CLICKHOUSE_URL: server.url })
const cliJson = async (...args) => JSON.parse((await cli(...args, '--json')).stdout)

const PARQUET = 'application/vnd.apache.parquet'
const now = new Date()
const dayOf = (monthsAgo, day = 1) =>
  new Date(Date.UTC(now.getUTCFullYear(), now.getUTCMonth() - monthsAgo, day))
const load = (monthsAgo) =>
  loadHistory(stack.dbUrl, {
    accountIds: [accountId],
    rows: 300,
    from: dayOf(monthsAgo),
    to: dayOf(monthsAgo, 28),
  })
const within = (monthsAgo) => {
  const [from, to] = [3, 20].map((day) => dayOf(monthsAgo, day).toISOString().replace('T00:00', 'T07:31'))
  return `from=${from}&to=${to}`
}
const rowsInPostgres = async () =>
  (await sql('select count(*)::integer as n from public.operation_logs'))[0].n

await load(10)
await ingest([
  entry({ createdAt: dayOf(10, 2).toISOString(), requestPayload: { 'a.b': [null, '"\n리뷰'] } }),
  entry(),
])
const everything = await ask('logs?limit=1000', owner.token)
await runJob('archive')

test('the command says that shipping is off, and how to turn it on', async () => {
  assert.match((await cli('status')).stdout, /Shipping is off\. Set REVIEWOPS_CLICKHOUSE_URL/)
  for (const action of ['ship', 'load-archives']) {
    const { code, stderr } = await cli(action)
    assert.equal(code, 1)
    assert.match(stderr, /Shipping is off/)
  }
  assert.match((await reviewops(['clickhouse', 'setup'])).stderr, /REVIEWOPS_CLICKHOUSE_URL is missing/)
})

test('setup can be repeated, and refuses another layout', async () => {
  assert.deepEqual(await cliJson('setup'), await cliJson('setup'))
  assert.match((await cli('setup', '--cluster', 'main')).stderr, /has the tables for one node/)
  assert.match(
    (await cli('setup', '--print', '--cluster', "a'b")).stderr,
    /not the name of a ClickHouse cluster/,
  )
})

test('a month archived before shipping began is reported from the rollups', async () => {
  assert.equal(await rowsInPostgres(), 1)
  await pointAt(server.url)
  assert.deepEqual(await cliJson('ship'), { shipped: 1 })
  assert.match((await cli('status')).stdout, /SUCCESS +reviewops clickhouse load-archives/)
  const route = `reports/operations?${within(10)}`
  assert.deepEqual(await askWatching(server, route), {
    answer: await askPostgres(route),
    fromClickHouse: false,
  })
})

test('archives are not loaded into a database that the functions do not ship to', async () => {
  await clickhouse.run('create database other')
  const env = { REVIEWOPS_CLICKHOUSE_URL: `${server.url}/other` }
  await reviewops(['clickhouse', 'setup'], env)
  assert.match(
    (await reviewops(['clickhouse', 'load-archives'], env)).stderr,
    /not the ClickHouse database that/,
  )
})

test('a damaged archive is named and stops no other, and loading goes on once it is fixed', async () => {
  const bucket = archiveBucket(secretClient())
  const month = dayOf(10).toISOString().slice(0, 7)
  const { files } = await readManifest(bucket, { month, status: 'FAILED' })
  const whole = await bucket.download(files[0].path)
  await bucket.upload(files[0].path, new Uint8Array(10), PARQUET)

  const damaged = await cli('load-archives')
  assert.equal(damaged.code, 1)
  assert.match(damaged.stdout, /SUCCESS +\d+ +loaded/)
  assert.match(damaged.stdout, /FAILED: .*does not match its checksum/)

  await bucket.upload(files[0].path, whole, PARQUET)
  assert.deepEqual(await cliJson('load-archives'), {
    items: [{ month, status: 'FAILED', rows: files[0].rows }],
  })
  assert.deepEqual((await cliJson('status')).gaps, [])
})

test('search then finds the archived rows exactly as they were', async () => {
  assert.deepEqual(await ask('logs?limit=1000', owner.token), everything)
})

test('a partition is not dropped while it has rows to ship', async () => {
  await load(9)
  await runJob('archive')
  assert.equal(await rowsInPostgres(), 301)
  await runJob('shipping')
  await runJob('archive')
  assert.equal(await rowsInPostgres(), 1)
})

test('reports over archived months have the same range, grain and figures', async () => {
  for (const [token, grain] of [
    [undefined, 'hour'],
    [owner.token, 'day'],
  ]) {
    for (const name of ['operations', 'proxies', 'errors']) {
      for (const range of [
        within(10),
        within(9),
        `from=${dayOf(10, 9).toISOString()}&to=${now.toISOString()}`,
      ]) {
        const report = await assertSameAnswer(server, `reports/${name}?${range}`, token)
        assert.equal(report.range.grain, grain)
        assert.notDeepEqual(report.items, [])
      }
    }
  }
})

test('an archive of rows that were shipped before doubles none', async () => {
  await clickhouse.run('system stop merges operation_log_rows')
  await pointAt(undefined)
  await runJob('shipping')
  await pointAt(server.url)
  await runJob('shipping')
  assert.equal((await cliJson('load-archives')).items.length, 4)
  assert.deepEqual(await clickhouse.select('select count() as n from operation_logs'), [{ n: 602 }])
  await assertSameAnswer(server, `reports/operations?${within(9)}`)
  await clickhouse.run('system start merges operation_log_rows')
})

test("while shipping is behind, a page joins Postgres's new rows to ClickHouse's old ones", async () => {
  await ingest([entry({ resourceId: 'unshipped' })])
  await changeSetting('clickhouse_max_lag_seconds', 0)
  const behind = await ask('logs?limit=1000', owner.token)
  assert.equal(JSON.parse(behind.text).items.length, 603)
  await runJob('shipping')
  assert.deepEqual(await ask('logs?limit=1000', owner.token), behind)
})

test('a month leaves ClickHouse when its archive expires, and its reports keep their figures', async () => {
  const route = `reports/proxies?${within(10)}`
  const before = await ask(route)
  await changeSetting('archive_retention_days', Math.floor((now - dayOf(9)) / 86_400_000))
  await runJob('shipping')
  await runJob('shipping')
  assert.deepEqual(await clickhouse.select('select count() as n from operation_logs'), [{ n: 302 }])
  assert.deepEqual(await askWatching(server, route), { answer: before, fromClickHouse: false })
  assert.deepEqual((await cliJson('status')).gaps, [])
})

test('with ClickHouse down, a search that needs archived rows fails instead of leaving them out', async () => {
  await server.stop()
  const { status, text } = await ask('logs', owner.token)
  assert.equal(status, 503)
  assert.match(text, new RegExp(`CLICKHOUSE_UNAVAILABLE.*search from ${dayOf(8).toISOString().slice(0, 10)}`))
  assert.equal((await ask(`logs?from=${dayOf(8).toISOString()}`, owner.token)).status, 200)
  assert.equal((await ask('logs?limit=1', owner.token)).status, 200)
})
