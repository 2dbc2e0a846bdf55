import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { test } from 'node:test'
import { findFreeBlock } from '../../../scripts/stack/ports.ts'
import { startPooler, stopPooler } from '../../../scripts/stack/postgres/pooler.ts'
import { databaseUrl } from '../../../scripts/stack/postgres/server.ts'
import { logFile } from '../../../scripts/stack/state.ts'
import { findTool } from '../../../scripts/test/system-tools.ts'
import { testStack } from '../../support/stack.ts'
import { createTenant, ingest } from '../../support/tenant.ts'

const pgbouncer = findTool('pgbouncer')

test('ingest and reports work through PgBouncer in transaction mode', {
  skip: !pgbouncer,
  timeout: 120_000,
}, async (t) => {
  const stack = await testStack()
  const port = await findFreeBlock()
  // One server connection for all clients, so that anything a transaction left behind would meet the next.
  const pooler = await startPooler({
    dir: stack.dir,
    port,
    databasePort: Number(new URL(stack.dbUrl).port),
    size: 1,
  })
  t.after(() => stopPooler(pooler))
  t.after(() => stack.restartFunctions())
  await stack.restartFunctions({ REVIEWOPS_DB_URL: databaseUrl(port) })

  const tenants = await Promise.all([createTenant(), createTenant()])
  const batchOf = ({ entry }) => Array(500).fill(entry({ operationType: 'CHECK_LOGIN' }))
  await Promise.all([...tenants, ...tenants].map((tenant) => ingest(batchOf(tenant))))

  for (const { ops, accountId } of tenants) {
    assert.equal((await ops.accounts.get(accountId)).session.totalLoginCount, 1000)
    assert.equal((await ops.reports.overview({ to: new Date(Date.now() + 60_000) })).current.total, 1000)
  }
  assert.match(readFileSync(logFile(stack.dir, `pooler-${port}`), 'utf8'), /login attempt/)
})
