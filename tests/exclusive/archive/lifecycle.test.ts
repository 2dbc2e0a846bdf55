import assert from 'node:assert/strict'
import { randomUUID } from 'node:crypto'
import { before, describe, test } from 'node:test'
import { listManifests } from '../../../supabase/functions/_shared/archive/manifest.ts'
import { reviewops } from '../../support/cli.ts'
import { anonClient, secretClient, sql, testStack } from '../../support/stack.ts'
import { createTenant, ingest, request } from '../../support/tenant.ts'
import {
  api,
  archiveAll,
  bucket,
  cli,
  monthsAgo,
  phaseOf,
  rowsOf,
  runOnOwnStack,
  runToTheEnd,
  type Tenant,
} from './fixture.ts'

runOnOwnStack()

const OLD = monthsAgo(9)
const HALF_DUE = monthsAgo(5)
const RECENT = monthsAgo(1)
const SUCCESSES = 1001

async function get(route, headers) {
  const response = await request(route, { headers })
  assert.equal(response.status, 200, await response.clone().text())
  return response.json()
}

function history(tenant, month, count) {
  return Array.from({ length: count }, (_, n) => {
    const day = String(1 + (n % 28)).padStart(2, '0')
    const hour = String(n % 24).padStart(2, '0')
    return tenant.entry({
      id: randomUUID(),
      createdAt: `${month}-${day}T${hour}:17:05.${String(n * 37).padStart(6, '0')}Z`,
      operationType: n % 3 === 0 ? 'CHECK_LOGIN' : 'GET_REVIEWS',
      executionTimeMs: n % 10 === 0 ? undefined : n * 7,
      proxyUsed: `proxy-${n % 3}.example.net:8080`,
      requestPayload: { page: n },
      ...(n >= SUCCESSES && { status: 'FAILED', errorType: n % 2 ? 'TIMEOUT' : 'PROXY', retryCount: 2 }),
    })
  })
}

describe('the life of a month', () => {
  let tenant: Tenant
  let entries: ReturnType<typeof history>
  let original = {}

  /** The three reports, for the fleet, for one organization, and as its owner reads them. */
  async function reports(from = `${OLD}-01`, to = `${RECENT}-20`) {
    const { publishableKey } = await testStack()
    const owner = { apikey: publishableKey, authorization: `Bearer ${tenant.owner.token}` }
    const figures = []
    const grains = []
    for (const [scope, headers] of [[''], [`&organizationId=${tenant.organizationId}`], ['', owner]]) {
      for (const name of ['operations', 'proxies', 'errors']) {
        const { items, range } = await get(`api/reports/${name}?from=${from}&to=${to}${scope}`, headers)
        assert.ok(items.length > 0)
        figures.push(items)
        if (name === 'operations') grains.push(range.grain)
      }
    }
    return { figures, grains }
  }

  const counted = () =>
    sql(`select
      (select md5(string_agg(r::text, '' order by r::text)) from private.log_rollups r where grain <> '10 minutes') as rollups,
      (select md5(string_agg(p::text, '' order by p::text)) from public.session_profiles p) as profiles`)

  before(async () => {
    tenant = await createTenant()
    const neighbour = await createTenant('platform-b')
    entries = history(tenant, OLD, SUCCESSES + 60)
    const awkward = neighbour.entry({
      createdAt: `${OLD}-01T00:00:00Z`,
      errorMessage: '\uFEFF"quoted"\n\t\\u0000 🥐',
      resourceId: "'; drop table x; --",
      sessionRefreshed: true,
      authTypeDetected: '2FA',
      executionTimeMs: 2 ** 31 - 1,
    })
    const logs = [
      ...entries,
      ...history(tenant, HALF_DUE, SUCCESSES + 9),
      ...history(tenant, RECENT, 5),
      awkward,
    ]
    assert.equal((await ingest(logs)).accepted, logs.length)
    // Values that JavaScript could not carry.
    await sql(
      `update public.operation_logs set user_agent = '', error_code = chr(65279) || 'x', response_summary = 'null',
         request_payload = '{"big": 123456789012345678901234567890, "scale": 1.50, "snake_case": {"__proto__": []}}'
       where account_id = $1`,
      [neighbour.accountId],
    )
    original = { rows: await rowsOf(OLD), reports: await reports(), counted: await counted() }
    assert.deepEqual(original.reports.grains, ['exact', 'exact', 'exact'])
  })

  test('nothing is sealed during a pause, so old history can be loaded', async () => {
    await cli('archive', 'pause')
    assert.match((await reviewops(['archive', 'run'])).stdout, /paused/)
    assert.equal(await phaseOf(OLD), 'open')
    assert.deepEqual(await cli('archive', 'resume'), { paused: false })
  })

  test('successes and failures leave on their own dates, also with two runs at once', async () => {
    const runs = await Promise.all([cli('archive', 'run'), archiveAll()])
    const dropped = runs.flatMap((run) => run.dropped.map(({ month, status }) => `${month} ${status}`))
    assert.deepEqual(dropped.sort(), [`${OLD} FAILED`, `${OLD} SUCCESS`, `${HALF_DUE} SUCCESS`])
    assert.deepEqual(runs[1].errors, [])
    assert.equal((await rowsOf(OLD)).length, 0)
    assert.equal((await rowsOf(HALF_DUE)).length, 9)
    assert.equal((await rowsOf(RECENT)).length, 5)
  })

  test('the manifest has the version, and each file with its rows, times and checksum', async () => {
    const [manifest] = await listManifests(bucket())
    const times = entries.slice(0, SUCCESSES).map((entry) => entry.createdAt)
    const { files, ...head } = manifest
    assert.deepEqual(head, { formatVersion: 1, month: OLD, status: 'SUCCESS', rows: SUCCESSES + 1 })
    assert.equal(files[0].firstCreatedAt, `${OLD}-01T00:00:00.000000Z`)
    assert.equal(files[0].lastCreatedAt, times.sort().at(-1))
    const digest = await crypto.subtle.digest('SHA-256', await bucket().download(files[0].path))
    assert.equal(files[0].sha256, Buffer.from(digest).toString('hex'))
    assert.equal((await cli('archive', 'verify')).items.length, 3)
    assert.match((await reviewops(['archive', 'list'])).stdout, new RegExp(`${OLD} +SUCCESS +stored +1,002`))
  })

  test('only the secret key reads the bucket', async () => {
    const path = `operation_logs/${OLD}/success/manifest.json`
    assert.equal((await secretClient().storage.from('archives').download(path)).error, null)
    for (const client of [anonClient(), tenant.owner.supabase]) {
      assert.ok((await client.storage.from('archives').download(path)).error)
    }
    assert.equal(
      (await fetch(anonClient().storage.from('archives').getPublicUrl(path).data.publicUrl)).ok,
      false,
    )
  })

  test('a resend for an archived month is rejected, and the rest of its batch is handled', async () => {
    const [recent] = await sql(
      "select id, to_json(created_at) as at from public.operation_logs where status = 'FAILED' limit 1",
    )
    const reply = await ingest([
      entries[0],
      tenant.entry({ id: recent.id, createdAt: recent.at, status: 'FAILED' }),
    ])
    assert.deepEqual(
      reply.rejected.map(({ index, code }) => [index, code]),
      [[0, 'PARTITION_SEALED']],
    )
    assert.equal(reply.duplicates, 1)
  })

  test('reports keep their figures, and state their grain', async () => {
    assert.deepEqual(await reports(), { figures: original.reports.figures, grains: ['hour', 'day', 'day'] })
    assert.deepEqual(await counted(), original.counted)
  })

  test('a range that ends inside an archived hour widens to the grain, and says so', async () => {
    const range = `from=${OLD}-02T01:30:00Z&to=${OLD}-02T01:40:00Z`
    for (const [scope, prefix] of [
      ['', `${OLD}-02T01`],
      [`&organizationId=${tenant.organizationId}`, `${OLD}-02`],
    ]) {
      const report = await get(`api/reports/operations?${range}${scope}`)
      assert.ok(report.range.from.startsWith(prefix))
      assert.equal(
        report.items.reduce((sum, item) => sum + item.total, 0),
        entries.filter((entry) => entry.createdAt.startsWith(prefix)).length,
      )
    }
  })

  test('query runs SQL over the files, with real types', async () => {
    const counts = 'select status, count(*) as entries from operation_logs group by status order by status'
    assert.deepEqual((await cli('archive', 'query', counts)).items, [
      { status: 'FAILED', entries: 60 },
      { status: 'SUCCESS', entries: 2 * SUCCESSES + 1 },
    ])
    const { id, createdAt } = entries[3]
    const one =
      "select id, created_at, execution_time_ms, request_payload ->> 'page' as page from operation_logs"
    const justAfter = createdAt.replace('000111Z', '000112Z')
    assert.deepEqual((await cli('archive', 'query', one, '--from', createdAt, '--to', justAfter)).items, [
      { id, created_at: createdAt, execution_time_ms: 21, page: '3' },
    ])
    assert.deepEqual(
      (await cli('archive', 'query', counts, '--from', HALF_DUE, '--status', 'failed')).items,
      [],
    )
  })

  test('bad input is named', async () => {
    for (const [args, message] of [
      [['query', 'select nope from operation_logs'], /nope/],
      [['restore', '2026-13'], /must be a month/],
      [['restore', RECENT], /still in the database/],
      [['restore', '2001-01'], /have no archive/],
      [['restore', OLD, '--hold-days', '1'], /holdDays/],
      [['verify', RECENT], /no finished archive/],
    ]) {
      const { code, stderr } = await reviewops(['archive', ...args])
      assert.equal(code, 1)
      assert.match(stderr, message)
    }
  })

  test('a restore gives the same rows, and changes no profile, rollup or report', async () => {
    const { items } = await cli('archive', 'restore', OLD)
    assert.deepEqual(
      items.map(({ rows }) => rows),
      [60, SUCCESSES + 1],
    )
    await cli('archive', 'restore', OLD)
    assert.deepEqual(await rowsOf(OLD), original.rows)
    assert.deepEqual(await counted(), original.counted)
    assert.deepEqual((await reports()).figures, original.reports.figures)
    assert.deepEqual((await reports(`${OLD}-01`, `${OLD}-28`)).grains, ['exact', 'exact', 'exact'])
    assert.equal((await ingest([entries[0]])).rejected[0].code, 'PARTITION_SEALED')
  })

  test('restored rows stay until their hold ends, and then leave without being written again', async () => {
    assert.deepEqual((await archiveAll()).dropped, [])
    await sql(
      "update private.archives set held_until = now() where phase = 'restored' and status = 'SUCCESS'",
    )
    const { dropped, filesWritten, filesVerified } = await archiveAll()
    assert.deepEqual([dropped, filesWritten, filesVerified], [[{ month: OLD, status: 'SUCCESS' }], 0, 1])
    assert.deepEqual((await reports()).figures, original.reports.figures)
  })

  test('an expired archive is deleted unless it is held, and its figures stay', async () => {
    await sql("update private.settings set value = '200' where name = 'archive_retention_days'")
    assert.deepEqual((await archiveAll()).expired, [{ month: OLD, status: 'SUCCESS' }])
    assert.deepEqual(await bucket().list(`operation_logs/${OLD}/success`), [])
    const left = (await listManifests(bucket())).map(({ month, status }) => `${month} ${status}`)
    assert.deepEqual(left, [`${OLD} FAILED`, `${HALF_DUE} SUCCESS`])
    await assert.rejects(api().restoreNextFile({ month: OLD, status: 'SUCCESS' }), {
      code: 'ARCHIVE_EXPIRED',
    })
    assert.deepEqual((await reports()).figures, original.reports.figures)
  })
})

describe('the maintenance function', () => {
  const post = (body, headers) => request('maintenance', { method: 'POST', body, headers })

  test('takes the secret key and nothing else', async () => {
    const { publishableKey } = await testStack()
    const { owner } = await createTenant()
    for (const authorization of ['', `Bearer ${owner.token}`]) {
      const headers = { apikey: publishableKey, authorization }
      assert.equal((await post('{}', headers)).status, 401)
      assert.equal((await request('maintenance/archives', { headers })).status, 401)
      assert.equal((await request('maintenance/restores', { method: 'POST', headers })).status, 401)
      assert.equal((await request('maintenance/archiving', { method: 'PUT', headers })).status, 401)
    }
  })

  test('refuses a job that it does not have', async () => {
    const response = await post('{"jobs": ["archives"]}')
    assert.equal(response.status, 400)
    assert.match((await response.json()).error.message, /must be one of partitions/)
  })

  test('a full run makes partitions ahead and is recorded', async () => {
    const reply = await runToTheEnd()
    assert.equal(await phaseOf(monthsAgo(-2)), 'open')
    const [run] = await sql('select id::integer, outcome, results from private.last_full_maintenance')
    assert.deepEqual([run.id, run.outcome], [reply.runId, reply.ok ? 'succeeded' : 'failed'])
    for (const job of ['partitions', 'archive', 'expiry', 'rollups', 'files']) {
      assert.deepEqual([run.results[job].done, run.results[job].error], [true, undefined])
    }
  })
})
