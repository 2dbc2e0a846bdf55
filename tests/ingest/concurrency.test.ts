import assert from 'node:assert/strict'
import { randomUUID } from 'node:crypto'
import { test } from 'node:test'
import { withDatabase } from '../../scripts/bench/fleet.ts'
import { sql, testStack } from '../support/stack.ts'
import { ago, createTenant } from '../support/tenant.ts'

const { dbUrl } = await testStack()
const [a, b] = await Promise.all([createTenant(), createTenant()])

function login(tenant, fields) {
  const entry = { id: randomUUID(), created_at: ago(0), operation_type: 'CHECK_LOGIN', status: 'SUCCESS' }
  return { ...entry, account_id: tenant.accountId, ...fields }
}

// Straight to SQL, since the function would answer a deadlock with a 503 and hide it.
async function ingestOn(db, entries) {
  const { rows } = await db.query(
    'select accepted from private.ingest_logs(array(select json_populate_recordset(null::private.log_entry, $1)))',
    [JSON.stringify(entries.map((entry, index) => ({ ...entry, index })))],
  )
  return rows[0].accepted
}

const onTwoConnections = (work) => withDatabase(dbUrl, (one) => withDatabase(dbUrl, (two) => work(one, two)))

test('batches in opposite orders do not deadlock, and each entry counts once', () =>
  onTwoConnections(async (one, two) => {
    for (let round = 0; round < 8; round++) {
      const shared = Array.from({ length: 400 }, (_, i) => login(i < 200 ? a : b))
      const counts = await Promise.all([
        ingestOn(one, [login(a), ...shared, login(b)]),
        ingestOn(two, [login(b), ...shared.toReversed(), login(a)]),
      ])
      assert.equal(counts[0] + counts[1], 404)
    }
    assert.equal((await a.ops.accounts.get(a.accountId)).session.totalLoginCount, 8 * 202)
  }))

test('an entry that races itself with the other status is stored once', () =>
  onTwoConnections(async (one, two) => {
    const entry = login(b)
    await one.query('begin')
    assert.equal(await ingestOn(one, [entry]), 1)
    const second = ingestOn(two, [{ ...entry, status: 'FAILED' }])
    const isWaiting = 'select from pg_locks where pid = $1 and not granted'
    while ((await sql(isWaiting, [two.processID])).length === 0);
    await one.query('commit')
    assert.equal(await second, 0)
    const rows = await sql('select status from operation_logs where (created_at, id) = ($1, $2)', [
      entry.created_at,
      entry.id,
    ])
    assert.deepEqual(rows, [{ status: 'SUCCESS' }])
  }))

test('a missing month is made behind a long query, and by two batches at once', () =>
  withDatabase(dbUrl, async (reader) => {
    await reader.query('begin; select from public.operation_logs limit 1')
    const created_at = ago(45 * 86_400_000)
    const counts = await onTwoConnections((...both) =>
      Promise.all(both.map((db) => ingestOn(db, [login(a, { created_at })]))),
    )
    assert.deepEqual(counts, [1, 1])
  }))

test('transactions that make different missing months do not deadlock', () =>
  onTwoConnections(async (one, two) => {
    const make = async (db, day) =>
      (await db.query('select private.create_log_partitions($1) as made', [day])).rows[0].made
    await Promise.all([one.query('begin'), two.query('begin')])
    await make(one, '2090-01-01')
    const second = make(two, '2090-02-01')
    const isWaiting = 'select from pg_locks where pid = $1 and not granted'
    while ((await sql(isWaiting, [two.processID])).length === 0);
    assert.equal(await make(one, '2090-02-01'), true)
    await one.query('rollback')
    assert.equal(await second, true)
    await two.query('rollback')
  }))
