// The embedded engine has no Keeper and is one node. So the cluster's statements are parsed as they are,
// and run without their replication, with a Distributed table over one shard.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { loadHistory } from '../../../scripts/bench/fleet.ts'
import { tableDefinitions } from '../../../supabase/functions/_shared/clickhouse/tables.ts'
import { createTenant } from '../../support/tenant.ts'
import { assertSameAnswer, assertSameRows, DAY, runJob, runJobOnce, startBoth } from './fixture.ts'

const config = (port) => `<clickhouse>
  <tcp_port>${port}</tcp_port>
  <remote_servers>
    <main><shard><replica><host>127.0.0.1</host><port>${port}</port></replica></shard></main>
    <pair>${`<shard><replica><host>127.0.0.1</host><port>${port}</port></replica></shard>`.repeat(2)}</pair>
  </remote_servers>
</clickhouse>`

const { stack, server, clickhouse, pointAt } = await startBoth(config)
await pointAt(server.url)

test('on a server with peers, shipping makes no tables of its own', async () => {
  assert.match((await runJobOnce('shipping')).error, /several nodes and no tables/)
})

test("the cluster's statements parse", async () => {
  for (const statement of tableDefinitions('main')) {
    const [{ parsed }] = await clickhouse.select('select formatQuery({statement:String}) as parsed', {
      statement,
    })
    assert.match(parsed, /^CREATE .* ON CLUSTER main/)
  }
})

test('shipping and reads work through the Distributed table, and count a copy once', async () => {
  for (const statement of tableDefinitions('main')) {
    await clickhouse.run(statement.replace(" on cluster 'main'", '').replace(/Replicated(\w+)\(.*\)/, '$1'))
  }
  const { accountId, owner } = await createTenant()
  const from = new Date(Date.now() - 2 * DAY)
  await loadHistory(stack.dbUrl, { accountIds: [accountId], rows: 500, from, to: new Date(Date.now() - DAY) })
  await runJob('shipping')
  await clickhouse.run('system stop merges operation_log_rows_local')
  await clickhouse.run('insert into operation_log_rows_local select * from operation_log_rows_local')

  await assertSameRows(clickhouse)
  const range = `from=${from.toISOString()}&to=${new Date().toISOString()}`
  for (const route of ['logs', 'reports/operations', 'reports/proxies', 'reports/errors']) {
    assert.notDeepEqual((await assertSameAnswer(server, `${route}?${range}`, owner.token)).items, [])
  }
})
