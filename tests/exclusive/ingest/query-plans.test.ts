import assert from 'node:assert/strict'
import { test } from 'node:test'
import { memberClient } from '../../../scripts/bench/clients.ts'
import { createFleet, loadHistory, withDatabase } from '../../../scripts/bench/fleet.ts'
import { withOwnStack } from '../../../scripts/test/own-stack.ts'

const now = new Date()
const monthStart = (back) => new Date(Date.UTC(now.getUTCFullYear(), now.getUTCMonth() - back))
const middleMonth = (day, time = '00:00') => `${monthStart(2).toISOString().slice(0, 8)}${day}T${time}Z`
const partition = `operation_logs_${monthStart(2).toISOString().slice(0, 7).replace('-', '_')}`
const range = `range_from => '${middleMonth(10, '03:07')}', range_to => '${middleMonth(20, '05:43')}'`

/** Each query that an index on the log exists for: who asks, the call, and the index. */
const QUERIES = [
  ['a page of the fleet', 'secret', `list_logs(${range})`, 'pkey'],
  [
    'a deep page of the fleet',
    'secret',
    `list_logs(range_from => '${middleMonth(10)}', before_created_at => '${middleMonth(15)}', before_id => gen_random_uuid())`,
    'pkey',
  ],
  ["the ends of the fleet's report", 'secret', `report_operations(${range})`, 'pkey'],
  ["a page of a member's organization", 'member', `list_logs(${range}, page_size => 10)`, 'organization_id'],
  ["a member's report", 'member', `report_operations(${range})`, 'organization_id'],
  ["a page of a member's account", 'member', `list_logs(${range}, account_id => :account)`, 'account_id'],
  [
    'a page of an account, for support',
    'secret',
    `list_logs(${range}, account_id => :account)`,
    'account_id',
  ],
]

function* nodesOf(plan) {
  yield plan
  for (const child of plan.Plans ?? []) yield* nodesOf(child)
}

/** The plan nodes that touch the log while `call` runs, inside functions too. */
async function logScans(db, role, userId, call) {
  const nodes = []
  const collect = ({ message }) =>
    nodes.push(...nodesOf(JSON.parse(message.slice(message.indexOf('{'))).Plan))
  db.on('notice', collect)
  await db.query(`begin;
    set local request.jwt.claims = '{"sub": "${userId}"}';
    set local auto_explain.log_min_duration = 0;
    set local role ${role === 'member' ? 'authenticated' : 'service_role'};
    select count(*) from public.${call};
    rollback`)
  db.off('notice', collect)
  return nodes.filter((node) => /^operation_logs_/.test(node['Relation Name'] ?? node['Index Name']))
}

test('each listed query prunes partitions and uses its index', (t) =>
  withOwnStack(async (stack) => {
    const accountIds = await createFleet(stack.dbUrl, 700)
    await loadHistory(stack.dbUrl, { accountIds, rows: 45_000, from: monthStart(3), to: monthStart(0) })
    await memberClient(stack, accountIds[0])

    await withDatabase(stack.adminDbUrl, async (db) => {
      await db.query(`load 'auto_explain';
        set auto_explain.log_nested_statements = on; set auto_explain.log_format = json; set auto_explain.log_level = notice`)
      const userId = (await db.query(`select id from auth.users where email = 'member@example.com'`)).rows[0]
        .id

      for (const [name, role, call, index] of QUERIES) {
        await t.test(name, async () => {
          const scans = await logScans(db, role, userId, call.replace(':account', `'${accountIds[0]}'`))
          const described = scans.map(
            (scan) => `${scan['Node Type']} ${scan['Index Name'] ?? scan['Relation Name']}`,
          )
          assert.notEqual(described.length, 0)
          const expected = new RegExp(
            `^(Bitmap Heap Scan ${partition}|(Bitmap )?Index Scan ${partition}_(success|failed)_${index})`,
          )
          for (const scan of described) assert.match(scan, expected)
        })
      }

      await t.test('and the log has no other index', async () => {
        const { rows } = await db.query(`select indexname from pg_indexes where tablename = 'operation_logs'`)
        const unused = rows.filter(
          (row) => !QUERIES.some((query) => row.indexname.startsWith(`operation_logs_${query[3]}`)),
        )
        assert.deepEqual(unused, [])
      })
    })
  }))
