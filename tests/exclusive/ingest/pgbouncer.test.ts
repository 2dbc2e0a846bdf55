import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { chmodSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { test } from 'node:test'
import { findFreeBlock } from '../../../scripts/stack/ports.ts'
import { findTool } from '../../../scripts/test/system-tools.ts'
import { testStack } from '../../support/stack.ts'
import { createTenant, ingest } from '../../support/tenant.ts'

const pgbouncer = findTool('pgbouncer')

/** One server connection for all clients, so that anything a transaction left behind would meet the next. */
async function startPooler(t, dbUrl) {
  const target = new URL(dbUrl)
  const port = await findFreeBlock()
  const dir = mkdtempSync(join(tmpdir(), 'reviewops-pgbouncer-'))
  chmodSync(dir, 0o755)
  writeFileSync(
    join(dir, 'pgbouncer.ini'),
    `[databases]
postgres = host=${target.hostname} port=${target.port} user=${target.username} password=${target.password}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${port}
unix_socket_dir =
auth_type = any
pool_mode = transaction
default_pool_size = 1
`,
  )
  const pooler = spawn(pgbouncer, [
    ...(process.getuid() === 0 ? ['-u', 'nobody'] : []),
    join(dir, 'pgbouncer.ini'),
  ])
  t.after(() => {
    pooler.kill('SIGKILL')
    rmSync(dir, { recursive: true })
  })
  const seen = { log: '' }
  pooler.stderr.on('data', (text) => {
    seen.log += text
  })
  while (!seen.log.includes('process up')) await once(pooler.stderr, 'data')
  target.port = port
  return { url: target.href, seen }
}

test('ingest and reports work through PgBouncer in transaction mode', {
  skip: !pgbouncer,
  timeout: 120_000,
}, async (t) => {
  const stack = await testStack()
  const { url, seen } = await startPooler(t, stack.dbUrl)
  t.after(() => stack.restartFunctions())
  await stack.restartFunctions({ REVIEWOPS_DB_URL: url })

  const tenants = await Promise.all([createTenant(), createTenant()])
  const batchOf = ({ entry }) => Array(500).fill(entry({ operationType: 'CHECK_LOGIN' }))
  await Promise.all([...tenants, ...tenants].map((tenant) => ingest(batchOf(tenant))))

  for (const { ops, accountId } of tenants) {
    assert.equal((await ops.accounts.get(accountId)).session.totalLoginCount, 1000)
    assert.equal((await ops.reports.overview({ to: new Date(Date.now() + 60_000) })).current.total, 1000)
  }
  assert.match(seen.log, /login attempt/)
})
