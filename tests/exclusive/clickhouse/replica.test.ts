import assert from 'node:assert/strict'
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { after, test } from 'node:test'
import { startStack } from '../../../scripts/stack/index.ts'
import { findFreeBlock } from '../../../scripts/stack/ports.ts'
import {
  databaseUrl,
  SUPERUSER,
  startPostgres,
  stopPostgres,
  withClient,
} from '../../../scripts/stack/postgres/server.ts'
import { giveToPostgres } from '../../../scripts/stack/postgres/user.ts'
import { eventually } from '../../support/eventually.ts'
import { sql } from '../../support/stack.ts'
import { ago, createTenant, ingest } from '../../support/tenant.ts'
import { ask, DAY } from './fixture.ts'

const dir = mkdtempSync(join(tmpdir(), 'reviewops-replica-'))
const options = { dir: join(dir, 'primary'), seed: false }
process.env.REVIEWOPS_STACK_DIR = options.dir

// A copy of a stopped primary is a valid base for a standby.
const stopped = await startStack(options)
await stopped.stop()
const dataDir = join(dir, 'standby')
cpSync(join(options.dir, 'postgres'), dataDir, { recursive: true })
writeFileSync(join(dataDir, 'standby.signal'), '')
writeFileSync(join(dataDir, 'postgresql.auto.conf'), `primary_conninfo = '${stopped.adminDbUrl}'\n`)
giveToPostgres(dataDir)

const port = await findFreeBlock()
const stack = await startStack({ ...options, env: { REVIEWOPS_REPLICA_DB_URL: databaseUrl(port) } })
const standby = await startPostgres({ dataDir, port, logFile: join(dir, 'standby.log'), durable: false })
after(async () => {
  await stopPostgres(standby)
  await stack.stop()
  rmSync(dir, { recursive: true, force: true })
})

const onStandby = (text, values) => withClient(databaseUrl(port, SUPERUSER), (db) => db.query(text, values))

function until(text, values) {
  return eventually(async () => assert.ok((await onStandby(text, values)).rows[0].reached, text))
}

async function caughtUp() {
  const [{ position }] = await sql('select pg_current_wal_flush_lsn() as position')
  await until('select pg_last_wal_replay_lsn() >= $1 as reached', [position])
}

const [mine, theirs] = [await createTenant(), await createTenant()]
const range = `from=${ago(DAY)}&to=${ago(-DAY)}`
const total = async (token) =>
  JSON.parse((await ask(`reports/operations?${range}`, token)).text).items[0]?.total

test('every report runs on a read-only standby, under the RLS of the caller', async () => {
  await ingest([mine.entry({ status: 'FAILED', errorMessage: 'No luck' }), theirs.entry()])
  await caughtUp()
  for (const name of ['operations', 'proxies', 'errors', 'messages', 'overview', 'sessions', 'why']) {
    for (const token of [undefined, mine.owner.token]) {
      const { status, text } = await ask(`reports/${name}?${range}`, token)
      assert.equal(status, 200, `${name}: ${text}`)
    }
  }
  assert.deepEqual([await total(), await total(mine.owner.token)], [2, 1])
})

test("reports have the standby's lag, while ingest and log search use the primary", async () => {
  await onStandby('select pg_wal_replay_pause()')
  await until(`select pg_get_wal_replay_pause_state() = 'paused' as reached`)
  assert.equal((await ingest([mine.entry()])).accepted, 1)
  assert.equal(await total(mine.owner.token), 1)
  assert.equal(JSON.parse((await ask('logs', mine.owner.token)).text).items.length, 2)

  await onStandby('select pg_wal_replay_resume()')
  await caughtUp()
  assert.equal(await total(mine.owner.token), 2)
})

test('with the standby down, reports say so and ingest goes on', async () => {
  await stopPostgres(standby)
  const { status, text } = await ask('reports/operations')
  assert.equal(status, 503)
  assert.match(text, /DATABASE_UNAVAILABLE/)
  assert.equal((await ingest([mine.entry()])).accepted, 1)
})
