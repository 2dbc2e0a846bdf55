import assert from 'node:assert/strict'
import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { buffer } from 'node:stream/consumers'
import { test } from 'node:test'
import { loadHistory, withDatabase } from '../../../scripts/bench/fleet.ts'
import { sql } from '../../support/stack.ts'
import { ago, createTenant, ingest } from '../../support/tenant.ts'
import { askWatching, assertSameRows, DAY, runJob, runJobOnce, startBoth } from './fixture.ts'

const { stack, server, clickhouse, pointAt } = await startBoth()
const { accountId, entry } = await createTenant()

const INGEST_ONE = `select private.ingest_logs(array[jsonb_populate_record(null::private.log_entry, $1)])`
const sqlEntry = (createdAt) => ({
  index: 0,
  id: randomUUID(),
  created_at: createdAt,
  account_id: accountId,
  operation_type: 'GET_REVIEWS',
  status: 'SUCCESS',
})

async function count(table) {
  const [{ size }] = await clickhouse.select(`select count() as size from ${table}`)
  return size
}

async function status() {
  const [row] = await sql('select * from public.shipping_status()')
  return row
}

/** Stands before ClickHouse. After an insert is stored, and before the reply, `intercept` may lose that reply. */
async function startRelay(t, intercept) {
  const relay = createServer(async (request, response) => {
    const reply = await fetch(new URL(server.url).origin + request.url, {
      method: 'POST',
      headers: { authorization: request.headers.authorization },
      body: await buffer(request),
    })
    const body = await reply.text()
    if (request.url.includes('query=insert') && (await intercept()) === 'lose') request.socket.destroy()
    else response.writeHead(reply.status).end(body)
  })
  await once(relay.listen(0, '127.0.0.1'), 'listening')
  t.after(() => relay.close().closeAllConnections())
  return Object.assign(new URL(server.url), { port: relay.address().port }).href
}

test('with no URL, ingest queues nothing', async () => {
  await loadHistory(stack.dbUrl, {
    accountIds: [accountId],
    rows: 500,
    from: new Date(ago(70 * DAY)),
    to: new Date(),
  })
  // Enough for several shipments from one partition, all at the same time.
  const createdAt = ago(0)
  const errorMessage = 'x '.repeat(1000)
  for (let batch = 0; batch < 4; batch++) {
    await ingest(Array.from({ length: 1500 }, () => entry({ createdAt, errorMessage })))
  }
  assert.deepEqual(await runJob('shipping'), { done: true })
  assert.deepEqual(await sql('select from private.shipping_outbox'), [])
})

test('a backfill that is cut off goes on where it stopped, and Postgres serves meanwhile', async (t) => {
  let inserts = 0
  await pointAt(await startRelay(t, () => (++inserts === 3 ? 'lose' : undefined)))
  assert.match((await runJobOnce('shipping')).error, /^ClickHouse: /)
  assert.match((await status()).last_error, /^ClickHouse: /)
  assert.equal((await askWatching(server, 'logs')).fromClickHouse, false)

  await ingest([entry(), entry({ createdAt: ago(65 * DAY) })])
  const { shipped } = await runJob('shipping')
  assert.ok(shipped > 0 && shipped < 5000, `${shipped} rows were sent after the cut`)
  await assertSameRows(clickhouse)
  assert.equal((await askWatching(server, 'logs')).fromClickHouse, true)
})

test('a function killed between the insert and its acknowledgement doubles no row', async (t) => {
  const crashes = [() => stack.kill('functions').then(() => 'lose')]
  const url = await startRelay(t, () => crashes.pop()?.())
  await pointAt(url)
  await clickhouse.run('optimize table operation_log_rows final')
  await clickhouse.run('system stop merges operation_log_rows')
  await ingest([entry(), entry({ status: 'FAILED' })])
  await runJobOnce('shipping').catch(() => {})
  assert.equal((await status()).queued_rows, '2')

  await pointAt(url)
  await runJob('shipping')
  assert.equal((await count('operation_log_rows')) - (await count('operation_logs')), 2)
  await assertSameRows(clickhouse)
})

test('rows that commit out of order or bear old times arrive, and a resend is not shipped', async () => {
  await pointAt(server.url)
  const newer = entry({ id: randomUUID(), createdAt: ago(0) })
  await ingest([newer])
  await withDatabase(stack.dbUrl, async (slow) => {
    await slow.query('begin')
    await slow.query(INGEST_ONE, [sqlEntry(ago(60_000))])
    assert.equal((await runJob('shipping')).shipped, 1)
    await slow.query('commit')
  })
  await ingest([newer, entry({ createdAt: ago(400 * DAY) })])
  assert.equal((await runJob('shipping')).shipped, 2)
  await assertSameRows(clickhouse)
})

test('two shippers at once, beside ingest, lose and double nothing', async () => {
  const send = async () => {
    for (let batch = 0; batch < 10; batch++) await ingest([entry(), entry({ createdAt: ago(batch * DAY) })])
  }
  await Promise.all([send(), send(), runJob('shipping'), runJob('shipping')])
  await Promise.all([runJob('shipping'), runJob('shipping')])
  await assertSameRows(clickhouse)
})

test('a wrong password or URL fails the job without quoting it, and the rows wait', async () => {
  const wrong = Object.assign(new URL(server.url), { password: 'hunter2' }).href
  for (const [url, cause] of [
    [wrong, /Authentication failed/],
    [wrong.replace('http:', 'tcp:'), /REVIEWOPS_CLICKHOUSE_URL must be a URL such as/],
  ]) {
    await pointAt(url)
    assert.equal((await ingest([entry()])).accepted, 1)
    const { error } = await runJobOnce('shipping')
    assert.match(error, cause)
    assert.doesNotMatch(error, /hunter2/)
  }
  await pointAt(server.url)
  assert.equal((await runJob('shipping')).shipped, 2)
})

test('a table that was dropped is made and filled again', async () => {
  await clickhouse.run('drop table operation_log_rows sync')
  await runJob('shipping')
  await assertSameRows(clickhouse)
})

test('removing the URL empties the queue, and a batch in flight as shipping resumes is not missed', async () => {
  await ingest([entry()])
  await pointAt(undefined)
  await runJob('shipping')
  assert.partialDeepStrictEqual(await status(), { target: null, queued_rows: '0' })

  await pointAt(server.url)
  await withDatabase(stack.dbUrl, async (slow) => {
    await slow.query('begin')
    await slow.query(INGEST_ONE, [sqlEntry(ago(0))])
    await runJobOnce('shipping')
    assert.equal((await status()).target, null)
    await slow.query('commit')
  })
  await runJob('shipping')
  await assertSameRows(clickhouse)
})
