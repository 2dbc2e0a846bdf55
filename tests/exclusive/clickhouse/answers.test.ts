import assert from 'node:assert/strict'
import { test } from 'node:test'
import * as fc from 'fast-check'
import { loadHistory } from '../../../scripts/bench/fleet.ts'
import { LOG_COLUMNS } from '../../../supabase/functions/_shared/clickhouse/tables.ts'
import { SKETCH_BUCKET } from '../../../supabase/functions/api/logs/clickhouse/count-logs.ts'
import { signUp } from '../../support/people.ts'
import { sql } from '../../support/stack.ts'
import { ago, createTenant, ingest } from '../../support/tenant.ts'
import {
  ask,
  askPostgres,
  askWatching,
  assertSameAnswer,
  changeSetting,
  DAY,
  runJob,
  startBoth,
} from './fixture.ts'

const { stack, server, clickhouse, pointAt } = await startBoth()
const same = (route, token) => assertSameAnswer(server, route, token)

const [mine, theirs, odd] = [await createTenant(), await createTenant('platform-b'), await createTenant()]
const start = Date.now() - 45 * DAY
const end = Date.now() - DAY
const whole = `from=${new Date(start).toISOString()}&to=${ago(0)}`
const accountIds = [mine.accountId, theirs.accountId]
await loadHistory(stack.dbUrl, { accountIds, rows: 4000, from: new Date(start), to: new Date(end) })

const second = ago(2 * DAY).slice(0, 19)
const AWKWARD = ["it's", 'back\\slash', '\\N', 'NULL', '{id:UUID}', '리뷰 😀', "') or 1=1 --", 'a\tb', '%_&+']
const { accepted } = await ingest([
  ...['', '.1', '.1231', '.1232', '.000001', '.999999'].map((part) =>
    odd.entry({ createdAt: `${second}${part}Z` }),
  ),
  ...Array.from({ length: 8 }, () => odd.entry({ createdAt: `${second}.5Z`, status: 'FAILED' })),
  ...AWKWARD.map((text) =>
    odd.entry({ createdAt: ago(DAY), status: 'FAILED', errorType: text, userAgent: text, proxyUsed: text }),
  ),
  ...AWKWARD.map((text, at) =>
    odd.entry({
      createdAt: ago(DAY),
      status: at % 3 === 0 ? 'FAILED' : 'SUCCESS',
      [at % 3 === 0 ? 'errorMessage' : 'resourceId']: `ÉCHEC Ошибка ${text}`,
      tags: { job: 'odd', [`n${at}`]: text, 'a.b': 'dotted' },
      willRetry: at % 2 === 0,
      itemCount: at % 4 === 1 ? 0 : 2 ** 31 - at - 1,
      emptyFields: ['text', text],
    }),
  ),
  ...[0, 1, 2 ** 31 - 1].map((ms) => odd.entry({ createdAt: ago(DAY), executionTimeMs: ms, retryCount: ms })),
  ...['text', 12.5, false, [], {}, { 'a.b': null, snake_case: [1e21, 'x\n"y"\u2028'] }].map((payload) =>
    odd.entry({
      createdAt: ago(DAY),
      requestPayload: payload,
      responseSummary: payload,
      errorMessage: 'a\r\n\u0001',
    }),
  ),
  odd.entry({
    createdAt: ago(DAY),
    resourceId: '',
    errorCode: 503,
    sessionRefreshed: true,
    authTypeDetected: '2FA',
  }),
])
await pointAt(server.url)
await runJob('shipping')
// A second copy of a third of the rows, as a crash before an acknowledgement leaves them.
await clickhouse.run('system stop merges operation_log_rows')
await clickhouse.run(
  'insert into operation_log_rows select * from operation_log_rows where cityHash64(id) % 3 = 0',
)

async function samePages(route, token) {
  const items = []
  for (let cursor = ''; cursor !== null; ) {
    const page = await same(route + (cursor && `&cursor=${cursor}`), token)
    items.push(...page.items)
    cursor = page.nextCursor
  }
  return items
}

test('ClickHouse has every stored column of the log', async () => {
  const columns = await sql(
    `select column_name as name from information_schema.columns
     where table_schema = 'public' and table_name = 'operation_logs' and is_generated = 'NEVER' order by ordinal_position`,
  )
  assert.deepEqual(
    Object.keys(LOG_COLUMNS),
    columns.map(({ name }) => name),
  )
})

test('both put a duration in the same bucket, on each side of every edge', async () => {
  const expected = await sql(
    `select distinct ms::integer, (length(private.sketch_of(array[ms::integer])::text) - 1) / 12 as bucket
     from generate_series(0, 1141) b, generate_series(-1, 1) step, lateral (select floor(1.019 ^ b) + step) edge (ms)
     order by 1`,
  )
  const found = await clickhouse.select(
    `select execution_time_ms as ms, ${SKETCH_BUCKET} as bucket
     from (select arrayJoin({durations:Array(Int32)}) as execution_time_ms) order by ms`,
    { durations: expected.map(({ ms }) => ms) },
  )
  assert.deepEqual(found, expected)
})

test('the three reports are the same over any range, for the fleet and for a tenant', async () => {
  const time = fc
    .integer({ min: 0, max: end - start })
    .map((ms) => new Date(start + ms).toISOString().replace('Z', '123Z'))
  const question = fc.tuple(
    fc.array(time, { minLength: 2, maxLength: 2 }),
    fc.constantFrom('', '&platform=platform-b', `&organizationId=${mine.organizationId}`, '&limit=3'),
    fc.constantFrom(undefined, mine.owner.token),
  )
  const property = fc.asyncProperty(question, async ([times, extra, token]) => {
    const [from, to] = times.toSorted()
    for (const name of ['operations', 'proxies', 'errors'])
      await same(`reports/${name}?from=${from}&to=${to}${extra}`, token)
  })
  await fc.assert(property, { seed: 5, numRuns: 10, endOnFailure: true })
  const { items } = await same(`reports/operations?${whole}`)
  assert.equal(
    items.reduce((sum, line) => sum + line.total, 0),
    4000 + accepted,
  )
})

test('reports are the same with no durations, no proxy, no error type, huge numbers or no rows', async () => {
  const seconds = `from=${second}Z&to=${second}.999999Z`
  for (const name of ['operations', 'proxies', 'errors']) {
    for (const range of [whole, seconds, 'from=1000-01-01&to=9999-01-01']) {
      assert.notDeepEqual((await same(`reports/${name}?${range}`, odd.owner.token)).items, [])
    }
    assert.deepEqual((await same(`reports/${name}?from=2001-01-01&to=2001-01-01`)).items, [])
  }
})

test('yield, empty fields and reports by tag are the same', async () => {
  for (const name of ['operations', 'proxies', 'errors', 'fields']) {
    for (const tags of ['', '&tag.job=odd', '&tag.job=odd&tag.a.b=dotted&limit=2']) {
      assert.notDeepEqual((await same(`reports/${name}?${whole}${tags}`)).items, [])
    }
    assert.deepEqual((await same(`reports/${name}?${whole}&tag.job=even`)).items, [])
  }
})

test('a search and a tag find the same rows, whatever their text', async () => {
  for (const [at, text] of AWKWARD.entries()) {
    for (const filter of [{ q: `échec оШИБКА ${text}` }, { [`tag.n${at}`]: text }]) {
      const { items } = await same(`logs?${new URLSearchParams(filter)}`, odd.owner.token)
      assert.equal(items.length, 1, JSON.stringify(filter))
    }
  }
})

test('pages give every row once, in the same order and with the same cursors', async () => {
  assert.equal((await samePages('logs?limit=1', odd.owner.token)).length, accepted)
  assert.equal((await samePages('logs?limit=1000')).length, 4000 + accepted)
})

test('every filter finds the same rows, whatever its text', async () => {
  const filters = [
    `accountId=${theirs.accountId}`,
    `organizationId=${mine.organizationId}&status=FAILED`,
    'platform=platform-b&operationType=ADD_REPLY&authTypeDetected=NORMAL',
    'errorType=UNKNOWN',
    `from=${second}.1231Z&to=${second}.1232Z`,
    `to=${encodeURIComponent(`${second}+09:00`)}`,
    ...AWKWARD.map((text) => new URLSearchParams({ errorType: text, userAgent: text })),
    'proxyUsed=proxy-3.example.net:8080',
  ]
  for (const filter of filters)
    assert.notDeepEqual((await same(`logs?limit=20&${filter}`)).items, [], `${filter}`)
  assert.deepEqual((await same('logs?from=2030-01-01&to=2020-01-01')).items, [])
})

test('a person sees only their own organizations, and no longer once they have left', async () => {
  const guest = await signUp()
  const seen = async (filter = '') => {
    const logs = (await same(`logs?limit=1000&${filter}`, guest.token)).items
    return [...new Set(logs.map((log) => log.organizationId))].sort()
  }
  assert.deepEqual(await seen(), [])
  await sql(
    `insert into public.memberships (organization_id, user_id, role) select unnest($1::uuid[]), $2, 'member'`,
    [[mine.organizationId, odd.organizationId], guest.userId],
  )
  assert.deepEqual(await seen(), [mine.organizationId, odd.organizationId].sort())
  assert.deepEqual(await seen(`organizationId=${theirs.organizationId}`), [])
  assert.deepEqual(await seen(`accountId=${theirs.accountId}`), [])
  assert.deepEqual(await seen(`accountId=${mine.accountId}&organizationId=${odd.organizationId}`), [])
  const foreign = await same(`reports/proxies?${whole}&organizationId=${theirs.organizationId}`, guest.token)
  assert.deepEqual(foreign.items, [])

  await sql('delete from public.memberships where user_id = $1', [guest.userId])
  assert.deepEqual(await seen(), [])
})

test('staff see every organization, but only with a second factor', async () => {
  const { userId } = await signUp()
  await sql(`insert into private.staff (user_id, role) values ($1, 'support')`, [userId])
  const route = `reports/operations?${whole}`
  assert.deepEqual(await same(route, stack.signToken({ sub: userId, aal: 'aal2' })), await same(route))
  assert.deepEqual((await same(route, stack.signToken({ sub: userId, aal: 'aal1' }))).items, [])
})

test('a row that has waited too long sends its range back to Postgres, and no other range', async () => {
  await ingest([mine.entry()])
  await changeSetting('clickhouse_max_lag_seconds', 0)
  for (const route of ['logs', `reports/operations?from=${ago(DAY)}&to=${ago(-DAY)}`]) {
    assert.deepEqual(await askWatching(server, route), {
      answer: await askPostgres(route),
      fromClickHouse: false,
    })
  }
  await same(`reports/operations?${whole}`)
  await runJob('shipping')
  await same('logs')
})

test('a page of wide rows ends early, and the next has the rest', async () => {
  const wide = await createTenant()
  const payload = Array(4).fill('x'.repeat(3900))
  await ingest(Array(150).fill(wide.entry({ requestPayload: payload, responseSummary: payload })))
  await runJob('shipping')
  const route = `logs?accountId=${wide.accountId}&limit=1000`
  const { answer, fromClickHouse } = await askWatching(server, route)
  const first = JSON.parse(answer.text)
  const rest = JSON.parse((await ask(`${route}&cursor=${first.nextCursor}`)).text)
  assert.ok(fromClickHouse && first.items.length < 150)
  assert.equal(new Set([...first.items, ...rest.items].map(({ id }) => id)).size, 150)
})

test('Postgres answers while ClickHouse is down', async () => {
  await server.stop()
  for (const route of ['logs', `reports/errors?${whole}`]) {
    const expected = await askPostgres(route)
    assert.equal(expected.status, 200)
    assert.deepEqual(await ask(route), expected)
  }
})
