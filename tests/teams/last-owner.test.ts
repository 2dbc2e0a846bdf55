import assert from 'node:assert/strict'
import { randomUUID } from 'node:crypto'
import { test } from 'node:test'
import { setTimeout } from 'node:timers/promises'
import pg from 'pg'
import { sql, testStack } from '../support/stack.ts'

async function twoOwners() {
  const owners = [randomUUID(), randomUUID()]
  const [{ id }] = await sql(`insert into public.organizations (name) values ('Two owners') returning id`)
  await sql(`insert into auth.users (id, email) select u, u || '@example.com' from unnest($1::uuid[]) u`, [
    owners,
  ])
  await sql(
    `insert into public.memberships (organization_id, user_id, role) select $1, unnest($2::uuid[]), 'owner'`,
    [id, owners],
  )
  return { id, owners }
}

async function begin(t, isolation) {
  const client = new pg.Client((await testStack()).dbUrl)
  await client.connect()
  t.after(() => client.end())
  await client.query(`begin isolation level ${isolation}`)
  const { rows } = await client.query('select pg_backend_pid() as pid')
  return { client, pid: rows[0].pid }
}

async function untilBlocked(pid) {
  for (let tries = 0; tries < 1000; tries++) {
    const [{ blocked }] = await sql('select cardinality(pg_blocking_pids($1)) > 0 as blocked', [pid])
    if (blocked) return
    await setTimeout(10)
  }
  assert.fail('The second transaction never waited for the first.')
}

const as = (userId) => `set local role authenticated; set local request.jwt.claims = '{"sub": "${userId}"}';`

const STEPS = {
  leaves: (id, me) => `${as(me)} select private.remove_member('${id}', '${me}')`,
  'steps down': (id, me) => `${as(me)} select private.set_member_role('${id}', '${me}', 'member')`,
  'removes the other': (id, me, other) => `${as(me)} select private.remove_member('${id}', '${other}')`,
  'demotes the other': (id, me, other) =>
    `${as(me)} select private.set_member_role('${id}', '${other}', 'admin')`,
  'is deleted': (_id, me) => `delete from auth.users where id = '${me}'`,
}

const RACES = [
  ['leaves', 'leaves', 'read committed', 'PT409'],
  ['leaves', 'steps down', 'read committed', 'PT409'],
  ['removes the other', 'removes the other', 'read committed', 'PT404'],
  ['demotes the other', 'demotes the other', 'read committed', 'PT403'],
  ['steps down', 'is deleted', 'read committed', 'PT409'],
  ['is deleted', 'is deleted', 'read committed', 'PT409'],
  ['is deleted', 'is deleted', 'repeatable read', '40001'],
  ['leaves', 'leaves', 'repeatable read', '40001'],
]

for (const [firstStep, secondStep, isolation, code] of RACES) {
  test(`an owner is left when one ${firstStep} while the other ${secondStep}, under ${isolation}`, async (t) => {
    const { id, owners } = await twoOwners()
    const [first, second] = [await begin(t, isolation), await begin(t, isolation)]

    await first.client.query(STEPS[firstStep](id, owners[0], owners[1]))
    const refused = assert.rejects(second.client.query(STEPS[secondStep](id, owners[1], owners[0])), { code })
    await untilBlocked(second.pid)
    await first.client.query('commit')
    await refused

    const left = await sql(`select from public.memberships where organization_id = $1 and role = 'owner'`, [
      id,
    ])
    assert.equal(left.length, 1)
  })
}
