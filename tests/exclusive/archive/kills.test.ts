import assert from 'node:assert/strict'
import { after, before, describe, test } from 'node:test'
import pg from 'pg'
import { restoreMonth } from '../../../src/cli/archive/restore.ts'
import { listManifests } from '../../../supabase/functions/_shared/archive/manifest.ts'
import { sql, testStack } from '../../support/stack.ts'
import { createTenant, ingest } from '../../support/tenant.ts'
import {
  api,
  archiveAll,
  bucket,
  loadWideRows,
  monthsAgo,
  phaseOf,
  rowsOf,
  runOnOwnStack,
  type Tenant,
  until,
} from './fixture.ts'

runOnOwnStack()

const MONTH = monthsAgo(5)
const ROWS = 160
const GATE = 7

describe('a killed job', () => {
  let tenant: Tenant
  let gatekeeper: pg.Client
  let original: string[]
  let ingested = 0

  async function connectGatekeeper() {
    gatekeeper = new pg.Client((await testStack()).dbUrl).on('error', () => {})
    await gatekeeper.connect()
    return true
  }

  /**
   * Runs `work` until it is about to commit a change that meets `condition`, when all that the step
   * does in Storage is done, and kills the function there. The commit then lands or is lost.
   */
  async function killAt([table, condition], commit, work) {
    const stack = await testStack()
    await sql(`create constraint trigger gate after insert or update on private.${table} initially deferred
      for each row when (${condition}) execute function private.wait_at_gate()`)
    await gatekeeper.query('select pg_advisory_lock($1)', [GATE])
    const killed = assert.rejects(work())
    const { pid } = await until('the step to reach its commit', async () => {
      const waiting = "select pid from pg_locks where locktype = 'advisory' and objid = $1 and not granted"
      return (await sql(waiting, [GATE]))[0]
    })

    ingested += (await ingest([tenant.entry()])).accepted
    process.kill((await stack.status()).functions.maintenance.pid, 'SIGKILL')
    await killed
    if (commit === 'crashes') {
      await stack.kill('postgres')
      await until('the old connections to go', () =>
        gatekeeper.query('select').then(
          () => false,
          () => true,
        ),
      )
      await until('Postgres to recover', connectGatekeeper)
    } else {
      if (commit === 'is lost') await sql('select pg_terminate_backend($1, 30000)', [pid])
      await gatekeeper.query('select pg_advisory_unlock($1)', [GATE])
    }
    await until('the step to end', () => sql(`drop trigger gate on private.${table}`))
    await until('the function to be back', () => api().listArchives())
  }

  async function reportedTotals() {
    const [totals] = await sql(
      `select (select total::integer from public.report_totals($1, $2)) as fleet,
         (select total::integer from public.report_totals($1, $2, $3)) as tenant`,
      [`${MONTH}-01Z`, `${MONTH}-28Z`, tenant.organizationId],
    )
    return totals
  }

  before(async () => {
    tenant = await createTenant()
    await loadWideRows(tenant.accountId, MONTH, ROWS)
    original = await rowsOf(MONTH)
    await sql(`create function private.wait_at_gate() returns trigger language plpgsql
      as 'begin perform pg_advisory_xact_lock_shared(${GATE}); return null; end'`)
    await connectGatekeeper()
  })
  after(() => gatekeeper.end())

  for (const [step, gate, commits] of [
    ['sealing', ['archives', 'true'], ['is lost', 'lands']],
    ['writing a file', ['archive_files', 'new.number = 2'], ['is lost', 'lands']],
    ['summarizing', ['archives', 'new.rolled_up_days = 10'], ['is lost', 'lands']],
    ['verifying', ['archive_files', 'new.verified'], ['is lost', 'lands']],
    ['dropping', ['archives', "new.phase = 'stored'"], ['crashes']],
  ]) {
    for (const commit of commits) {
      test(`while ${step}, when the commit ${commit}, leaves every row in place`, async () => {
        await killAt(gate, commit, archiveAll)
        assert.deepEqual(await rowsOf(MONTH), original)
        assert.deepEqual(await reportedTotals(), { fleet: ROWS, tenant: ROWS })
      })
    }
  }

  test('just as the drop lands leaves a whole archive, with each file once', async () => {
    await killAt(['archives', "new.phase = 'stored'"], 'lands', archiveAll)
    assert.deepEqual((await archiveAll()).errors, [])
    assert.deepEqual(await rowsOf(MONTH), [])
    const [manifest] = await listManifests(bucket())
    assert.deepEqual([manifest.rows, manifest.files.length], [ROWS, 2])
    assert.equal((await bucket().list(`operation_logs/${MONTH}/success`)).length, 3)
    assert.deepEqual(await reportedTotals(), { fleet: ROWS, tenant: ROWS })
  })

  test('while restoring shows no half month, and the next attempt gives each row once', async () => {
    const restore = () => restoreMonth(api(), { month: MONTH })
    await killAt(['archives', 'new.restored_files = 1'], 'lands', restore)
    await killAt(['archives', "new.phase = 'restored'"], 'is lost', restore)
    assert.deepEqual(await rowsOf(MONTH), [])
    assert.deepEqual(await reportedTotals(), { fleet: ROWS, tenant: ROWS })
    await restore()
    assert.deepEqual(await rowsOf(MONTH), original)
  })

  test('while deleting an expired archive is finished by the next run', async () => {
    await sql('update private.archives set held_until = now()')
    await sql("update private.settings set value = '90' where name like '%_retention_days'")
    await killAt(['archives', "new.phase = 'expiring' and new.status = 'SUCCESS'"], 'lands', archiveAll)
    await assert.rejects(restoreMonth(api(), { month: MONTH, status: 'SUCCESS' }), {
      code: 'ARCHIVE_EXPIRED',
    })
    assert.deepEqual((await archiveAll()).errors, [])
    assert.equal(await phaseOf(MONTH), 'expired')
    assert.deepEqual(await bucket().list(`operation_logs/${MONTH}/success`), [])
  })

  test('never stopped ingest', async () => {
    assert.equal(ingested, 13)
    assert.equal((await sql('select from public.operation_logs')).length, ingested)
  })
})
