import assert from 'node:assert/strict'
import { randomUUID } from 'node:crypto'
import { before, describe, test } from 'node:test'
import { readManifest } from '../../../supabase/functions/_shared/archive/manifest.ts'
import { sql } from '../../support/stack.ts'
import { issueKey } from '../../support/teams.ts'
import { createTenant, ingest, request } from '../../support/tenant.ts'
import { archiveAll, bucket, cli, monthsAgo, phaseOf, rowsOf, runOnOwnStack, type Tenant } from './fixture.ts'

runOnOwnStack()

const MONTH = monthsAgo(10)
const KEY = { month: MONTH, status: 'SUCCESS' }

const entryOn = (tenant, day) =>
  tenant.entry({ id: randomUUID(), createdAt: `${MONTH}-${day}T09:00:00.000001Z` })
const rowsOfFiles = async () => (await readManifest(bucket(), KEY)).files.map((file) => file.rows)
const codesOf = async (entries) => (await ingest(entries)).rejected.map(({ code }) => code)

describe('entries for a month that is archived', () => {
  let first: Tenant
  let second: Tenant
  let sent = []

  /** What the reports of the two organizations and of the fleet count. */
  async function totals() {
    const counts = []
    for (const scope of [
      `&organizationId=${first.organizationId}`,
      `&organizationId=${second.organizationId}`,
      '',
    ]) {
      const reply = await request(`api/reports/operations?from=${MONTH}-01&to=${MONTH}-28${scope}`)
      counts.push((await reply.json()).items.reduce((sum, item) => sum + item.total, 0))
    }
    return counts
  }

  async function load(...entries) {
    assert.deepEqual(await ingest(entries), { accepted: entries.length, duplicates: 0, rejected: [] })
    sent = [...sent, ...entries]
  }

  before(async () => {
    first = await createTenant()
    second = await createTenant()
    await load(entryOn(first, '10'))
    await archiveAll()
    assert.equal(await phaseOf(MONTH), 'stored')
  })

  test("another tenant's history is taken, listed and counted once", async () => {
    const entries = ['05', '10', '20'].map((day) => entryOn(second, day))
    const headers = { apikey: (await issueKey(second)).key }
    const replies = await Promise.all(
      entries.map((entry) =>
        request('ingest/logs', { method: 'POST', headers, body: JSON.stringify([entry]) }),
      ),
    )
    for (const reply of replies) assert.equal((await reply.json()).accepted, 1)
    sent = [...sent, ...entries]
    await load(entryOn(first, '10'))

    assert.equal((await ingest(entries)).duplicates, 3)
    assert.equal((await second.ops.logs.list({})).items.length, 3)
    assert.deepEqual(await totals(), [2, 3, 5])
  })

  test('the next run archives it as a further part', async () => {
    assert.deepEqual((await archiveAll()).dropped, [KEY])
    assert.deepEqual(await rowsOfFiles(), [1, 4])
    assert.deepEqual(await rowsOf(MONTH), [])
    assert.deepEqual(await totals(), [2, 3, 5])
    await cli('archive', 'verify')
  })

  test('an entry of any part is refused when it comes again, with either status', async () => {
    const again = [...sent, { ...sent[0], status: 'FAILED' }]
    assert.deepEqual(await codesOf(again), Array(6).fill('PARTITION_SEALED'))
    assert.deepEqual((await archiveAll()).dropped, [])
  })

  test('an entry that comes while a late part is being written puts the part off', async () => {
    await load(entryOn(second, '06'))
    await sql(`select private.seal_log_partition($1, 'SUCCESS')`, [`${MONTH}-01`])
    await sql(`select private.summarize_sealed_day($1, 'SUCCESS') from generate_series(1, 10)`, [
      `${MONTH}-01`,
    ])
    assert.deepEqual(await totals(), [2, 4, 6])
    await load(entryOn(second, '06'))
    assert.deepEqual((await archiveAll()).dropped, [])

    await sql('update private.archives set held_until = null')
    await archiveAll()
    assert.deepEqual(await rowsOfFiles(), [1, 4, 2])
    assert.deepEqual(await totals(), [2, 5, 7])
  })

  test('a restore brings back every part and what still waits, and they leave as one', async () => {
    await load(entryOn(second, '07'))
    await cli('archive', 'restore', MONTH)
    assert.equal((await rowsOf(MONTH)).length, 8)
    assert.deepEqual(await totals(), [2, 6, 8])

    await sql('update private.archives set held_until = now()')
    await archiveAll()
    assert.deepEqual(await rowsOfFiles(), [8])
    assert.equal((await bucket().list(`operation_logs/${MONTH}/success`)).length, 2)
    assert.deepEqual(await totals(), [2, 6, 8])
    assert.equal((await codesOf(sent)).length, 8)
  })

  test('an archive with no hashes takes entries for the days on which their organization had none', async () => {
    await sql('update private.archive_files set entry_hashes = null')
    await sql('update private.organization_rollups set predates_hashes = true')
    assert.deepEqual(await codesOf([sent[0]]), ['PARTITION_SEALED'])
    for (const _ of [1, 2]) {
      await load(entryOn(first, '06'))
      await archiveAll()
    }
    assert.deepEqual(await totals(), [4, 6, 10])
  })
})
