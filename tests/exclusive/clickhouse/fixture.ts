import assert from 'node:assert/strict'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { after } from 'node:test'
import { startClickHouse } from '../../../scripts/clickhouse/index.ts'
import { startStack } from '../../../scripts/stack/index.ts'
import { findFreeBlock } from '../../../scripts/stack/ports.ts'
import { connectClickHouse } from '../../../supabase/functions/_shared/clickhouse/connection.ts'
import { sql } from '../../support/stack.ts'
import { request } from '../../support/tenant.ts'

export const DAY = 86_400_000

/** A stack and a ClickHouse for this file alone, since shipping takes every row of a database. It is off at first. */
export async function startBoth(makeConfig) {
  const dir = mkdtempSync(join(tmpdir(), 'reviewops-clickhouse-'))
  process.env.REVIEWOPS_STACK_DIR = join(dir, 'stack')
  const port = makeConfig && (await findFreeBlock())
  const configFile = makeConfig && join(dir, 'clickhouse.xml')
  if (configFile) writeFileSync(configFile, makeConfig(port))
  const [stack, server] = await Promise.all([
    startStack({ dir: join(dir, 'stack'), seed: false }),
    startClickHouse({ dir: join(dir, 'clickhouse'), port, configFile }),
  ])
  const clickhouse = connectClickHouse(server.url)
  after(async () => {
    await Promise.all([clickhouse.close(), server.stop(), stack.stop()])
    rmSync(dir, { recursive: true, force: true })
  })
  const pointAt = (url) => stack.restartFunctions(url ? { REVIEWOPS_CLICKHOUSE_URL: url } : {})
  return { dir, stack, server, clickhouse, pointAt }
}

export async function runJobOnce(name) {
  const response = await request('maintenance', { method: 'POST', body: JSON.stringify({ jobs: [name] }) })
  return (await response.json()).jobs[name]
}

export async function runJob(name) {
  for (let calls = 0; calls < 200; calls++) {
    const result = await runJobOnce(name)
    assert.equal(result.error, undefined)
    if (result.done) return result
  }
  assert.fail(`The ${name} job never finished.`)
}

export function changeSetting(name, value) {
  return sql('update private.settings set value = $2 where name = $1', [name, JSON.stringify(value)])
}

/** The status and the body's very text, as a person with this token or else with the secret key. */
export async function ask(route, token) {
  const response = await request(`api/${route}`, {
    headers: token ? { authorization: `Bearer ${token}` } : {},
  })
  return { status: response.status, text: await response.text() }
}

export async function askPostgres(route, token) {
  await changeSetting('clickhouse_serves_reads', false)
  const answer = await ask(route, token)
  await changeSetting('clickhouse_serves_reads', true)
  return answer
}

/** Asks with reads turned on, and tells whether ClickHouse answered a query for it. */
export async function askWatching(server, route, token) {
  await changeSetting('clickhouse_serves_reads', true)
  const before = await server.usage()
  const answer = await ask(route, token)
  return { answer, fromClickHouse: (await server.usage()).answered > before.answered }
}

/** Asserts that ClickHouse answers, and byte for byte as Postgres does. Returns the body. */
export async function assertSameAnswer(server, route, token) {
  const expected = await askPostgres(route, token)
  const { answer, fromClickHouse } = await askWatching(server, route, token)
  assert.equal(expected.status, 200, `${route}: ${expected.text}`)
  assert.ok(fromClickHouse, `${route} was not served from ClickHouse`)
  assert.deepEqual(JSON.parse(answer.text), JSON.parse(expected.text), route)
  assert.equal(answer.text, expected.text, route)
  return JSON.parse(answer.text)
}

export async function assertSameRows(clickhouse) {
  const inPostgres = await sql('select id from public.operation_logs order by id')
  assert.deepEqual(await clickhouse.select('select id from operation_logs order by toString(id)'), inPostgres)
}
