// The second tenant asks everything twice: before the first exists, with ids that name nothing, and
// after, with the first's real ids. Any row, total or error that tells the two apart is a leak.
// Tables, views and functions come from the catalog and routes from their declarations, so new ones are swept too.
import assert from 'node:assert/strict'
import { after, test } from 'node:test'
import { isDeepStrictEqual } from 'node:util'
import { sql } from '../support/stack.ts'
import { issueKey, PNG } from '../support/teams.ts'
import { createTenant, request } from '../support/tenant.ts'
import * as database from './database-probes.ts'
import { probeFiles } from './file-probes.ts'
import { furnishTenant, ghostOf, UUID } from './furnish.ts'
import { credentialsOf, probeRoutes, routes, send, tenantRoutes } from './route-probes.ts'

after(database.disconnect)

/** New ids, the present moment, signatures, and the snapshot that is the cursor of events. */
const BY_CHANCE = [
  UUID,
  /\d{4}-\d\d-\d\d[T ][\d:]{8}\.\d+/g,
  /token=[\w.-]+/g,
  /(?<=nextCursor[\\": ]+)\d+:\d+:[\d,]*/g,
]
/** Rows that are the same for everyone. */
const LOOKUPS = ['public.platforms', 'public.operation_types']
/** Readable by signed-in people for the sake of staff, or on a topic: a tenant's plain select gets nothing. */
const NEVER_A_TENANTS = [
  'public.staff_operation_logs',
  'private.log_rollups',
  'private.folded_rollups',
  'private.unfolded_logs',
  'realtime.messages',
]

const second = await furnishTenant()
// The key is a third tenant's, since using it changes the usage that its owner reads.
const credentials = {
  ...credentialsOf(second),
  tenantKey: { apikey: (await issueKey(await createTenant())).key },
}

/** Answers with the other tenant's ids named, and what differs by chance blanked. */
function comparable(answers, theirs) {
  let text = JSON.stringify(answers)
  for (const [name, id] of Object.entries(theirs)) text = text.replaceAll(id, `<their ${name}>`)
  for (const pattern of BY_CHANCE) text = text.replace(pattern, '<any>')
  // Where a query sets no order, it changes with the plan.
  const byText = (a, b) => JSON.stringify(a).localeCompare(JSON.stringify(b))
  return JSON.parse(text, (_, value) => (Array.isArray(value) ? value.sort(byText) : value))
}

async function askEverything(theirs) {
  const { ownerId } = second.ids
  return {
    relation: comparable(await database.probeRelations(ownerId, theirs), theirs),
    function: comparable(await database.probeFunctions(ownerId, second.ids, theirs), theirs),
    route: comparable(await probeRoutes(credentials, second.ids, theirs), theirs),
  }
}

// The log's partitions are read through their parent.
const tables = database.relations.filter((relation) => relation.is_table && relation.schema !== 'partitions')

async function everyRowAbout({ ids }) {
  // Anyone's batch may fold these entries, which moves them between tables.
  while (!(await sql('select private.fold_rollups() as done'))[0].done);
  const entries = tables.map(async (table) => [table.name, await database.rowsAbout(ids, table)])
  return Object.fromEntries(await Promise.all(entries))
}

const alone = await askEverything(ghostOf(second.ids))
const first = await furnishTenant()
const rowsBefore = await everyRowAbout(first)
const beside = await askEverything(first.ids)

function mentionsFirst(value) {
  const text = JSON.stringify(value)
  return Object.values(first.ids).some((id) => text.includes(id))
}

for (const kind of ['relation', 'function', 'route']) {
  test(`no ${kind} answers differently once the first tenant exists`, (t) => {
    t.diagnostic(`${Object.keys(alone[kind]).length} questions`)
    const differing = Object.keys(alone[kind]).filter(
      (question) => !isDeepStrictEqual(alone[kind][question], beside[kind][question]),
    )
    const pick = (answers) => differing.map((question) => [question, answers[kind][question]])
    assert.deepEqual(pick(beside), pick(alone))
  })
}

test("every relation shows a tenant nothing, or its own rows and no one else's", async () => {
  for (const relation of database.relations.filter(({ name }) => !LOOKUPS.includes(name))) {
    const { rows = [], error } = await database.readAll(first.ids.ownerId, relation)
    assert.equal(error, relation.readable ? undefined : '42501', relation.name)
    if (NEVER_A_TENANTS.includes(relation.name)) assert.deepEqual(rows, [], relation.name)
    else if (relation.readable) assert.ok(rows.length > 0, `Give ${relation.name} a row in furnishTenant.`)
    assert.ok(rows.every(mentionsFirst), relation.name)
  }
})

test("no row of the first tenant's can be inserted by the second", async () => {
  for (const { name, insertable } of tables.filter((table) => table.insertable)) {
    const statement = `insert into ${name} (${insertable}) select ${insertable} from json_populate_record(null::${name}, $1)`
    const { error } = await database.attempt(second.ids.ownerId, statement, [rowsBefore[name][0]])
    assert.equal(error, '42501', name)
  }
})

test('the REST API shows nothing of the first tenant', async () => {
  for (const { short_name: name, readable } of database.relations.filter(
    ({ schema }) => schema === 'public',
  )) {
    const { data, error } = await second.owner.supabase.from(name).select(readable ?? '*')
    assert.equal(error === null, readable !== null, name)
    assert.ok(!mentionsFirst(data), name)
  }
})

test('every route refuses the credentials that it is not documented to take', async () => {
  for (const route of routes) {
    const refused = Object.entries(credentials).filter(([kind]) => !route.callers.includes(kind))
    for (const [kind, credential] of refused) {
      const { status } = await send(route, credential, first.ids)
      assert.ok(status === 401 || status === 403, `${route.name} answered a ${kind} with ${status}`)
    }
  }
})

test('no file can be read, added, copied, moved or removed', async () => {
  const buckets = await sql('select id from storage.buckets where public')
  assert.deepEqual(buckets, [])
  assert.deepEqual(await probeFiles(second.owner.supabase, second.ids, first.ids), [])
})

test("an entry that borrows the first tenant's id or screenshot opens and changes nothing", async () => {
  const borrowed = { ...first.logged, accountId: second.accountId, status: 'SUCCESS' }
  const body = JSON.stringify([borrowed, { ...borrowed, id: null }])
  await request('ingest/logs', { method: 'POST', headers: { apikey: second.key.key }, body })
  for (const path of [first.ids.screenshotPath, `${second.organizationId}/../${first.ids.screenshotPath}`]) {
    await assert.rejects(second.ops.files.screenshot(path), { status: 404 })
  }
})

test("after all of that, the first tenant's rows are as they were", async () => {
  assert.deepEqual(await everyRowAbout(first), rowsBefore)
})

// A question that fails for everyone proves nothing. These come last, since they do change the first tenant.
test('the same function calls work for the first tenant', async () => {
  for (const fn of database.functions.filter(
    (each) => each.is_entrance && database.idNamesOf(each).length > 0,
  )) {
    const { message } = await database.callAs(first.ids.ownerId, fn, first.ids)
    assert.equal(message, undefined, fn.name)
  }
})

test('the same file calls work for the first tenant', async () => {
  // The probe removes its screenshot, and the next test needs the first one.
  const { path: screenshotPath } = await first.key.ops.files.uploadScreenshot(first.accountId, PNG)
  const reached = await probeFiles(first.owner.supabase, first.ids, { ...first.ids, screenshotPath })
  for (const action of ['download', 'list', 'sign', 'upload', 'sign an upload', 'copy out', 'remove']) {
    assert.ok(
      reached.includes(`screenshots: ${action}`) && reached.includes(`review-photos: ${action}`),
      action,
    )
  }
})

test('the same requests work for the first tenant', async () => {
  const own = credentialsOf(first)
  const turn = ({ name, method }) =>
    name === 'DELETE /api/organizations/:id' ? 2 : Number(method === 'DELETE')
  for (const route of tenantRoutes.toSorted((a, b) => turn(a) - turn(b))) {
    const { status, text } = await send(
      route,
      route.callers.includes('user') ? own.user : own.tenantKey,
      first.ids,
    )
    assert.equal(status, 200, `${route.name}: ${text}`)
    assert.doesNotMatch(text, /"rejected":\[\{|"rejected(Spans|LogRecords)"/, route.name)
  }
})
