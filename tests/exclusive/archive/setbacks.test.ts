import assert from 'node:assert/strict'
import { before, describe, test } from 'node:test'
import { withClient } from '../../../scripts/stack/postgres/server.ts'
import { restoreMonth } from '../../../src/cli/archive/restore.ts'
import { reviewops } from '../../support/cli.ts'
import { sql, testStack } from '../../support/stack.ts'
import { createTenant, ingest } from '../../support/tenant.ts'
import {
  api,
  archiveAll,
  bucket,
  monthsAgo,
  phaseOf,
  rowsOf,
  runOnOwnStack,
  runToTheEnd,
  type Tenant,
  until,
} from './fixture.ts'

runOnOwnStack()

describe('setbacks', () => {
  let tenant: Tenant
  let age = 7

  /** A due month that no other test has used, with three successes. */
  async function dueMonth() {
    const month = monthsAgo(++age)
    await ingest([1, 2, 3].map((day) => tenant.entry({ createdAt: `${month}-0${day}T12:00:00Z` })))
    const table = `partitions.operation_logs_${month.replace('-', '_')}_success`
    return { month, table, file: `operation_logs/${month}/success/000001.parquet`, rows: await rowsOf(month) }
  }

  /** Runs `work` while another connection is in a transaction that ran `statement`. */
  async function during(statement, work) {
    return withClient((await testStack()).dbUrl, async (db) => {
      await db.query(`begin; ${statement}`)
      const result = await work()
      await db.query('commit')
      return result
    })
  }

  /** Takes a partition up to its drop, which a reader then prevents. */
  async function archiveAllButTheDrop(table) {
    const { waiting } = await during(`select from ${table}`, archiveAll)
    assert.equal(waiting.length, 1)
  }

  async function flipAByte(path) {
    const bytes = await bucket().download(path)
    bytes[bytes.length >> 1] ^= 1
    await bucket().upload(path, bytes, 'application/octet-stream')
  }

  async function assertRecovers({ month, rows }) {
    assert.deepEqual((await archiveAll()).errors, [])
    assert.equal(await phaseOf(month), 'stored')
    await restoreMonth(api(), { month, status: 'SUCCESS' })
    assert.deepEqual(await rowsOf(month), rows)
  }

  before(async () => {
    tenant = await createTenant()
  })

  test('behind a long query the drop gives up without ever queueing, and other months go on', async () => {
    const free = await dueMonth()
    const busy = await dueMonth()
    const longQuery = `select from public.operation_logs where created_at < '${busy.month}-20Z'`
    const run = await during(longQuery, async () => {
      let running = true
      const finished = archiveAll().finally(() => {
        running = false
      })
      while (running) {
        assert.equal((await ingest([tenant.entry({ operationType: 'CHECK_LOGIN' })])).accepted, 1)
        const queued =
          "select from pg_locks where not granted and mode = 'AccessExclusiveLock' and locktype = 'relation'"
        assert.equal((await sql(queued)).length, 0)
      }
      return finished
    })
    assert.deepEqual(run.errors, [])
    assert.deepEqual(
      run.waiting,
      ['SUCCESS', 'FAILED'].map((status) => ({
        month: busy.month,
        status,
        waitsFor: 'a long query that uses its month',
      })),
    )
    assert.equal(await phaseOf(free.month), 'stored')
    await assertRecovers(busy)
  })

  test('sealing waits for a batch in flight, whose row then reaches the archive', async () => {
    const { month } = await dueMonth()
    const entry = {
      index: 0,
      id: crypto.randomUUID(),
      account_id: tenant.accountId,
      created_at: `${month}-01T00:00:00Z`,
    }
    const fields = JSON.stringify({ ...entry, operation_type: 'GET_REVIEWS', status: 'SUCCESS' })
    const batch = `select private.ingest_logs(array[json_populate_record(null::private.log_entry, '${fields}')])`
    const { run } = await during(batch, async () => {
      const run = archiveAll()
      await until(
        'the seal to wait',
        async () => (await sql('select from pg_locks where not granted')).length,
      )
      assert.equal(await phaseOf(month), 'open')
      return { run }
    })
    await run
    await archiveAll()
    const [restored] = await restoreMonth(api(), { month, status: 'SUCCESS' })
    assert.equal(restored.rows, 4)
  })

  test('when Storage refuses, the run is recorded as failed, other jobs go on and no row is lost', async () => {
    const due = await dueMonth()
    await sql("update storage.buckets set file_size_limit = 10 where id = 'archives'")
    const reply = await runToTheEnd(['archive', 'rollups'])
    await sql("update storage.buckets set file_size_limit = null where id = 'archives'")
    assert.match(reply.jobs.archive.error, /Storage could not store/)
    assert.equal(typeof reply.jobs.rollups.pruned, 'number')
    const runs = await sql('select outcome from private.maintenance_runs where id = $1', [reply.runId])
    assert.deepEqual(runs, [{ outcome: 'failed' }])
    await assertRecovers(due)
  })

  for (const [damage, spoil, message] of [
    ['is changed', flipAByte, /does not match its checksum/],
    ['is deleted', (path) => bucket().remove([path]), /is missing/],
  ]) {
    test(`a file that ${damage} before the drop is noticed and written again`, async () => {
      const due = await dueMonth()
      await archiveAllButTheDrop(due.table)
      await spoil(due.file)
      await sql("update private.archives set worked_at = worked_at - interval '1 day'")
      assert.match((await archiveAll()).errors.join(), message)
      assert.deepEqual(await rowsOf(due.month), due.rows)
      await assertRecovers(due)
    })
  }

  test('a sound file that differs from the partition in one cell is not accepted', async () => {
    const due = await dueMonth()
    await archiveAll()
    await restoreMonth(api(), { month: due.month, status: 'SUCCESS' })
    await sql(
      `update ${due.table} set retry_count = 1 where created_at = (select max(created_at) from ${due.table})`,
    )
    await sql('update private.archives set held_until = now() where month = $1', [`${due.month}-01`])
    const rows = await rowsOf(due.month)
    assert.match((await archiveAll()).errors.join(), /does not hold the partition's rows/)
    await assertRecovers({ ...due, rows })
  })

  test('damage after the drop fails verify, query and restore, each naming the file', async () => {
    const { month, file } = await dueMonth()
    await archiveAll()
    await flipAByte(file)
    for (const args of [['verify'], ['query', 'from operation_logs'], ['restore', month]]) {
      const { code, stdout, stderr } = await reviewops(['archive', ...args])
      assert.equal(code, 1)
      assert.ok((stdout + stderr).includes(`${file} does not match its checksum`), stdout + stderr)
    }
    await bucket().remove([`operation_logs/${month}/success/manifest.json`])
    assert.match((await reviewops(['archive', 'verify', month])).stdout, /manifest.json is missing/)
  })
})
