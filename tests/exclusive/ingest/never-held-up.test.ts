import assert from 'node:assert/strict'
import { test } from 'node:test'
import { withDatabase } from '../../../scripts/bench/fleet.ts'
import { eventually } from '../../support/eventually.ts'
import { sql, testStack } from '../../support/stack.ts'
import { createTenant, ingest } from '../../support/tenant.ts'

const { dbUrl } = await testStack()

/** Runs `work` while another transaction holds the table. */
function whileLocked(table, mode, work) {
  return withDatabase(dbUrl, async (db) => {
    await db.query(`begin; lock table ${table} in ${mode} mode`)
    await work()
  })
}

test('a resend and a report up to now pass an old month that is being dropped', async () => {
  const tenant = await createTenant()
  const [{ month }] = await sql(`select private.create_log_partitions(day), to_char(day, 'YYYY_MM') as month
    from (select (now() - interval '3 months')::date) old (day)`)
  const entry = tenant.entry({ id: crypto.randomUUID(), createdAt: new Date().toISOString() })
  await ingest([entry])

  await whileLocked(`partitions.operation_logs_${month}`, 'access exclusive', async () => {
    assert.deepEqual(await ingest([entry, tenant.entry()]), { accepted: 1, duplicates: 1, rejected: [] })
    await withDatabase(dbUrl, async (db) => {
      await db.query("set lock_timeout = '1s'")
      const totals = "select total::integer from public.report_totals(now() - interval '1 hour', now(), $1)"
      assert.deepEqual((await db.query(totals, [tenant.organizationId])).rows, [{ total: 2 }])
    })
  })
})

test('a small request is answered before the fold that it found due', async () => {
  const tenant = await createTenant()
  const waiting = 'select from private.unfolded_logs where owner = private.whole_fleet()'
  await ingest([tenant.entry()])

  await whileLocked('private.folded_rollups', 'share', async () => {
    await sql("update private.unfolded_logs set queued_at = now() - interval '1 minute'")
    for (let i = 0; i < 3; i++) assert.equal((await ingest([tenant.entry()])).accepted, 1)
    assert.ok((await sql(waiting)).length >= 4)
  })
  await eventually(async () =>
    assert.deepEqual(await sql(`${waiting} and queued_at < now() - interval '1 minute'`), []),
  )
})
