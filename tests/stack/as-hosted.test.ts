import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { test } from 'node:test'
import pg from 'pg'
import { startStack } from '../../scripts/stack/index.ts'
import { findTool } from '../../scripts/test/system-tools.ts'
import { fixtureProject } from './fixture.ts'

const project = fixtureProject({
  'supabase/functions/api/index.ts': `Deno.serve(() => Response.json({ ...Deno.version, url: Deno.env.get('REVIEWOPS_DB_URL') }))`,
})
const stack = await startStack({ dir: project.stackDir(), project: project.path, pooled: true })
const noPooler = !findTool('pgbouncer')

async function connect(t, url, ssl) {
  const client = new pg.Client({ connectionString: url.split('?')[0], ssl })
  await client.connect()
  t.after(() => client.end())
  return client
}

test('the functions run on the Deno of the Edge Runtime', async () => {
  const response = await fetch(`${stack.url}/functions/v1/api`)
  assert.equal((await response.json()).deno, '2.1.4')
})

test('the functions reach the database encrypted and pooled, unless another is named', async () => {
  const given = async () => (await (await fetch(`${stack.url}/functions/v1/api`)).json()).url
  const { port, searchParams } = new URL(await given())
  assert.equal(port, new URL(stack.poolerUrl ?? stack.dbUrl).port)
  assert.deepEqual([...searchParams.values()], ['verify-full', stack.rootCertificateFile])
  await stack.restartFunctions({ SUPABASE_DB_URL: stack.dbUrl })
  assert.equal(await given(), undefined)
})

for (const name of ['dbUrl', 'poolerUrl']) {
  test(`${name} takes TLS, which only its own root verifies`, {
    skip: name !== 'dbUrl' && noPooler,
  }, async (t) => {
    await assert.rejects(connect(t, stack[name], true), /certificate/)
    const client = await connect(t, stack[name], { ca: readFileSync(stack.rootCertificateFile) })
    assert.equal(client.connection.stream.authorized, true)
    assert.equal((await client.query('select from public.notes')).rowCount, 1001)
  })
}

test('through the pooler, a session lasts one transaction', { skip: noPooler }, async (t) => {
  const [first, second] = [await connect(t, stack.poolerUrl), await connect(t, stack.poolerUrl)]
  const backend = async (client) => (await client.query('select pg_backend_pid() as pid')).rows[0].pid
  const used = await backend(first)
  await second.query('begin')
  assert.equal(await backend(second), used)
  assert.notEqual(await backend(first), used)
})
