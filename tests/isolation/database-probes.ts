import assert from 'node:assert/strict'
import pg from 'pg'
import { sql, testStack } from '../support/stack.ts'
import { mixtures, RANGE } from './furnish.ts'

const client = new pg.Client((await testStack()).dbUrl)
await client.connect()

export const disconnect = () => client.end()

const SCHEMAS = `'{public, private, partitions, storage, realtime}'::regnamespace[]`

export const relations = await sql(`
  select format('%s.%I', c.relnamespace::regnamespace, c.relname) as name, c.relkind in ('r', 'p') as is_table,
    c.relnamespace::regnamespace::text as schema, c.relname as short_name, granted.*
  from pg_class c, lateral (
    select
      string_agg(column_name, ', ') filter (where has_column_privilege('authenticated', c.oid, attnum, 'select')) as readable,
      string_agg(column_name, ', ') filter (where has_column_privilege('authenticated', c.oid, attnum, 'insert') and attgenerated = '') as insertable,
      min(column_name) filter (where has_column_privilege('authenticated', c.oid, attnum, 'update') and attgenerated = '') as updatable
    from pg_attribute, quote_ident(attname) column_name where attrelid = c.oid and attnum > 0 and not attisdropped
  ) granted
  where c.relnamespace = any (${SCHEMAS}) and c.relkind in ('r', 'p', 'v', 'm', 'f')
    and (c.relnamespace::regnamespace::text not in ('storage', 'realtime') or c.relname in ('objects', 'messages'))
  order by 1`)

/** All that a signed-in person may call, but for immutable functions, which read no table. */
export const functions = await sql(`
  select format('%s.%I', p.pronamespace::regnamespace, p.proname) as name,
    p.prosecdef or p.pronamespace = 'public'::regnamespace as is_entrance,
    (
      select coalesce(json_agg(json_build_object(
        'name', i.parameter_name, 'type', format('%I.%I', i.udt_schema, i.udt_name), 'optional', i.parameter_default is not null
      ) order by i.ordinal_position), '[]')
      from information_schema.parameters i
      where i.specific_name = p.proname || '_' || p.oid and i.parameter_mode <> 'OUT'
    ) as parameters
  from pg_proc p
  where p.pronamespace::regnamespace::text in ('public', 'private') and p.provolatile <> 'i'
    and has_function_privilege('authenticated', p.oid, 'execute')
  order by 1`)

/** What a statement gives this person, or its error. Whatever it changed is undone. */
export async function attempt(userId, text, values = [], topic = '') {
  const claims = JSON.stringify({ sub: userId, role: 'authenticated', aal: 'aal2' })
  await client.query(`begin; set local role authenticated; set local jit = off;
    set local request.jwt.claims = '${claims}'; set local realtime.topic = '${topic}'`)
  try {
    const { rows, rowCount } = await client.query(text, values)
    return { rowCount, rows }
  } catch (error) {
    return { error: error.code, message: error.message }
  } finally {
    await client.query('rollback')
  }
}

export function readAll(userId, { name, readable }) {
  return attempt(userId, `select to_jsonb(r) from (select ${readable ?? ''} from ${name}) r`)
}

export async function probeRelations(userId, theirs) {
  const answers = {}
  for (const relation of relations) {
    const { name, updatable } = relation
    answers[`select ${name}`] = await readAll(userId, relation)
    answers[`delete ${name}`] = await attempt(userId, `delete from ${name}`)
    // With no column read, the select policy does not help: the update policy is on its own.
    if (updatable)
      answers[`update ${name}`] = await attempt(userId, `update ${name} set ${updatable} = default`)
  }
  for (const topic of [`organization:${theirs.organizationId}`, 'fleet']) {
    const label = `subscribe ${topic.split(':')[0]}`
    answers[label] = await attempt(userId, 'select from realtime.messages', [], topic)
  }
  return answers
}

/** Which of a tenant's ids goes in a parameter. */
const ID_PARAMETERS = {
  organization_id: 'organizationId',
  organizations: 'organizationId',
  owner: 'organizationId',
  folder: 'organizationId',
  account_id: 'accountId',
  ids: 'accountId',
  user_id: 'userId',
  invitation_id: 'invitationId',
  alert_id: 'alertId',
  part_of: 'alertId',
  key_id: 'keyId',
  review_id: 'reviewId',
  shop_id: 'shopId',
  shop: 'shopId',
}

const CURSORS = ['before_id', 'after_id']

/** Values for parameters that name nothing of a tenant's. Any other that is required gets null. */
const PLAIN_VALUES = {
  range_from: RANGE.from,
  range_to: RANGE.to,
  page_size: 100,
  seen: '3:3:', // before any event
  at_least: 'member',
  bucket: 'screenshots',
  dimension: 'operation',
  conditions: '[]',
  platform: 'platform-a',
  role: 'admin',
  email: 'new@example.com',
  ...Object.fromEntries(
    ['name', 'content', 'external_id', 'key_id', 'sealed', 'prefix', 'key_hash', 'token_hash'].map((name) => [
      name,
      'sweep',
    ]),
  ),
}

function idNameOf(fn, { name, type }) {
  const isId = /uuid$/.test(type) && !CURSORS.includes(name)
  assert.ok(!isId || ID_PARAMETERS[name], `Add the parameter ${name} of ${fn.name} to ID_PARAMETERS.`)
  return isId || name === 'folder' ? ID_PARAMETERS[name] : undefined
}

export function idNamesOf(fn) {
  return fn.parameters.map((parameter) => idNameOf(fn, parameter)).filter(Boolean)
}

export function callAs(userId, fn, ids) {
  const given = fn.parameters.flatMap((parameter) => {
    const idName = idNameOf(fn, parameter)
    const value = idName ? ids[idName] : PLAIN_VALUES[parameter.name]
    if (value === undefined) return parameter.optional ? [] : [{ ...parameter, value: null }]
    return [{ ...parameter, value: parameter.type.endsWith('._uuid') ? [value] : value }]
  })
  const list = given.map(({ name, type }, i) => `"${name}" => $${i + 1}::${type}`)
  const values = given.map(({ value }) => value)
  return attempt(userId, `select to_jsonb(r) from ${fn.name}(${list.join(', ')}) r`, values)
}

export async function probeFunctions(userId, mine, theirs) {
  const answers = {}
  for (const fn of functions) {
    const names = idNamesOf(fn)
    const alone = names.map((name) => [`only their ${name}`, { [name]: theirs[name] }])
    for (const [label, ids] of [['no ids', {}], ...alone, ...mixtures(names, mine, theirs)]) {
      answers[`${fn.name} with ${label}`] = await callAs(userId, fn, ids)
    }
  }
  return answers
}

/** Every row of a table that mentions one of these ids, as `postgres` sees it. */
export async function rowsAbout(ids, { name }) {
  const patterns = Object.values(ids).map((id) => `%${id}%`)
  // The log is large when other tests have filled it, and has an index for this.
  const [filter, value] = /operation_logs$/.test(name)
    ? ['r.organization_id = $1', ids.organizationId]
    : ['r::text like any ($1)', patterns]
  const rows = await sql(`select to_json(r) as row from ${name} r where ${filter} order by r::text`, [value])
  return rows.map(({ row }) => row)
}
