import assert from 'node:assert/strict'
import { test } from 'node:test'
import { setTimeout as sleep } from 'node:timers/promises'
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

test('a busy function keeps its spare connection, and an idle one closes both', async () => {
  const tenant = await createTenant()
  const connections = async () =>
    (await sql("select pid from pg_stat_activity where application_name = 'reviewops' order by 1")).map(
      ({ pid }) => pid,
    )
  await eventually(async () => assert.deepEqual(await connections(), []))

  const large = () => ingest(Array.from({ length: 1000 }, () => tenant.entry()))
  let sent: Promise<unknown>
  await whileLocked('private.usual_queue', 'share', async () => {
    sent = Promise.all([large(), large()])
    await eventually(async () => assert.equal((await connections()).length, 2))
  })
  await sent
  const both = await connections()
  for (let i = 0; i < 14; i++) await Promise.all([ingest([tenant.entry()]), sleep(500)])
  assert.deepEqual(await connections(), both)
  await eventually(async () => assert.deepEqual(await connections(), []))
})
